"""Gathering request lines from the port, a few bytes at a time and in constant memory."""

from playpipe.core.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.hardware import SerialPort

MAX_LINE_BYTES = const(198)  # with CR LF, a request is at most 200 bytes

NOTHING = const(0)
LINE = const(1)
CANCEL = const(2)
PART = const(3)

_BYTES_A_POLL = const(16)
_CTRL_C = const(3)
_BACKSPACE = const(8)
_LF = const(10)
_CR = const(13)
_AT = const(64)
_DELETE = const(127)


class LineReader:
    """Ctrl-C reaches us as data, so that junk on the port can't stop a measurement.

    One Ctrl-C cancels the line. KeyboardInterrupt is raised only for what tools send to break in:
    CR, Ctrl-C, CR (mpremote), or two Ctrl-C on an empty line (Thonny, or a person).
    """

    def __init__(self, port: "SerialPort") -> None:
        self._port = port
        self._line = bytearray(MAX_LINE_BYTES)
        self._length = 0
        self._echoed = 0
        self._spoiled = False  # too long, or not printable ASCII
        self._previous = _LF
        self._breaks_on = -1  # besides a second Ctrl-C; -1 while no Ctrl-C is pending

    def poll(self) -> int:
        """It stops at a LINE or a CANCEL, leaving later bytes to the REPL if need be."""
        byte, left = self._port.read_byte(), _BYTES_A_POLL
        while byte >= 0:
            event = self._accept(byte)
            self._previous = byte
            left -= 1
            if event != PART or not left:
                return event
            byte = self._port.read_byte()
        return NOTHING if left == _BYTES_A_POLL else PART

    def _accept(self, byte: int) -> int:
        if self._breaks_on >= 0:
            if byte == _CTRL_C or byte == self._breaks_on:
                raise KeyboardInterrupt
            self._breaks_on = -1
        if 32 <= byte < _DELETE and self._length < MAX_LINE_BYTES:
            self._line[self._length] = byte
            self._length += 1
        elif byte in (_CR, _LF):
            return LINE if self._length or self._spoiled else PART
        elif byte == _CTRL_C:
            if not (self._length or self._spoiled):
                self._breaks_on = _CR if self._previous == _CR else _CTRL_C
            self._clear()
            return CANCEL
        elif byte in (_BACKSPACE, _DELETE):
            self._length = max(0, self._length - 1)
        else:
            self._spoiled = True
        return PART

    def echo(self) -> bytes:
        """What a person has typed since the last call. A program's lines start with @."""
        shown, length = self._echoed, self._length
        if shown == length or self._spoiled or (length and self._line[0] == _AT):
            return b""
        self._echoed = length
        return bytes(self._line[shown:length]) + b"\b \b" * (shown - length)

    def take(self) -> bytes | None:
        """The finished line, or None if it was too long or held junk."""
        line = None if self._spoiled else bytes(self._line[: self._length])
        self._clear()
        return line

    def _clear(self) -> None:
        self._length = self._echoed = 0
        self._spoiled = False
