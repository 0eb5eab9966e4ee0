"""What the hydrant test and the nozzle tests share: waiting for a jet, and the way to end."""

from playpipe.screens import jet
from playpipe.screens.menu import main_menu
from playpipe.screens.outlets import use_outlet
from playpipe.screens.results import field_warnings
from playpipe.screens.screen import Screen
from playpipe.screens.widgets import Menu, Note, Pages, bound, confirm
from playpipe.sensing.steady import DRY, STEADY, UNSTEADY
from playpipe.store.records import BUTTON

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.core.outlets import Outlet
    from playpipe.field.draft import Draft
    from playpipe.screens.results import Page
    from playpipe.screens.screen import Action
    from playpipe.screens.ui import Ui
    from playpipe.screens.widgets import Choice


class Capture(Screen):
    """A screen on which readings are saved for a test."""

    live = True

    def __init__(self, ui: "Ui", draft: "Draft", outlet: "Outlet", back: "Action") -> None:
        super().__init__(ui, self._leave)
        self._draft = draft
        self._left = back
        self.outlet = outlet

    def start(self) -> None:
        """What the blade saw before now is no part of the test."""
        use_outlet(self.ui, self.outlet)
        self._draft.await_reading()
        self.instrument.steadiness.reset()
        self.instrument.rearm()
        self.show()

    def ok(self) -> None:
        if self.instrument.wet:
            self.instrument.capture(BUTTON)

    def tick(self) -> None:
        use = self.instrument.settings.outlet
        if use is not self.outlet:
            if use != self.outlet:  # the host has changed it under the test
                use_outlet(self.ui, self.outlet)
            self.outlet = self.instrument.settings.outlet

    def advice(self, dry: str) -> list[str]:
        state = self.instrument.steadiness.state
        if state == UNSTEADY:
            return ["⚠ Unsteady. OK: save anyway"]
        if state == STEADY:
            return ["Steady. OK: save"]
        return [dry if state == DRY else "Hold the blade still"]

    def _leave(self) -> None:
        self._draft.await_reading(False)
        self._left()


def test_menu(ui: "Ui", draft: "Draft", title: str, choices: "list[Choice]") -> None:
    """A long OK leaves the test unfinished, for the main menu to resume."""

    def discard() -> None:
        draft.discard()
        ui.home()

    ask = bound(confirm, ui, "Discard this test?", "Yes, discard it", discard)
    Menu(ui, title, choices + [("Discard test", ask)], bound(main_menu, ui)).show()


def show_result(ui: "Ui", pages: "list[Page]", bits: int, save: "Action", change: "Action") -> None:
    """OK saves a sound result. A doubtful one has each warning read out, and then a choice."""
    warnings = field_warnings(bits)

    def warn(at: int) -> None:
        if at == len(warnings):
            change()
        else:
            head, body = warnings[at]
            Note(ui, head, body, ("OK: next", bound(warn, at + 1)), result.show).show()

    ok: Choice = "OK: save   Hold OK: change", save
    if warnings:
        ok = warnings[0][0] + ". Press OK", bound(warn, 0)
    result = Pages(ui, pages, ok, change)
    result.show()


def finish(ui: "Ui", draft: "Draft") -> None:
    test = draft.finish()
    body = f"As record {test.id}.\nClose the valve slowly."
    Note(ui, "✓ Test saved", body, None, ui.home).show()


def jet_cautions(bits: int) -> list[str]:
    """The live screen has nagged about the calibration already."""
    return jet.cautions(bits & jet.ABOUT_THE_JET)
