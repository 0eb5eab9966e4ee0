"""Fractional powers in whole numbers, for the supply curve."""

from playpipe.core.fixed import bit_length, divide
from playpipe.core.native import const

_BITS = const(40)
_ONE = const(1 << _BITS)
_LN_2 = const(762_123_384_786)  # in units of 1 / _ONE


def times_power(value: int, numerator: int, denominator: int, exponent_percent: int) -> int:
    """`value * (numerator / denominator) ** (exponent_percent / 100)`, to a part in 10**10."""
    if numerator < 0 or denominator <= 0:
        raise ValueError("only a positive ratio can be raised to a power")
    if numerator == 0:
        return 0
    log2 = (_log2(numerator) - _log2(denominator)) * exponent_percent // 100
    doublings, fraction = divmod(log2, _ONE)
    scaled = value * _exp2(fraction)
    return divide(scaled << max(doublings, 0), _ONE << max(-doublings, 0))


def _log2(value: int) -> int:
    """Squaring a number doubles its logarithm, so each squaring gives one more bit of it."""
    log2 = bit_length(value) - 1
    mantissa = (value << _BITS) >> log2
    for _ in range(_BITS):
        mantissa = mantissa * mantissa >> _BITS
        carry = mantissa >> (_BITS + 1)
        mantissa >>= carry
        log2 = 2 * log2 + carry
    return log2


def _exp2(fraction: int) -> int:
    """By Taylor's series."""
    exponent = fraction * _LN_2 >> _BITS
    total, term, order = 0, _ONE, 0
    while term:
        total += term
        order += 1
        term = (term * exponent >> _BITS) // order
    return total
