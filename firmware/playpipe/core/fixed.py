"""Whole-number arithmetic of any size, for set-up and results. It allocates: not for the loop."""

PPM = 1_000_000
_BITS = 40
_ONE = 1 << _BITS
_LN_2 = 762_123_384_786  # in units of 1 / _ONE


def divide(numerator: int, denominator: int) -> int:
    """The nearest whole number; halves go away from zero. The denominator is positive."""
    if numerator < 0:
        return -divide(-numerator, denominator)
    return (2 * numerator + denominator) // (2 * denominator)


def bit_length(value: int) -> int:
    """MicroPython's integers lack this method."""
    bits = 0
    for step in (16, 1):
        while value >> (bits + step - 1):
            bits += step
    return bits


def root(square: int) -> int:
    """The square root, to the nearest whole number."""
    if square < 0:
        raise ValueError("a negative number has no square root")
    guess = 1 << (bit_length(square) + 1) // 2
    while guess * guess > square:
        guess = (guess + square // guess) // 2
    return guess + 1 if square > guess * (guess + 1) else guess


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
