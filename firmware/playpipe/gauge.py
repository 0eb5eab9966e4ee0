"""The one loop: the gauge is handed its hardware, and stepped with the time."""

from playpipe.core.ticks import after, since
from playpipe.hardware import BLOCK_MS, TICK_MS
from playpipe.instrument import Instrument
from playpipe.link.port import Link
from playpipe.screens.keys import Keys
from playpipe.screens.ui import Ui

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from playpipe.hardware import Hardware
    from playpipe.link.requests import Requests

_ASLEEP_TICK_MS = 20  # with no jet and the screen off, there is only a wake-up to watch for


class Gauge:
    def __init__(self, hardware: "Hardware") -> None:
        self.hardware = hardware
        self.instrument = Instrument(hardware)
        self.ui = Ui(self.instrument, hardware.display)
        self._keys = Keys(hardware.buttons)
        self._link = Link(hardware.chip.usb, self._answer)
        self._requests: Requests | None = None
        self._tick_due_ms = self._block_ended_ms = hardware.chip.ticks_ms()
        self._block_due_ms = after(self._tick_due_ms, BLOCK_MS)

    def step(self, now_ms: int) -> int:
        """Do what is due; return the tick count at which to call again."""
        if since(now_ms, self._tick_due_ms) >= 0:
            self._tick(now_ms)
        return now_ms if self._link.pump(now_ms) else self._tick_due_ms

    def _tick(self, now_ms: int) -> None:
        tick_ms = _ASLEEP_TICK_MS if self.ui.asleep else TICK_MS
        self._tick_due_ms = _next_due(self._tick_due_ms, tick_ms, now_ms)
        self.instrument.sample()
        key = self._keys.poll(now_ms)
        if key:
            self.ui.key(key)
        block_ends = since(now_ms, self._block_due_ms) >= 0
        if block_ends:
            self._block_due_ms = _next_due(self._block_due_ms, BLOCK_MS, now_ms)
            self.instrument.end_block(since(now_ms, self._block_ended_ms))
            self._block_ended_ms = now_ms
        if key or block_ends:
            self.ui.refresh(now_ms)
        else:
            self.hardware.display.send(now_ms)

    def _answer(self, line: bytes | None) -> "Iterator[bytes]":
        if self._requests is None:
            from playpipe.link.requests import Requests  # a day in the field never needs them

            self._requests = Requests(self.instrument, self.hardware)
        return self._requests.answer(line)


def _next_due(due_ms: int, period_ms: int, now_ms: int) -> int:
    """Keep the beat, unless a stall has used up half of the period: then start a new one."""
    late = since(now_ms, due_ms) > period_ms >> 1
    return after(now_ms if late else due_ms, period_ms)
