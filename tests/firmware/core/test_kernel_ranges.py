"""A proof that the kernels stay within 32 bits: their own code, run on intervals.

An interval holds every value that a variable can take, so one run covers all the inputs in it.
"""

import operator
from types import FunctionType, SimpleNamespace

import pytest

from playpipe.core import freeman, outlets

SMALL_INT = 2**30  # from here on, MicroPython allocates


class Span:
    def __init__(self, least, most):
        if not -(2**31) <= least <= most < 2**31:
            raise OverflowError(f"{least}..{most}")
        self.least, self.most = least, most

    def _corners(self, operation, other):
        """Right for operations that are monotonic in each operand."""
        ends = [operation(a, b) for a in (self.least, self.most) for b in _ends(other)]
        return Span(min(ends), max(ends))

    def __add__(self, other):
        return self._corners(operator.add, other)

    def __sub__(self, other):
        return self._corners(operator.sub, other)

    def __rsub__(self, other):
        return Span(other - self.most, other - self.least)

    def __mul__(self, other):
        return self._corners(operator.mul, other)

    __radd__, __rmul__ = __add__, __mul__

    def __floordiv__(self, other):
        assert min(_ends(other)) > 0
        return self._corners(operator.floordiv, other)

    def __lshift__(self, other):
        return self._corners(operator.lshift, _shift(other))

    def __rshift__(self, other):
        return self._corners(operator.rshift, _shift(other))

    def __mod__(self, modulus):
        return Span(0, modulus - 1)

    def __and__(self, mask):
        return Span(0, mask)

    def __or__(self, other):
        """Right where the operands share no bit, as a mantissa and a shift don't."""
        return self + other

    def __lt__(self, limit):
        return _decided(self.least < limit, self.most < limit)

    def __ge__(self, limit):
        return not self < limit

    def __eq__(self, value):
        return _decided(self.least == self.most == value, self.least <= value <= self.most)

    def __bool__(self):
        return not self == 0  # noqa: SIM201 (only == is defined on intervals)

    def __index__(self):
        return _decided(self.least, self.most)


class Scale(Span):
    """Any outlet's scale. Its shift is between those of the largest and the smallest outlets."""

    def __init__(self, least=0, most=SMALL_INT - 1):
        super().__init__(least, most)

    def __and__(self, mask):
        return Span(min(SHIFTS), max(SHIFTS)) if mask == 31 else Span(0, mask)


SCALES = [
    freeman.bore_scale(outlets.MIN_BORE_UM, outlets.MIN_CD_PPM),
    freeman.bore_scale(outlets.MAX_BORE_UM, outlets.MAX_CD_PPM),
    freeman.k_scale(outlets.MIN_K_ML_MIN),
    freeman.k_scale(outlets.MAX_K_ML_MIN),
]
SHIFTS = [scale & 31 for scale in SCALES]


def _ends(value):
    return (value.least, value.most) if isinstance(value, Span) else (value,)


def _shift(count):
    if not 0 <= min(_ends(count)) <= max(_ends(count)) <= 31:
        raise OverflowError("a shift that chips differ on")
    return count


def _decided(one_end, other_end):
    assert one_end == other_end, "the interval straddles a branch"
    return one_end


def on_spans(kernel):
    """The same code, with viper's `int` casts left out."""
    return FunctionType(kernel.__code__, vars(freeman) | {"int": lambda value: value})


def pressure_spans():
    """All of 0..MAX_PA, in pieces a part in 2,000 wide that never straddle a power of two."""
    least = 0
    while least <= freeman.MAX_PA:
        width = 1 << max(0, least.bit_length() - 12)
        yield Span(least, min(least + width - 1, freeman.MAX_PA))
        least += width


def test_every_scale_is_a_small_integer_with_a_full_mantissa():
    assert all(SMALL_INT // 2 <= scale < SMALL_INT for scale in SCALES)


def test_the_flow_kernel_never_passes_32_bits():
    kernel, outlet = on_spans(freeman.Freeman.flow_ml_min), SimpleNamespace(_scale=Scale())
    assert max(max(_ends(kernel(outlet, span))) for span in pressure_spans()) < SMALL_INT


def test_the_pumper_table_never_passes_32_bits():
    kernel = on_spans(freeman.pumper_ppm)
    rows = [13_790, 20_685, 27_580, 34_474, 41_369, 48_264]  # the first pascal of each
    for least, beyond in zip([0, *rows], [*rows, freeman.MAX_PA + 1], strict=True):
        ends = _ends(kernel(Span(least, beyond - 1)))
        assert 830_000 <= min(ends) <= max(ends) <= 970_000


def test_the_pumper_factor_leaves_a_scale_that_the_flow_kernel_is_proved_for():
    reduced = on_spans(freeman._reduced)(Scale(), Span(830_000, 970_000))
    assert 0 <= reduced.least <= reduced.most < SMALL_INT


def test_the_proof_fails_for_a_scale_that_is_too_wide():
    outlet = SimpleNamespace(_scale=Scale(most=2**31 - 1))
    with pytest.raises(OverflowError):
        on_spans(freeman.Freeman.flow_ml_min)(outlet, Span(3_999_000, 3_999_100))
