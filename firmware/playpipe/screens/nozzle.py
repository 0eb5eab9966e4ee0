"""The nozzle tests, step by step: a Cd run and a K run."""

from playpipe.core.discharge import verdict
from playpipe.core.native import const
from playpipe.core.text import cd_text, flow_text, pressure_text
from playpipe.field.line import MEAN_BLOCKS, LineWatch
from playpipe.field.nozzle import K_PRESSURES_PA, NEAR_PA, CdRun, KRun, NozzleRun
from playpipe.screens import jet
from playpipe.screens.outlets import OutletMenu
from playpipe.screens.prose import draw_fault
from playpipe.screens.results import nozzle_pages
from playpipe.screens.testing import Capture, finish, jet_cautions, show_result, test_menu
from playpipe.screens.widgets import Menu, Note, bound
from playpipe.sensing.steady import MEASURING, STEADY
from playpipe.store.records import AUTO, BUTTON

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.core.outlets import Outlet
    from playpipe.field.draft import Draft
    from playpipe.screens.canvas import Canvas
    from playpipe.screens.screen import Action
    from playpipe.screens.ui import Ui
    from playpipe.screens.widgets import Choice
    from playpipe.store.records import Reading

_SAID_BLOCKS = const(25)
_LONGEST_WINDOW_BLOCKS = const(300)
_VERDICTS = {"ok": "✓ OK", "check": "⚠ Check", "inspect": "⚠ Inspect", "impossible": "⚠ Impossible"}


def start(ui: "Ui") -> None:
    if not ui.instrument.settings.meter_ul_per_pulse:
        Note(ui, "Needs a meter", "Fit a pulse meter, and give its factor in Settings.").show()
        return
    choices = [("Cd run", bound(_ask_nozzle, ui, False)), ("K run", bound(_ask_nozzle, ui, True))]
    Menu(ui, "Nozzle test", choices).show()


def resume(ui: "Ui", draft: "Draft") -> None:
    assert isinstance(draft, NozzleRun)
    _next(ui, draft)


def _ask_nozzle(ui: "Ui", for_k: bool) -> None:
    def chosen(outlet: "Outlet") -> None:
        run: NozzleRun = KRun(ui.instrument) if for_k else CdRun(ui.instrument)
        if isinstance(run, KRun):
            sensor = "line" if run.on_line else "pitot"
            body = f"Screw the {sensor} sensor into the nozzle's inlet. Tie the nozzle down."
        elif outlet.k_ml_min:
            Note(ui, "Needs a bore", "An outlet that is given by its K has no Cd.").show()
            return
        else:
            body = "Tie the pipe down. Hold the blade in the jet at each valve setting."
        ok = "OK: start", bound(_next, ui, run)
        Note(ui, "K run" if for_k else "Cd run", body, ok).show()

    OutletMenu(ui, "Nozzle", chosen).show()


def _next(ui: "Ui", run: NozzleRun) -> None:
    if run.complete and run.points:
        _result(ui, run)
    elif run.complete:
        _menu(ui, run)
    elif isinstance(run, KRun):
        KCapture(ui, run).start()
    else:
        CdCapture(ui, run).start()


def _result(ui: "Ui", run: NozzleRun) -> None:
    test = run.result()
    change = bound(_menu, ui, run, True)
    show_result(ui, nozzle_pages(test, run.points), test.doubts, bound(finish, ui, run), change)


def _menu(ui: "Ui", run: NozzleRun, shown: bool = False) -> None:
    """It offers to save only a result that has been `shown`."""

    def after(change: "Action") -> None:
        change()
        _next(ui, run)

    choices: list[Choice] = []
    if run.points:
        save, show = bound(finish, ui, run), bound(_result, ui, run)
        choices.append(("Save test", save) if shown else ("Finish", show))
    if not run.complete:
        choices.append(("Carry on", bound(_next, ui, run)))
    changes: list[Choice] = [("Redo last point", run.drop_last)] if run.points else []
    if isinstance(run, KRun) and not run.complete:
        changes.append((f"Skip {_bar(run.wanted_pa)} bar", run.skip))
    choices += [(label, bound(after, change)) for label, change in changes]
    count = len(run.points)
    test_menu(ui, run, f"{count} point{'s' * (count != 1)} so far", choices)


def _bar(pa: int) -> str:
    return pressure_text(pa, "bar")[:-1]


class _Points(Capture):
    """Takes one reading after another, and says for a moment what became of each."""

    def __init__(self, ui: "Ui", run: NozzleRun) -> None:
        super().__init__(ui, run, run.outlet, bound(_menu, ui, run))
        self.run = run
        self.taken = False
        self.said_blocks = 0

    def tick(self) -> None:
        super().tick()
        self.said_blocks = max(0, self.said_blocks - 1)

    def saved(self, reading: "Reading") -> None:
        self.taken = self.run.offer(reading, more=True)
        self.said_blocks = _SAID_BLOCKS
        if self.run.complete:
            self.run.await_reading(False)
            _result(self.ui, self.run)

    def steady_pa(self) -> int | None:
        """What would be saved. The live value runs ahead of it when the valve is turned."""
        steadiness = self.instrument.steadiness
        return steadiness.estimate().pitot_pa if steadiness.state == STEADY else None

    def trouble(self) -> list[str]:
        if self.said_blocks and not self.taken:
            return ["⚠ No good: try again"]
        stopped = self.instrument.wet and self.ui.values.meter_ml_min == 0
        return ["⚠ The meter is not turning"] if stopped else []


