"""The main menu. What it leads to is imported when it is chosen."""

from playpipe.core.native import const
from playpipe.screens.screen import Screen
from playpipe.screens.widgets import Menu, Note, bound, sentence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from playpipe.field.draft import Draft
    from playpipe.screens.canvas import Canvas
    from playpipe.screens.ui import Ui
    from playpipe.screens.widgets import Choice

_OWN_MODULES = const("playpipe.screens.menu playpipe.screens.widgets playpipe.screens.prose")
_FRAME_MS = const(40)  # for a whole screen to reach the panel


class _Loading(Screen):
    """Importing a test takes a board a third of a second, so the key is answered first."""

    def __init__(self, ui: "Ui", then: "Callable[[Ui], None]") -> None:
        super().__init__(ui)
        self._then = then

    def tick(self) -> None:
        if self.ui.shown_ms >= _FRAME_MS:
            self.back()
            self.ui.tidy(_OWN_MODULES.split())  # all the items together would nearly fill the heap
            self._then(self.ui)

    def draw(self, canvas: "Canvas") -> None:
        canvas.line(3, canvas.medium, "One moment")


def _load(ui: "Ui", then: "Callable[[Ui], None]") -> None:
    _Loading(ui, then).show()


def main_menu(ui: "Ui") -> None:
    """There is one test at a time: an unfinished one is saved or discarded before the next."""
    tests: list[Choice] = [("Resume test", bound(_load, ui, _resume))]
    if not ui.has_draft():
        tests = [
            ("Hydrant test", bound(_load, ui, _hydrant)),
            ("Nozzle test", bound(_load, ui, _nozzle)),
        ]
    others: list[Choice] = [
        ("Outlet", bound(_load, ui, _outlet)),
        ("Zero", bound(_ask_to_zero, ui)),
        ("Review", bound(_load, ui, _review)),
        ("Settings", bound(_load, ui, _settings)),
        ("Live", ui.home),
    ]
    Menu(ui, "Menu", tests + others, ui.home).show()


def offer_to_resume(ui: "Ui") -> None:
    if _unfinished(ui):
        body = "A test was not finished. If a valve has moved since, take its flows again."
        ok = "OK: resume  Hold OK: later", bound(_load, ui, _resume)
        Note(ui, "Resume the test?", body, ok, ui.home).show()


def _unfinished(ui: "Ui") -> "Draft | None":
    from playpipe.field.resume import unfinished

    try:
        draft = unfinished(ui.instrument)
    except ValueError as error:
        Note(ui, "⚠ Can't resume", sentence(error), None, ui.home).show()
        return None
    if not draft:
        Note(ui, "✓ Test saved", "It was finished before the power went.", None, ui.home).show()
    return draft


def _resume(ui: "Ui") -> None:
    draft = _unfinished(ui)
    if draft and draft.KIND == "hydrant":
        from playpipe.screens import hydrant

        hydrant.resume(ui, draft)
    elif draft:
        from playpipe.screens import nozzle

        nozzle.resume(ui, draft)


def _hydrant(ui: "Ui") -> None:
    from playpipe.screens.hydrant import start

    start(ui)


def _nozzle(ui: "Ui") -> None:
    from playpipe.screens.nozzle import start

    start(ui)


def _outlet(ui: "Ui") -> None:
    from playpipe.screens.outlets import OutletMenu

    OutletMenu(ui, "Outlet", lambda outlet: ui.home()).show()


def _review(ui: "Ui") -> None:
    from playpipe.screens.review import review_menu

    review_menu(ui)


def _settings(ui: "Ui") -> None:
    from playpipe.screens.settings import SettingsMenu

    SettingsMenu(ui, ui.screen.show).show()


def _ask_to_zero(ui: "Ui") -> None:
    body = "Take the blade out of the jet and let it drain."
    Note(ui, "Zero", body, ("OK: zero   Hold OK: back", bound(_zero, ui))).show()


def _zero(ui: "Ui") -> None:
    try:
        ui.instrument.zero()
    except ValueError as error:
        Note(
            ui,
            "⚠ Not zeroed",
            sentence(error) + "\nThe old zero stands. Try again when the blade is dry and still.",
        ).show()
    else:
        Note(ui, "✓ Zeroed", "", None, ui.home).show()
