"""The 128 x 64 SSD1306 OLED, through Adafruit's driver (datasheet: "Command Table").

The driver starts the panel and sets its contrast and power. Its `show` would hold the bus for the
23 ms of a whole frame, so pixels go out from here: a page at a time, and only the changed columns.

The panel can't be read back, and after a dip in its supply it answers but stays dark. So every few
seconds it is told everything again.
"""

from playpipe.core.native import const, micropython, ptr8
from playpipe.core.ticks import after, since

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from playpipe.hardware import Bus

_WIDTH = const(128)
_ALL_PAGES = const(0xFF)
_RETELL_MS = const(3000)
_RETRY_MS = const(500)
# Where the driver's start-up differs from the reset state, less its blanking of the screen:
# addressing mode, orientation, precharge, VCOMH, current reference and charge pump.
_SET_UP = const(b"\x00\x20\x00\xa1\xc8\xd9\xf1\xdb\x30\xad\x30\x8d\x14")


class Oled:
    def __init__(self, bus: "Bus", address: int) -> None:
        self.frame = memoryview(bytearray(8 * _WIDTH))
        self.present = False
        self._bus = bus
        self._address = address
        self._driver: Any = None
        self._shown = bytearray()  # what the panel shows, once there is one
        self._window = bytearray(b"\x00\x21\x00\x7f\x22\x00\x00")  # column and page ranges
        self._data = bytearray(b"\x40" * (1 + _WIDTH))
        # Slicing allocates, so there is a view ready for each multiple of 8 columns.
        self._eights = [memoryview(self._data)[: 1 + n] for n in range(0, _WIDTH + 1, 8)]
        self._brightness = 255
        self._changed = self._unknown = 0  # masks of pages: redrawn, and to be sent whole
        self._page = 7  # the last one looked at
        self._brightness_due = False
        self._due_ms = -1  # when to set the panel up again; -1 is at once

    def changed(self, pages: int) -> None:
        if self.present and self._brightness:  # else they will all be sent anyway
            self._changed |= pages & _ALL_PAGES

    def set_brightness(self, level: int) -> None:
        if level != self._brightness:
            if not (level and self._brightness):
                self._due_ms = -1  # waking shows a fresh frame, never the one it slept on
            self._brightness = level
            self._brightness_due = self.present

    def send(self, now_ms: int) -> bool:
        try:
            if self._due_ms < 0 or since(now_ms, self._due_ms) >= 0:
                self._set_up(now_ms)
            elif self._brightness_due and not self._unknown:
                self._send_brightness()
            elif self._changed:
                self._send_page()
            else:
                return False
        except OSError:
            self.present = self._brightness_due = False
            self._changed = 0
            self._due_ms = after(now_ms, _RETRY_MS)
        return self._brightness_due or self._changed != 0

    def _set_up(self, now_ms: int) -> None:
        self._bus.writeto(self._address, _SET_UP)
        if not self.present:
            self._driver = _start_driver(self._bus, self._address)
            self._shown = self._driver.buffer  # which the driver has no more use for
            self.present = True
        self._changed = self._unknown = _ALL_PAGES if self._brightness else 0
        self._brightness_due = True
        self._due_ms = after(now_ms, _RETELL_MS)

    def _send_page(self) -> None:
        """Send the next page that differs from what the panel shows; they take turns."""
        while self._changed:
            page = self._page = (self._page + 1) & 7
            bit = 1 << page
            if self._changed & bit:
                self._changed ^= bit
                start = page * _WIDTH
                span = _WIDTH if self._unknown & bit else _differing(self.frame, self._shown, start)
                self._unknown &= ~bit
                if span:
                    self._send_columns(page, span >> 8, span & 0xFF)
                    return

    def _send_columns(self, page: int, first: int, count: int) -> None:
        _copy(self.frame, self._shown, self._data, (page * _WIDTH + first) << 8 | count)
        window = self._window
        window[2] = first
        window[5] = window[6] = page
        self._bus.writeto(self._address, window)
        self._bus.writeto(self._address, self._eights[count >> 3])

    def _send_brightness(self) -> None:
        self._brightness_due = False
        if self._brightness:
            self._driver.contrast(self._brightness)
            self._driver.poweron()
        else:
            self._driver.poweroff()


@micropython.viper
def _differing(frame: ptr8, shown: ptr8, start: int) -> int:
    """`first << 8 | count`: the columns of a page that differ, in whole eights; 0 if none do."""
    first = start
    last = start + _WIDTH - 1
    while frame[first] == shown[first]:
        if first == last:
            return 0
        first += 1
    while frame[last] == shown[last]:
        last -= 1
    first -= first & 7
    return (first - start) << 8 | ((last | 7) + 1 - first)


@micropython.viper
def _copy(frame: ptr8, shown: ptr8, data: ptr8, span: int) -> int:
    """Copy the bytes `start << 8 | count` to `shown`, and to `data` after its control byte."""
    start = span >> 8
    count = span & 0xFF
    for index in range(count):
        columns = frame[start + index]
        shown[start + index] = columns
        data[index + 1] = columns
    return count  # viper has no annotation for returning nothing


def _start_driver(bus: "Bus", address: int) -> "Any":
    """Start the panel, and leave it dark until it has been sent a frame."""
    from adafruit_ssd1306 import SSD1306_I2C

    class Driver(SSD1306_I2C):  # type: ignore[misc]  # Adafruit ships no types
        def show(self) -> None:
            self.poweroff()  # start-up ends with a call to this

    return Driver(_WIDTH, 64, _Busio(bus), addr=address)


class _Busio:
    """As much of CircuitPython's `busio.I2C` as the driver uses."""

    def __init__(self, bus: "Bus") -> None:
        self._bus = bus

    def try_lock(self) -> bool:
        return True  # there is one loop, so nobody to lock out

    def unlock(self) -> None:
        pass

    def writeto(self, address: int, data: bytes, start: int = 0, end: int = 0) -> None:
        """The driver only writes whole buffers. An empty one probes a panel that just answered."""
        if data:
            self._bus.writeto(address, data)