class CdCapture(_Points):
    def hands_free(self) -> bool:
        """One point for each pressure, even if the blade comes out or the power goes."""
        pa = self.steady_pa()
        return pa is not None and not self._has(pa)

    def _has(self, pitot_pa: int) -> bool:
        return bool(self.run.points) and jet.is_same(self.run.points[-1], pitot_pa)

    def draw(self, canvas: "Canvas") -> None:
        run, values, unit = self.run, self.ui.values, self.instrument.settings.pressure_unit
        last = run.points[-1] if run.points else None
        held = last if (self.said_blocks and self.taken) or not self.instrument.wet else None
        shown = held or values
        canvas.title(f"Cd run: point {len(run.points) + (not held)}")
        if values.pitot_pa is None:
            draw_fault(canvas, "Pitot", values.doubts)
            canvas.hint("Hold OK: finish")
            return
        cd_ppm, flow_unit = shown.measured_cd_ppm, self.instrument.settings.flow_unit
        canvas.figure("--" if cd_ppm is None else cd_text(cd_ppm), "Cd")
        meter = "Meter " + flow_text(shown.meter_ml_min or 0, flow_unit)
        judged = "" if cd_ppm is None else _VERDICTS[verdict(cd_ppm, run.outlet)]
        canvas.second(pressure_text(shown.pitot_pa or 0, unit), unit, meter, judged)
        if held:
            canvas.invert(1, 4)
        else:
            canvas.progress(self.instrument.steadiness.progress_percent)
        hints = self.advice("Hold the blade in the jet")
        # Not by the live pressure, which passes the last point's on its way to another.
        if held or self._has(self.steady_pa() or 0):
            hints = ["✓ Saved. Change the flow", "Hold OK: finish"]
        jet.take_turns(self.ui, self.trouble() or hints + jet_cautions(shown.doubts))


class KCapture(_Points):
    def __init__(self, ui: "Ui", run: KRun) -> None:
        super().__init__(ui, run)
        self._run = run
        self._line = LineWatch(ui.instrument) if run.on_line else None

    def hands_free(self) -> bool:
        pa = None if self._line else self.steady_pa()
        return pa is not None and abs(pa - self._run.wanted_pa) <= NEAR_PA

    def tick(self) -> None:
        super().tick()
        if self._line:
            self._line.tick()
            self.ui.repaint()
            if self.instrument.settings.auto and not self.said_blocks:
                self._capture_line(self._line, AUTO)

    def ok(self) -> None:
        if self._line:
            self._capture_line(self._line, BUTTON)
        elif self._away() == 0 and self.instrument.steadiness.state in (MEASURING, STEADY):
            super().ok()

    def draw(self, canvas: "Canvas") -> None:
        run, settings, pressures = self._run, self.instrument.settings, self.instrument.pressures
        canvas.title("K run: inlet", f"{run.step + 1} of {len(K_PRESSURES_PA)}")
        pa, unit = self._inlet_pa(), settings.pressure_unit
        if pa is None:
            channel = pressures.line if self._line else pressures.pitot
            draw_fault(canvas, "Line" if self._line else "Pitot", channel.faults)
            canvas.hint("Hold OK: finish")
            return
        canvas.figure(pressure_text(pa, unit), unit)
        wanted = "" if unit == "bar" else f"{pressure_text(run.wanted_pa, unit)} {unit}"
        meter = flow_text(self.ui.values.meter_ml_min or 0, settings.flow_unit)
        canvas.second("Set " + _bar(run.wanted_pa), "bar", "Meter " + meter, wanted)
        away = self._away()
        hint = "↓ Close the valve a little" if away > 0 else "↑ Open the valve slowly"
        if self.said_blocks and self.taken:
            hint = "✓ Saved. Next pressure"
        elif not away:
            canvas.progress((self._line or self.instrument.steadiness).progress_percent)
            hint = "Hold it there" + ". OK: save" * (not settings.auto)
            if self.ui.values.meter_ml_min == 0:
                hint = "⚠ The meter is not turning"
        jet.take_turns(self.ui, self.trouble() or [hint, hint, "Hold OK: skip or finish"])

    def _inlet_pa(self) -> int | None:
        if self._line:
            return self.instrument.line_pa(3)
        return (
            None if self.instrument.pressures.pitot.faults else self.instrument.steadiness.shown_pa
        )

    def _away(self) -> int:
        """Over 0 if the pressure is too high, under 0 if it is too low."""
        away_pa = (self._inlet_pa() or 0) - self._run.wanted_pa
        return away_pa if abs(away_pa) > NEAR_PA else 0

    def _capture_line(self, line: LineWatch, trigger: int) -> None:
        """Over all the time that it has been level, which a slow meter may need."""
        blocks = min(line.level_blocks + MEAN_BLOCKS // 2, _LONGEST_WINDOW_BLOCKS)
        if line.level and not self._away() and self.instrument.metered_ml_min(blocks):
            self.instrument.capture(trigger, blocks)
