"""Taking the static or the residual pressure: from the line transducer, or keyed in."""

from playpipe.core.native import const
from playpipe.core.text import fixed_text, pressure_text
from playpipe.core.units import from_unit, in_unit
from playpipe.field.line import LineWatch
from playpipe.screens.prose import draw_fault, paragraph
from playpipe.screens.widgets import Number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from playpipe.field.hydrant import HydrantRun
    from playpipe.screens.canvas import Canvas
    from playpipe.screens.screen import Action
    from playpipe.screens.ui import Ui

_SCALES = {"psi": (1, 5, 0, 3000), "kPa": (0, 1, 0, 2000), "bar": (2, 1, 0, 2000)}
_USUAL_STATIC = {"psi": 600, "kPa": 400, "bar": 400}
_LEAST_STATIC_PA = const(13_790)  # 2 psi: a line sensor that reads less is not on the main


class PressureScreen(Number):
    """It shows no figure until one is keyed or measured, so that OK can't confirm a default."""

    def __init__(
        self,
        ui: "Ui",
        run: "HydrantRun",
        residual: bool,
        done: "Callable[[int, bool], object]",
        back: "Action",
    ) -> None:
        unit = ui.instrument.settings.pressure_unit
        scale, static_pa = _SCALES[unit], run.static_pa if residual else None
        start = _USUAL_STATIC[unit] if static_pa is None else in_unit(static_pa, unit, scale[0])
        title = "Static pressure" if static_pa is None else "Residual pressure"
        super().__init__(ui, title, unit, scale, start, lambda _: self._confirm(), back)
        self._name = run.name
        self._static_pa = static_pa
        self._take = done
        self._keyed = False
        # A static that was keyed in means that the line transducer is not on this main.
        on_line = ui.instrument.settings.line and not (residual and run.static_keyed)
        self._line = LineWatch(ui.instrument) if on_line else None

    def tick(self) -> None:
        if self._line:
            self._line.tick()
            self.ui.repaint()

    def turn(self, up: int, repeats: int) -> None:
        """The first press only brings up a figure to start from."""
        if self._keyed or (self._static_pa and not self._line):
            super().turn(up, repeats)
        elif self._line and (self._line.pa or 0) >= _LEAST_STATIC_PA:
            self.set(in_unit(self._line.pa or 0, self.unit, self.decimals))
        self._keyed, self._line = True, None

    def _confirm(self) -> None:
        pa = self._pa()
        if pa is not None and not self._objection(pa):
            self._take(pa, self._keyed)

    def draw(self, canvas: "Canvas") -> None:
        pa = self._pa()
        canvas.title(self.title, "line" if self._line else "")
        faults = self.instrument.pressures.line.faults if self._line else 0
        if faults:
            draw_fault(canvas, "Line", faults)
            canvas.hint("↕ Key it in instead")
            return
        digits = "--" if pa is None else pressure_text(pa, self.unit)
        canvas.figure(fixed_text(self.value, self.decimals) if self._keyed else digits, self.unit)
        if self._line:
            canvas.progress(self._line.progress_percent)
        if self._static_pa is None:
            paragraph(
                canvas, 5, 2, canvas.small.fitted(self._name, 128) + "\nwith no water flowing"
            )
        else:
            static = pressure_text(self._static_pa, self.unit)
            paragraph(canvas, 5, 2, f"Keep the water flowing\nStatic was {static} {self.unit}")
        if pa is None:
            canvas.hint("↕ Key in the pressure")
        else:
            canvas.hint(
                self._objection(pa) or ("↕ Set" if self._keyed else "↕ Key in") + "   OK: take it"
            )

    def _pa(self) -> int | None:
        if self._keyed:
            return from_unit(self.value, self.unit, self.decimals)
        return self._line.pa if self._line else None

    def _objection(self, pa: int) -> str:
        if self._line and not self._line.level:
            return "Wait: it is still moving"
        if self._static_pa is None:
            return "⚠ There is no pressure" if pa < _LEAST_STATIC_PA else ""
        shown = [pressure_text(each, self.unit) for each in (pa, self._static_pa)]
        below = pa < self._static_pa and shown[0] != shown[1]
        return "" if below else "⚠ Must be under the static"
