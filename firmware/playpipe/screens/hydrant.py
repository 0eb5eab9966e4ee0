"""The hydrant test, step by step.

The outlets are chosen before any is opened, so no water runs while the tester is in a menu.
"""

from playpipe.core import doubts
from playpipe.core.native import const
from playpipe.field.hydrant import (
    CAPTURE,
    MAX_OUTLETS,
    OUTLETS,
    RESIDUAL,
    RESULT,
    STATIC,
    HydrantRun,
)
from playpipe.field.route import Route
from playpipe.screens import jet
from playpipe.screens.jobs import JobPicker
from playpipe.screens.outlets import OutletMenu, use_outlet
from playpipe.screens.pressure import PressureScreen
from playpipe.screens.results import hydrant_pages
from playpipe.screens.testing import Capture, finish, jet_cautions, show_result, test_menu
from playpipe.screens.widgets import Menu, Note, bound
from playpipe.sensing.steady import STEADY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.core.outlets import Outlet
    from playpipe.field.draft import Draft
    from playpipe.screens.canvas import Canvas
    from playpipe.screens.screen import Action
    from playpipe.screens.ui import Ui
    from playpipe.screens.widgets import Choice
    from playpipe.store.jobs import Job
    from playpipe.store.records import Reading

_MOVED_BLOCKS = const(8)  # dry for this long, the blade has left its jet rather than slipped


def start(ui: "Ui") -> None:
    def begin(index: int, job: "Job | None") -> None:
        run = HydrantRun(ui.instrument)
        if job:
            run.at_job(index, job)
        else:
            run.numbered(Route(ui.instrument).next_number)
        Steps(ui, run).ask_static(ui.screen.show)

    if len(ui.instrument.jobs):
        JobPicker(ui, begin).show()
    else:
        begin(-1, None)


def resume(ui: "Ui", draft: "Draft") -> None:
    assert isinstance(draft, HydrantRun)
    Steps(ui, draft).next()


class Steps:
    def __init__(self, ui: "Ui", run: HydrantRun) -> None:
        self.ui = ui
        self.run = run

    def next(self) -> None:
        step, run = self.run.step, self.run
        if step == STATIC:
            self.ask_static(self.menu)
        elif step == OUTLETS:
            self._outlets()
        elif step == CAPTURE:
            OutletCapture(self).start()
        elif step == RESIDUAL:
            self._ask_residual()
        else:
            test = run.result()
            pages = hydrant_pages(test, run.readings())
            show_result(self.ui, pages, test.doubts, bound(finish, self.ui, run), self.menu)

    def menu(self) -> None:
        """What is most likely wanted comes first."""
        run = self.run
        choices: list[Choice] = [("Carry on", self.next)]
        if run.step == RESULT:
            choices = [("Save test", bound(finish, self.ui, run)), ("Show result", self.next)]
        if run.flowing and len(run.outlets) < MAX_OUTLETS:
            small = run.step == RESULT and run.result().doubts & doubts.SMALL_DROP
            choices.insert(0 if small else len(choices), ("Add an outlet", self._ask_outlet))
        for index, reading in enumerate(run.captures):
            if reading or (run.step == CAPTURE and index == run.due):
                choices.append((f"Redo outlet {index + 1}", bound(self._ask_again, index)))
        if run.step == RESULT:
            choices.append(("Redo residual", self._ask_residual))
        if run.flowing:
            choices.append(("Redo all flows", self._change_flow))
        choices.append(("Redo static", bound(self.ask_static, self.menu)))
        test_menu(self.ui, run, run.name, choices)

    def ask_static(self, back: "Action") -> None:
        def take(pa: int, keyed: bool) -> None:
            self.run.set_static(pa, keyed)
            self.next()

        def done(pa: int, keyed: bool) -> None:
            if self.ui.instrument.wet:
                body = "The blade is in a jet. The static is read with every outlet closed."
                ok = "OK: it was read closed", bound(take, pa, keyed)
                Note(self.ui, "⚠ Water flowing", body, ok if keyed else None).show()
            else:
                take(pa, keyed)

        PressureScreen(self.ui, self.run, False, done, back).show()

    def _ask_residual(self) -> None:
        def take(pa: int, keyed: bool) -> None:
            self.run.set_residual(pa, keyed)
            self.next()

        def done(pa: int, keyed: bool) -> None:
            if not keyed and self.run.main_moved(pa):
                choices: list[Choice] = [
                    ("Redo all flows", self._change_flow),
                    ("Take it anyway", bound(take, pa, keyed)),
                ]
                Menu(self.ui, "⚠ The main has moved", choices).show()
            else:
                take(pa, keyed)

        PressureScreen(self.ui, self.run, True, done, self.menu).show()

    def _ask_outlet(self, back: "Action | None" = None) -> None:
        def add(outlet: "Outlet") -> None:
            stale = self.run.readings()
            self.run.add_outlet(outlet)
            self._outlets()
            if stale:
                body = "One more outlet lowers the rest. Take them all again, and the residual."
                Note(self.ui, "Flows will change", body).show()

        OutletMenu(self.ui, f"Outlet {len(self.run.outlets) + 1}", add, back).show()

    def _ask_again(self, index: int) -> None:
        def redo(outlet: "Outlet") -> None:
            self.run.redo(index, outlet)
            self.next()

        use_outlet(self.ui, self.run.outlets[index])
        OutletMenu(self.ui, f"Outlet {index + 1}", redo).show()

    def _outlets(self) -> None:
        def remove(index: int) -> None:
            self.run.remove_outlet(index)
            self.next()

        count = len(self.run.outlets)
        if not count:
            self._ask_outlet(self.menu)
            return
        choices: list[Choice] = [("Start the flow", self._open)]
        if count < MAX_OUTLETS:
            choices.append(("Add an outlet", self._ask_outlet))
        choices += [(f"Remove outlet {at + 1}", bound(remove, at)) for at in range(count)]
        title = f"{count} outlet{'s' * (count > 1)} will flow"
        Menu(self.ui, title, choices, self.menu).show()

    def _open(self) -> None:
        def flowing() -> None:
            self.run.start_flow()
            self.next()

        count = len(self.run.outlets)
        which = "the outlet" if count == 1 else f"all {count} outlets"
        body = f"Tie the pipe down and stand clear. Open {which} fully. Wait for clear water."
        Note(self.ui, "Open slowly", body, ("OK: it is flowing", flowing)).show()

    def _change_flow(self) -> None:
        self.run.change_flow()
        self.next()


