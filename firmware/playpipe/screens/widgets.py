"""The plain kinds of screen that the rest are built from: a menu, a note, a number and pages."""

from playpipe.core.native import const
from playpipe.core.text import fixed_text
from playpipe.screens.font import WIDTH
from playpipe.screens.prose import draw_note
from playpipe.screens.screen import Screen
from playpipe.store.errors import StoreError, StoreFull

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeAlias

    from playpipe.screens.canvas import Canvas
    from playpipe.screens.screen import Action
    from playpipe.screens.ui import Ui

    Choice: TypeAlias = tuple[str, Action]

_ROWS = const(3)
_MARGIN = const(3)
# After so many repeats a held key moves by so much, if that is a small part of the whole range.
_STRIDES = const(((42, 1000), (30, 100), (18, 20), (6, 5)))
_RANGE_PART = const(20)


def bound(function: "Callable[..., object]", *arguments: "Any") -> "Action":
    return lambda: function(*arguments)


def stepped(value: int, up: int, repeats: int, span: int) -> int:
    """A held key accelerates, and lands on round numbers."""
    for after, stride in _STRIDES:
        if repeats >= after and stride * _RANGE_PART <= span:
            return (value // stride + 1) * stride if up > 0 else (value - 1) // stride * stride
    return value + up


class Menu(Screen):
    def __init__(
        self, ui: "Ui", title: str, choices: "list[Choice]", back: "Action | None" = None
    ) -> None:
        super().__init__(ui, back)
        self.at = 0
        self._title = title
        self._choices = choices

    def ok(self) -> None:
        self._choices[self.at][1]()

    def turn(self, up: int, repeats: int) -> None:
        """A press goes round the ends; a held key stops there."""
        at, count = self.at - up, len(self._choices)
        self.at = max(0, min(at, count - 1)) if repeats else at % count

    def corner(self) -> str:
        return f"{self.at + 1}/{len(self._choices)}"

    def draw(self, canvas: "Canvas") -> None:
        room, chosen = WIDTH - 2 * _MARGIN, self._choices[self.at][0]
        if canvas.medium.width(chosen) <= room:
            canvas.title(self._title, self.corner())
        else:
            canvas.title(chosen)  # a long name of the user's own, which its row cuts short
        first = max(0, min(self.at - 1, len(self._choices) - _ROWS))
        for row, (label, _) in enumerate(self._choices[first : first + _ROWS]):
            page = 1 + 2 * row
            canvas.put(page, _MARGIN, canvas.medium, canvas.medium.fitted(label, room))
            if first + row == self.at:
                canvas.invert(page, 2)
        canvas.hint("OK: choose  Hold OK: back")


class Note(Screen):
    def __init__(
        self,
        ui: "Ui",
        head: str,
        body: str,
        ok: "Choice | None" = None,
        back: "Action | None" = None,
    ) -> None:
        """`ok` is the hint and what OK does; without it, OK goes back."""
        super().__init__(ui, back)
        self._head = head
        self._body = body
        self._hint, self._ok = ok or ("OK: carry on", self.back)

    def ok(self) -> None:
        self._ok()

    def draw(self, canvas: "Canvas") -> None:
        draw_note(canvas, self._head, self._body, self._hint)


class Number(Screen):
    """Keys in `least` to `most` steps; a step is `step` in the last of `decimals` places."""

    def __init__(
        self,
        ui: "Ui",
        title: str,
        unit: str,
        scale: tuple[int, int, int, int],
        value: int,
        done: "Callable[[int], object]",
        back: "Action | None" = None,
    ) -> None:
        """`scale` is decimals, step, least and most; those and `value` are in last places."""
        super().__init__(ui, back)
        self.decimals, self._step, self._least, self._most = scale
        self.title = title
        self.unit = unit
        self._done = done
        self.set(value)

    def set(self, value: int) -> None:
        nearest = (value + self._step // 2) // self._step * self._step
        self.value: int = max(self._least, min(nearest, self._most))

    def ok(self) -> None:
        self._done(self.value)

    def turn(self, up: int, repeats: int) -> None:
        span = (self._most - self._least) // self._step
        self.set(stepped(self.value // self._step, up, repeats, span) * self._step)

    def draw(self, canvas: "Canvas") -> None:
        canvas.title(self.title)
        canvas.figure(fixed_text(self.value, self.decimals), self.unit)
        canvas.line(5, canvas.small, "↕ Set. Hold to go faster")
        canvas.hint("OK: done   Hold OK: back")


class Pages(Screen):
    """A result. Each page draws all but the hint line, and is given its number for the corner."""

    def __init__(
        self,
        ui: "Ui",
        pages: "list[Callable[[Canvas, str], object]]",
        ok: "Choice",
        back: "Action | None" = None,
    ) -> None:
        super().__init__(ui, back)
        self._pages = pages
        self._hint, self._ok = ok
        self._at = 0

    def ok(self) -> None:
        self._ok()

    def turn(self, up: int, repeats: int) -> None:
        if not repeats:
            self._at = (self._at - up) % len(self._pages)

    def draw(self, canvas: "Canvas") -> None:
        self._pages[self._at](canvas, f"↕{self._at + 1}/{len(self._pages)}")
        canvas.hint(self._hint)


def confirm(ui: "Ui", question: str, yes: str, action: "Action") -> None:
    """The harmless answer comes first, so that one OK too many does no harm."""
    Menu(ui, question, [("No, go back", ui.screen.show), (yes, action)]).show()


def sentence(error: Exception) -> str:
    words = str(error)
    return words[:1].upper() + words[1:] + "."


class Refusal(Note):
    """It gives way after a while, so that a full gauge goes on showing what it measures."""

    def tick(self) -> None:
        if self.ui.shown_ms > 4000 and self.instrument.wet:
            self.back()


def not_saved(ui: "Ui", error: StoreError) -> None:
    if not isinstance(ui.screen, Refusal):
        head = "⚠ Full: not saved" if isinstance(error, StoreFull) else "⚠ Not saved"
        Refusal(ui, head, sentence(error)).show()
