import random
from decimal import Decimal

import pytest

from playpipe.core import supply
from tests.firmware.core.exact import GALLON_ML, gpm, is_close, psi, spread


def any_test(rng):
    static = spread(rng, 2, 4_000_000)
    return static, static - spread(rng, 1, static), spread(rng, 1, 1_000_000_000)


def test_available_flow_is_exact_over_the_whole_range():
    rng = random.Random(5)
    for _ in range(2000):
        static, residual, flow = any_test(rng)
        target = static - spread(rng, 1, static)
        exact = flow * (Decimal(static - target) / (static - residual)) ** Decimal("0.54")
        assert is_close(supply.available_ml_min(static, residual, flow, target), exact)


def test_the_drop_at_a_demand_is_exact_over_the_whole_range():
    rng = random.Random(6)
    for _ in range(2000):
        static, residual, flow = any_test(rng)
        demand = spread(rng, 1, 1_000_000_000)
        exact = (static - residual) * (Decimal(demand) / flow) ** Decimal("1.85")
        assert is_close(static - supply.residual_at_pa(static, residual, flow, demand), exact)


@pytest.mark.parametrize(
    ("static", "residual", "flow", "available"),
    [
        (80, 60, 1000, 1810),
        (65, 50, 800, 1448),
        (90, 85, 1140, 4740),
        (68, 50, 223, 379),
        (68, 39, 416, 546),
        (68, 13, 538, 500),  # a residual under the target is a valid test
    ],
)
def test_published_examples(static, residual, flow, available):
    found = supply.available_ml_min(psi(static), psi(residual), gpm(flow), psi(20))
    assert round(found / GALLON_ML) == available


def test_the_curve_passes_through_its_own_points():
    test = psi(80), psi(60), gpm(1000)
    assert supply.available_ml_min(*test, psi(60)) == gpm(1000)
    assert supply.residual_at_pa(*test, gpm(1000)) == psi(60)
    assert supply.residual_at_pa(*test, 0) == psi(80)
    assert supply.residual_at_pa(*test, gpm(2200)) < 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((500, 500, 1000, 100), "residual"),
        ((500, 600, 1000, 100), "residual"),
        ((500, 400, 1000, 500), "target"),
        ((500, 400, 0, 100), "flow"),
        ((500, -1, 1000, 100), "0 to 4 MPa"),
        ((4_000_001, 400, 1000, 100), "0 to 4 MPa"),
    ],
)
def test_an_impossible_test_is_an_error(arguments, message):
    with pytest.raises(ValueError, match=message):
        supply.available_ml_min(*arguments)


def test_a_negative_demand_is_an_error():
    with pytest.raises(ValueError, match="demand"):
        supply.residual_at_pa(500, 400, 1000, -1)


def test_the_drop():
    assert supply.drop_ppm(400_000, 300_000) == 250_000


def test_a_weak_main_is_rated_at_half_its_static_pressure():
    assert supply.rating_target_pa(psi(40), psi(20)) == psi(20)
    assert supply.rating_target_pa(200_000, psi(20)) == 100_000
    assert supply.rating_target_pa(200_000, 70_000) == 70_000
    assert supply.rating_target_pa(psi(50), psi(30)) == psi(30)


@pytest.mark.parametrize(
    ("least_gpm", "name", "colour", "below"),
    [(1500, "AA", "light blue", "A"), (1000, "A", "green", "B"), (500, "B", "orange", "C")],
)
def test_classes_go_by_the_unrounded_flow(least_gpm, name, colour, below):
    assert supply.hydrant_class(gpm(least_gpm)) == name
    assert supply.hydrant_class(gpm(least_gpm) - 1) == below
    assert supply.class_colour(name) == colour


def test_the_lowest_class():
    assert supply.hydrant_class(0) == supply.hydrant_class(-5) == "C"
    assert supply.class_colour("C") == "red"
