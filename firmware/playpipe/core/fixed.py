"""Whole-number arithmetic of any size, for set-up and results. It allocates: not for the loop."""

PPM = 1_000_000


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
