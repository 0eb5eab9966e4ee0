"""The one loop: the gauge is handed its hardware, and stepped with the time."""

import sys

from playpipe import late
from playpipe.core.native import const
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

_ASLEEP_TICK_MS = const(25)  # with no jet and the screen off, there is only a wake-up to watch for
_FIRST_BLOCK_MS = const(72)  # as soon as an ADS1115 has been round all of its inputs
_TIDY_BLOCKS = const(30)  # after the last key or request
_FOR_START_UP = const(
    "drivers.assemble drivers.converters core.uncertainty store.limits sensing.calibration_rules"
)


class Gauge:
    def __init__(self, hardware: "Hardware") -> None:
        self.hardware = hardware
        self.instrument = Instrument(hardware)
        self.ui = Ui(self.instrument, hardware.display, self._tidy)
        self._keys = Keys(hardware.buttons)
        self._link = Link(hardware.chip.usb, self._answer)
        self._requests: Requests | None = None
        for name in _FOR_START_UP.split():
            late.forget("playpipe." + name)
        self._resident = list(sys.modules)
        self._tidy_in_blocks = 0
        self._tick_ms = TICK_MS
        self._keys_turn = self._sending = False
        hardware.display.send(hardware.chip.ticks_ms())  # starting it would stall the sampling
        self._tick_due_ms = self._block_ended_ms = hardware.chip.ticks_ms()
        self._block_due_ms = after(self._tick_due_ms, _FIRST_BLOCK_MS)

    def step(self, now_ms: int) -> int:
        """Do what is due; return the tick count at which to call again."""
        late_ms = since(now_ms, self._tick_due_ms)
        if late_ms >= 0:
            self._tick_due_ms = _next_due(now_ms, late_ms, self._tick_ms)
            self.instrument.sample()
            if since(now_ms, self._block_due_ms) >= 0:
                self._end_block(now_ms)
            else:
                self._do_chores(now_ms)
        return now_ms if self._link.busy and self._link.pump(now_ms) else self._tick_due_ms

    def _do_chores(self, now_ms: int) -> None:
        """The keys and the port take turns, which halves their cost."""
        self._keys_turn = not self._keys_turn
        if self._keys_turn or self.ui.asleep:
            key = self._keys.poll(now_ms)
            if key:
                self._tidy_in_blocks = _TIDY_BLOCKS
                self.ui.key(key)
                self._refresh(now_ms)
                return
        if self.ui.asleep or not self._keys_turn:
            self._link.pump(now_ms)
        if self._sending:
            self._sending = self.hardware.display.send(now_ms)

    def _end_block(self, now_ms: int) -> None:
        self._block_due_ms = _next_due(now_ms, since(now_ms, self._block_due_ms), BLOCK_MS)
        self.instrument.end_block(since(now_ms, self._block_ended_ms))
        self._block_ended_ms = now_ms
        self._refresh(now_ms)
        if self._keys.nearly_long(now_ms):
            late.load("playpipe.screens.menu")  # while the tester waits anyway
            self._tidy_in_blocks = _TIDY_BLOCKS
        if self._tidy_in_blocks and self.ui.at_home and not self._link.busy:
            self._tidy_in_blocks -= 1
            if not self._tidy_in_blocks:
                self._tidy([])

    def _tidy_at_home(self) -> None:
        if self.ui.at_home:
            self._tidy([])

    def _tidy(self, in_use: list[str]) -> None:
        late.forget_all_but(self._resident + in_use)
        self.instrument.files.close()  # an open file holds a kilobyte

    def _refresh(self, now_ms: int) -> None:
        self.ui.refresh(now_ms)
        self._tick_ms = _ASLEEP_TICK_MS if self.ui.asleep else TICK_MS
        self._sending = True

    def _answer(self, line: bytes | None) -> "Iterator[bytes]":
        if self._requests is None:
            from playpipe.link.requests import Requests  # a day in the field never needs them

            self._requests = Requests(self.instrument, self._tidy_at_home)
            self._resident += ["playpipe.link.requests", "playpipe.link.frames"]
        self._tidy_in_blocks = _TIDY_BLOCKS
        return self._requests.answer(line)


def _next_due(now_ms: int, late_ms: int, period_ms: int) -> int:
    """Keep the beat, unless a stall has used up half of the period: then start a new one."""
    return after(now_ms, period_ms if 2 * late_ms > period_ms else period_ms - late_ms)
