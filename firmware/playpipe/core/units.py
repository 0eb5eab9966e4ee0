"""Exact conversions between the core's integers and the units that people read.

A value in such a unit is an integer too, scaled by its decimals: 70.0 psi at one decimal is 700.
"""

from playpipe.core.fixed import divide

# unit: its size in Pa, mL/min, um, mN, mL or mL/min per sqrt(bar), as a fraction
_SIZES = {
    "psi": (44_482_216_152_605, 6_451_600_000),
    "kPa": (1000, 1),
    "bar": (100_000, 1),
    "gpm": (3_785_411_784, 1_000_000),
    "L/min": (1000, 1),
    "L/s": (60_000, 1),
    "in": (25_400, 1),
    "mm": (1000, 1),
    "lbf": (44_482_216_152_605, 10_000_000_000),
    "N": (1000, 1),
    "gal": (3_785_411_784, 1_000_000),
    "L": (1000, 1),
    "K us": (14_416_294_257_372, 1_000_000_000),
    "K metric": (1000, 1),
}


def in_unit(value: int, unit: str, decimals: int) -> int:
    numerator, denominator = _size(unit, decimals)
    return divide(value * denominator, numerator)


def from_unit(scaled: int, unit: str, decimals: int) -> int:
    numerator, denominator = _size(unit, decimals)
    return divide(scaled * numerator, denominator)


from_pa = from_ml_min = in_unit
to_pa = from_unit


def _size(unit: str, decimals: int) -> tuple[int, int]:
    if unit not in _SIZES or decimals < 0:
        raise ValueError(f"can't convert to {decimals} decimals of {unit}")
    numerator, denominator = _SIZES[unit]
    return numerator, denominator * 10**decimals
