"""The RP2040 (datasheet chapters 3 "PIO", 4.1 "USB" and 4.7 "Watchdog")."""

import select
import sys

import machine
import rp2

from playpipe.core.native import const
from playpipe.core.ticks import MASK, since
from playpipe.drivers.port import Port, ticks_us
from playpipe.drivers.usb import Console

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rp2.asm_pio import jmp, label, mov, osr, pin, wait, x_dec, y, y_dec

    from playpipe.hardware import AnalogPin, PulseCounter, SerialPort

_WATCHDOG_CLEAR_CONTROL = const(0x4005B000)  # an alias that clears the bits written
_WATCHDOG_ENABLE = const(1 << 30)
_WATCHDOG_SCRATCH_4 = const(0x4005801C)
_ARMED_MARK = const(0x6AB73121)  # the SDK puts it there to arm, and wipes it to reset on purpose

_SERIAL_IN_CONTROL = const(0x50100090)  # buffer control of endpoint 0x82, the console's
_PACKET_WAITING = const(0x400)
_PACKET_BYTES = const(63)  # a full 64 would have to be followed by an empty one
_HOST_WAIT_US = const(2000)  # a host that is reading takes a packet within a USB frame or two

_IN_X_30 = const(0x403E)  # PIO instructions, encoded: `exec` would assemble text on every call
_PULL = const(0x80A0)
_LOOP_US = const(2)
_GLITCH_US = const(10)


class Rp2(Port):
    def __init__(self) -> None:
        super().__init__(timer_id=-1)
        self.usb: SerialPort = _UsbConsole()
        # Here `machine.reset` uses the watchdog too, so the cause alone tells nothing.
        self.reset_by_watchdog = (
            machine.reset_cause() == machine.WDT_RESET
            and machine.mem32[_WATCHDOG_SCRATCH_4] == _ARMED_MARK
        )
        machine.mem32[_WATCHDOG_SCRATCH_4] = 0

    def analog_pin(self, gpio: int) -> "AnalogPin":
        """A channel number in place of the pin would leave the pad digital."""
        return machine.ADC(machine.Pin(gpio))  # type: ignore[return-value]  # it has no `read_uv`

    def pulse_counter(self, gpio: int) -> "PulseCounter | None":
        return _PioCounter(machine.Pin(gpio, machine.Pin.IN, machine.Pin.PULL_UP))

    def stop_watchdog(self) -> None:
        """MicroPython has no call for this, and mpremote would never feed it."""
        machine.mem32[_WATCHDOG_CLEAR_CONTROL] = _WATCHDOG_ENABLE
        machine.mem32[_WATCHDOG_SCRATCH_4] = 0


class _UsbConsole(Console):
    """A write that overfills the port's queue waits 500 ms, and a poll promises room for one byte.

    So a packet is written only once the host has taken the last, and the queue never fills.
    """

    def __init__(self) -> None:
        super().__init__()
        self._writable = select.poll()
        self._writable.register(sys.stdout, select.POLLOUT)
        self._wrote_us = ticks_us()

    def write(self, data: memoryview) -> int:
        while not self._has_room():
            if not 0 <= since(ticks_us(), self._wrote_us) < _HOST_WAIT_US:
                return 0
        sent = self._out.write(data[:_PACKET_BYTES])
        self._wrote_us = ticks_us()
        return sent

    def _has_room(self) -> bool:
        for _ in self._writable.ipoll(0):  # which also moves the queue along
            return not machine.mem32[_SERIAL_IN_CONTROL] & _PACKET_WAITING
        return False


def _count_pulses() -> None:
    """X counts rising edges, downwards. A level counts once it has held for OSR turns of a loop."""
    label("high")
    wait(0, pin, 0)
    mov(y, osr)
    label("falling")
    jmp(pin, "high")
    jmp(y_dec, "falling")
    label("low")
    wait(1, pin, 0)
    mov(y, osr)
    label("rising")
    jmp(pin, "still")
    jmp("low")
    label("still")
    jmp(y_dec, "rising")
    jmp(x_dec, "high")  # or wrap around, to the same place


class _PioCounter:
    """Counts in a PIO state machine, which runs on while flash is written."""

    def __init__(self, line: machine.Pin) -> None:
        program = rp2.asm_pio(autopush=True, push_thresh=30)(_count_pulses)
        self._pio = rp2.StateMachine(0, program, freq=1_000_000, in_base=line, jmp_pin=line)
        self._start = 0
        self._start = -self.count() & MASK  # X outlives a soft reset
        self.set_debounce(0)
        self._pio.active(1)

    def count(self) -> int:
        self._pio.exec(_IN_X_30)
        return (self._start - self._pio.get()) & MASK

    def set_debounce(self, debounce_us: int) -> None:
        self._pio.put(max(debounce_us, _GLITCH_US) // _LOOP_US)
        self._pio.exec(_PULL)
