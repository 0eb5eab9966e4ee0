"""The RP2040's own ADC, with erratum RP2040-E11 corrected.

Codes 512, 1536, 2560 and 3584 are each about ten steps wide, so the scale is 4132 steps long, not
4096. That leaves a sawtooth which no averaging removes; each code is moved to its place first.
"""

from playpipe.core.native import const, micropython
from playpipe.sensing.block import LINE, PITOT, SUPPLY, add, close, new_block

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from playpipe.hardware import AnalogPin

_CEILING_UV = const(3_290_000)
_EXTRA_STEPS = const(9)  # in each wide code
_UV_Q5 = const(12_778)  # half a step, 3.3 V / 8264, in 1/32 uV


@micropython.viper
def _burst_uv(read: object, doublings: int) -> int:
    """The mean of 2**doublings conversions: eight at most, to stay within 30 bits."""
    half_steps = 0
    left = 1 << doublings
    while left:
        code = int(read()) >> 4  # type: ignore[operator]  # viper knows no Callable
        half_steps += (code + ((code + 511) >> 10) * _EXTRA_STEPS) << 1
        if code & 1023 == 512:
            half_steps += _EXTRA_STEPS
        left -= 1
    return half_steps * _UV_Q5 >> 5 + doublings


class Rp2040Adc:
    def __init__(self, pins: "list[AnalogPin]") -> None:
        self._pitot, self._supply, self._line = [pin.read_u16 for pin in pins]
        self._tally = new_block()

    def sample(self) -> None:
        tally = self._tally
        add(tally, PITOT, _burst_uv(self._pitot, 3))
        add(tally, SUPPLY, _burst_uv(self._supply, 2))
        add(tally, LINE, _burst_uv(self._line, 0))

    def collect(self, block: "array[int]") -> None:
        close(self._tally, block, _CEILING_UV)
