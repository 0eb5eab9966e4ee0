"""The main menu. What it leads to is imported when it is chosen."""

from playpipe.screens.widgets import Menu, Note, bound, sentence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.field.draft import Draft
    from playpipe.screens.ui import Ui
    from playpipe.screens.widgets import Choice


def main_menu(ui: "Ui") -> None:
    """There is one test at a time: an unfinished one is saved or discarded before the next."""
    tests: list[Choice] = [("Resume test", bound(_resume, ui))]
    if not ui.has_draft():
        tests = [("Hydrant test", bound(_hydrant, ui)), ("Nozzle test", bound(_nozzle, ui))]
    others: list[Choice] = [
        ("Outlet", bound(_outlet, ui)),
        ("Zero", bound(_ask_to_zero, ui)),
        ("Review", bound(_review, ui)),
        ("Settings", bound(_settings, ui)),
        ("Live", ui.home),
    ]
    Menu(ui, "Menu", tests + others, ui.home).show()


def offer_to_resume(ui: "Ui") -> None:
    draft = _unfinished(ui)
    if draft:
        body = "A test was not finished. If a valve has moved since, take its flows again."
        ok = "OK: resume  Hold OK: later", bound(_carry_on, ui, draft)
        Note(ui, "Resume the test?", body, ok, ui.home).show()


def _unfinished(ui: "Ui") -> "Draft | None":
    from playpipe.field.resume import unfinished

    try:
        return unfinished(ui.instrument)
    except ValueError as error:
        Note(ui, "⚠ Can't resume", sentence(error), None, ui.home).show()
        return None


def _resume(ui: "Ui") -> None:
    ui.home()
    draft = _unfinished(ui)
    if draft:
        _carry_on(ui, draft)


def _carry_on(ui: "Ui", draft: "Draft") -> None:
    if draft.KIND == "hydrant":
        from playpipe.screens import hydrant

        hydrant.resume(ui, draft)
    else:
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
        Note(ui, "⚠ Not zeroed", sentence(error)).show()
    else:
        Note(ui, "✓ Zeroed", "", None, ui.home).show()
