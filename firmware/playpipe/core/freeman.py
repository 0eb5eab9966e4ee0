"""Freeman's formula, Q [gpm] = 29.84 * Cd * d[in]**2 * sqrt(p[psi]), in 32-bit integers.

All but the pressure is folded, once, into a `scale`: the flow in mL/min at 1 Pa. It is one small
integer, holding a mantissa of 25 bits above a shift of 5, so that the kernels allocate nothing.
"""

from playpipe.core.fixed import bit_length
from playpipe.core.native import const, micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    # Viper cuts an argument marked `int` to 32 bits. One marked `object` can be checked first.
    object = int

MAX_PA = 4_000_000
_BEYOND_PA = MAX_PA + 1
_OUT_OF_RANGE = const("the pressure must be from 0 to 4 MPa (580 psi)")

# Flows at 1 Pa, in units of 1e-18 mL/min.
PER_SQUARE_UM = 2_108_555_437_615  # 29.84 * 3785.411784 / 25400**2 / sqrt(6894.757293)
_PER_K = const(3_162_277_660_168_379)  # 1 / sqrt(100000)

_PUMPER_PERCENT = const((97, 92, 89, 86, 84, 83))  # at 2, 3, ... 7 psi, after NFPA 291
_TWO_PSI = const(13_790)
_SEVEN_PSI = const(48_264)
_PSI_E4 = const(68_947_573)


class Freeman:
    """The formula for one outlet."""

    def __init__(self, scale: int, pumper: bool = False) -> None:
        self._scale = -scale if pumper else scale  # a second attribute would cost 2 us a call

    @micropython.viper
    def flow_ml_min(self, pitot_pa: object) -> int:
        """`scale * sqrt(pitot_pa)`, rounded, with a pumper's factor. Allocates nothing."""
        if pitot_pa // _BEYOND_PA:
            raise ValueError(_OUT_OF_RANGE)
        square = int(pitot_pa) << 8
        if square == 0:
            return 0
        scale = int(self._scale)
        if scale < 0:
            scale = int(_reduced(0 - scale, pumper_ppm(pitot_pa)))
        # Bring the square into 2**28..2**30, where its root has 15 bits.
        shift = scale & 31
        while square < 0x1000_0000:
            square <<= 2
            shift += 1
        # A straight line gives the root to 3 %, one Newton step to 0.05 %, and a second, which
        # carries a fraction, to 0.2 ppm.
        root = 11_230 + (11 * (square >> 8) >> 11)
        root = (root + square // root) >> 1
        root = (root << 13) + (((square - root * root) << 9) // root << 3)
        # The top 30 bits of the product, from 14-bit pieces.
        middle = (root >> 14) * (scale & 0x3FE0) + (root & 0x3FFF) * (scale >> 14)
        return ((((root >> 14) * (scale >> 14) + (middle >> 14)) >> shift) + 1) >> 1


def check_pressure(pa: int) -> None:
    if not 0 <= pa <= MAX_PA:
        raise ValueError(_OUT_OF_RANGE)


def bore_scale(bore_um: int, cd_ppm: int) -> int:
    return _fold(PER_SQUARE_UM * bore_um * bore_um * cd_ppm, 10**24)


def k_scale(k_ml_min: int) -> int:
    return _fold(_PER_K * k_ml_min, 10**18)


def _fold(numerator: int, denominator: int) -> int:
    scaled = (numerator << 32) // denominator
    spare_bits = bit_length(scaled) - 25
    return (scaled >> spare_bits) << 5 | (25 - spare_bits)


@micropython.viper
def pumper_ppm(pitot_pa: int) -> int:
    """Large outlets do not run full. The table is interpolated, and its ends hold beyond it."""
    if pitot_pa < _TWO_PSI:
        return 970_000
    if pitot_pa >= _SEVEN_PSI:
        return 830_000
    row = pitot_pa * 10_000 // _PSI_E4 - 2
    beyond = pitot_pa * 10_000 % _PSI_E4
    percent = int(_PUMPER_PERCENT[row])
    fall = percent - int(_PUMPER_PERCENT[row + 1])
    return percent * 10_000 - (4 * fall * beyond + 13_789) // 27_579  # 4 psi is 27,579 Pa


@micropython.viper
def _reduced(scale: int, ppm: int) -> int:
    """A scale times a factor of 0.8 to 1. Scaling the flow instead would round it twice."""
    high = (scale >> 5) // 1000
    low = (scale >> 5) % 1000
    middle = high * (ppm % 1000) + low * ppm // 1000
    return (high * (ppm // 1000) + (middle + 500) // 1000) << 5 | (scale & 31)