class OutletCapture(Capture):
    """Waits for one outlet's jet, and then holds what was saved until OK."""

    def __init__(self, steps: Steps) -> None:
        run = self._run = steps.run
        self._steps = steps
        self._index = run.due
        self._held: Reading | None = None
        super().__init__(steps.ui, run, run.outlets[self._index], steps.menu)
        # A blade that is still in another outlet's jet must not be taken for this one.
        self._must_move = self.instrument.wet and bool(run.readings())
        self._dry_blocks = 0
        self._same_jet = False

    def hands_free(self) -> bool:
        return not (self._held or self._must_move)

    def tick(self) -> None:
        super().tick()
        self._dry_blocks = 0 if self.instrument.wet else self._dry_blocks + 1
        if self._dry_blocks >= _MOVED_BLOCKS:
            self._must_move = self._same_jet = False

    def ok(self) -> None:
        if self._held:
            self._steps.next()
        elif self._must_move:
            self._must_move = False
        else:
            super().ok()

    def saved(self, reading: "Reading") -> None:
        if self._run.offer(reading):
            self._held, self._same_jet = reading, True

    def draw(self, canvas: "Canvas") -> None:
        held, number = self._held, self._index + 1
        corner = f"{number} of {len(self._run.outlets)}"
        if held:
            jet.draw_saved(self.ui, held, corner)
            said = "✓ Saved. OK: " + ("next outlet" if self._run.step == CAPTURE else "go on")
            hints = self._changed(held) or [said] + jet_cautions(held.doubts)
            if held.doubts & doubts.UNSTEADY:
                hints = ["⚠ Saved, but unsteady", "OK: go on   Hold OK: redo"]
        else:
            jet.draw_live(self.ui, corner)
            hints = self.advice(f"Hold the blade in jet {number}")
            if self._must_move:
                hints = [f"Move the blade to jet {number}", f"OK: this is jet {number}"]
            hints += jet_cautions(self.ui.values.doubts)
        jet.take_turns(self.ui, hints)

    def _changed(self, held: "Reading") -> list[str]:
        """The same jet is now steady somewhere else: the valve was not yet fully open."""
        steadiness = self.instrument.steadiness
        steady = self._same_jet and steadiness.state == STEADY
        moved = steady and not jet.is_same(held, steadiness.shown_pa)
        return ["⚠ Jet changed: hold OK, redo"] if moved else []
