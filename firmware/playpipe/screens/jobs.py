"""Picking the hydrant from the job list."""

from playpipe.field.route import Route
from playpipe.screens.prose import heading, paragraph
from playpipe.screens.screen import Screen
from playpipe.screens.widgets import stepped

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from playpipe.screens.canvas import Canvas
    from playpipe.screens.ui import Ui
    from playpipe.store.jobs import Job


class JobPicker(Screen):
    """It starts at the next one that is not tested. Before the first is "Not on the list"."""

    def __init__(self, ui: "Ui", picked: "Callable[[int, Job | None], object]") -> None:
        super().__init__(ui)
        self._picked = picked
        self._open()

    def _open(self) -> None:
        self._jobs = self.instrument.jobs
        self._crc = self._jobs.crc
        self._route = Route(self.instrument)
        self._place = self._route.next_index() + 1 if len(self._jobs) else 0

    def tick(self) -> None:
        if self._jobs.crc != self._crc:  # the host has sent another list
            self._open()
            self.ui.redraw()

    def key(self, key: int, repeats: int) -> None:
        if self._jobs.crc == self._crc:
            super().key(key, repeats)

    def ok(self) -> None:
        job = self._job()
        if job or not self._place:
            self._picked(self._place - 1, job)

    def turn(self, up: int, repeats: int) -> None:
        count = len(self._jobs)
        place = stepped(self._place, -up, repeats, count)
        self._place = max(1, min(place, count)) if repeats and count else place % (count + 1)

    def draw(self, canvas: "Canvas") -> None:
        self.tick()
        job, place = self._job(), self._place
        if job:
            name, address = job.name, job.address
        elif place:
            name, address = "⚠ Damaged", "Send the job list again."
        else:
            name, address = "Not on the list", f"It will be called Test {self._route.next_number}."
        done = place and self._route.is_done(place - 1)
        title = f"Hydrant {place}/{len(self._jobs)}" if place else "Hydrant"
        canvas.title(title, "✓ Tested" if done else "")
        heading(canvas, 1, name)
        paragraph(canvas, 3, 4, address)
        canvas.hint("↕ Pick   OK: test it" + " again" * bool(done))

    def _job(self) -> "Job | None":
        return self._jobs.get(self._place - 1) if self._place else None
