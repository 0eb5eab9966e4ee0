import math
import random
from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from playpipe.core import text, units
from playpipe.core.fixed import divide, root
from tests.firmware.core.exact import GALLON_ML, PSI_PA, gpm, psi, spread

SIZES = {
    "psi": PSI_PA,
    "kPa": 1000,
    "bar": 100_000,
    "gpm": GALLON_ML,
    "L/min": 1000,
    "L/s": 60_000,
    "in": 25_400,
    "gal": GALLON_ML,
    "lbf": Decimal("453.59237") * Decimal("9.80665"),
    "K us": GALLON_ML * (100_000 / PSI_PA).sqrt(),
}


def nearest(value):
    return int(Decimal(value).to_integral_value(ROUND_HALF_UP))


@pytest.mark.parametrize("unit", SIZES)
def test_conversions_are_rounded_once(unit):
    rng = random.Random(unit)
    for _ in range(500):
        value, decimals = rng.choice((1, -1)) * spread(rng, 1, 200_000_000), rng.randrange(4)
        size = Decimal(SIZES[unit]) / 10**decimals
        assert units.in_unit(value, unit, decimals) == nearest(value / size)
        assert units.from_unit(value % 100_000, unit, decimals) == nearest(value % 100_000 * size)


def test_an_unknown_unit_is_an_error():
    with pytest.raises(ValueError, match="furlong"):
        text.flow_text(1000, "furlong")


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (text.flow_text(gpm(741.64), "gpm"), "741.6"),
        (text.flow_text(gpm(9999.96), "gpm"), "10000"),
        (text.flow_text(10_000_460, "L/min"), "10000"),  # not 10000.5, then 10001
        (text.flow_text(300_000, "L/s"), "5.00"),
        (text.flow_text(0, "gpm"), "0.0"),
        (text.pressure_text(psi(70), "psi"), "70.0"),
        (text.pressure_text(482_633, "kPa"), "483"),
        (text.pressure_text(4500, "bar"), "0.05"),
        (text.pressure_text(-psi(0.5), "psi"), "-0.5"),
        (text.pressure_text(-100, "psi"), "0.0"),
        (text.cd_text(967_850), "0.968"),
        (text.cd_text(123_456_789), "123.46"),
        (text.bore_text(28_575, False), "1.125"),
        (text.bore_text(19_000, True), "19.0"),
        (text.k_text(80_731, False), "5.60"),
        (text.k_text(28_000, True), "28.0"),
        (text.force_text(1_497_900, False), "337"),
        (text.force_text(1_497_900, True), "1498"),
        (text.volume_text(gpm(250), False), "250"),
        (text.volume_text(946_353, True), "946"),
        (text.fixed_text(-5, 3), "-0.005"),
    ],
)
def test_figures(found, expected):
    assert found == expected


@given(st.integers(0, 999_000_000), st.sampled_from(["gpm", "L/min", "L/s"]))
def test_a_flow_fits_six_characters_and_is_true_to_its_last_digit(ml_min, unit):
    figure = text.flow_text(ml_min, unit)
    half_digit = Decimal(5).scaleb(Decimal(figure).as_tuple().exponent - 1)
    assert len(figure) <= 6
    assert abs(Decimal(figure) - ml_min / Decimal(SIZES[unit])) <= half_digit


@given(st.integers(0, 10**60))
def test_roots_are_the_nearest(square):
    assert root(square) == (math.isqrt(4 * square) + 1) // 2


def test_halves_round_away_from_zero():
    assert [divide(n, 2) for n in (-3, -1, 0, 1, 3)] == [-2, -1, 0, 1, 2]
