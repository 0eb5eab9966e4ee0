import math
import random

import pytest

from playpipe.core.catalogue import catalogue, find
from playpipe.core.outlets import BY_K, HYDRANT, OTHER, PUMPER, SMOOTH, Outlet, kind_of
from tests.firmware.core import exact
from tests.firmware.core.exact import any_outlet, is_close, psi, spread

PUMPER_4 = Outlet("", PUMPER, 101_600, 900_000, 0)
K_80 = Outlet("", BY_K, 0, 0, 80_000)


def test_flow_is_exact_over_the_whole_range():
    rng = random.Random(1)
    for _ in range(30_000):
        outlet, pa = any_outlet(rng), spread(rng, 1, 4_000_000)
        assert is_close(outlet.flow_ml_min(pa), exact.flow_ml_min(outlet, pa)), (outlet, pa)


def test_flow_is_exact_where_the_margin_is_least():
    """Near 500 L/min both limits are 1 mL/min, and the pumper factor adds its own rounding."""
    rng = random.Random(2)
    for _ in range(20_000):
        pa = rng.randrange(13_000, 49_000)
        bore_um = round(math.sqrt(500_000 / 2.1e-6 / 0.8 / math.sqrt(pa)) * rng.uniform(0.9, 1.1))
        outlet = Outlet("", PUMPER, bore_um, 900_000, 0)
        assert is_close(outlet.flow_ml_min(pa), exact.flow_ml_min(outlet, pa)), (outlet, pa)


def test_theoretical_flow_and_reaction_are_exact():
    rng = random.Random(3)
    for _ in range(3000):
        outlet, pa = any_outlet(rng, (OTHER, PUMPER)), spread(rng, 1, 4_000_000)
        assert is_close(outlet.theoretical_ml_min(pa), exact.theoretical_ml_min(outlet.bore_um, pa))
        area_m2 = math.pi / 4 * (outlet.bore_um / 1e6) ** 2
        assert outlet.reaction_mn(pa) == pytest.approx(2000 * pa * area_m2, abs=0.501)


def test_the_pumper_factor_is_right_at_every_pascal():
    worst = max(
        abs(PUMPER_4.pumper_ppm(pa) - exact.pumper_factor(pa) * 1_000_000)
        for pa in range(13_700, 48_400)
    )
    assert worst < 0.6


def test_only_a_pumper_has_the_factor():
    assert (PUMPER_4.pumper_ppm(0), PUMPER_4.pumper_ppm(4_000_000)) == (970_000, 830_000)
    assert Outlet("", HYDRANT, 101_600, 900_000, 0).pumper_ppm(psi(5)) == 1_000_000


def test_no_pressure_gives_no_flow():
    assert [outlet.flow_ml_min(0) for outlet in (Outlet.default(), PUMPER_4, K_80)] == [0, 0, 0]


def test_a_k_has_no_bore_to_give_more():
    assert K_80.flow_ml_min(400_000) == K_80.theoretical_ml_min(400_000) == 160_000
    assert K_80.reaction_mn(400_000) is None


@pytest.mark.parametrize("pa", [-1, 4_000_001, 2**32 + 5, -(2**32) + 5])
@pytest.mark.parametrize("of", ["flow_ml_min", "theoretical_ml_min", "pumper_ppm", "reaction_mn"])
def test_a_pressure_out_of_range_is_an_error(of, pa):
    with pytest.raises(ValueError, match="0 to 4 MPa"):
        getattr(PUMPER_4, of)(pa)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ((SMOOTH, 2999, 970_000, 0), "bore"),
        ((SMOOTH, 200_001, 970_000, 0), "bore"),
        ((SMOOTH, -44_450, 970_000, 0), "bore"),
        ((SMOOTH, 44_450, 1_000_001, 0), "Cd"),
        ((SMOOTH, 44_450, 0, 0), "Cd"),
        ((SMOOTH, 44_450, 970_000, 80_000), "not both"),
        ((BY_K, 44_450, 0, 80_000), "not both"),
        ((BY_K, 0, 0, 0), "K must"),
        ((BY_K, 0, 0, 30_000_001), "K must"),
        ((5, 44_450, 970_000, 0), "kind"),
    ],
)
def test_a_bad_outlet_is_refused(fields, message):
    with pytest.raises(ValueError, match=message):
        Outlet("", *fields)


def test_a_pumper_is_low_only_under_half_the_limit():
    limit = psi(10)
    assert [Outlet.default().is_low(psi(at), limit) for at in (9.9, 10)] == [True, False]
    assert [PUMPER_4.is_low(psi(at), limit) for at in (4.9, 5)] == [True, False]
    assert not PUMPER_4.is_low(0, 0)


@pytest.mark.parametrize(
    ("bore_um", "cd_ppm", "kind"),
    [
        (44_450, 970_000, SMOOTH),
        (127_000, 1_000_000, SMOOTH),
        (114_300, 950_000, SMOOTH),  # with a flow tube, it runs full
        (63_500, 900_000, HYDRANT),
        (101_600, 900_000, PUMPER),
        (100_000, 700_000, PUMPER),
        (19_000, 800_000, OTHER),
        (150_000, 610_000, OTHER),
    ],
)
def test_the_likeliest_kind(bore_um, cd_ppm, kind):
    assert kind_of(bore_um, cd_ppm) == kind


def test_outlets_are_values():
    assert {Outlet(*Outlet.default().fields()), Outlet.default()} == {catalogue()[0]}
    assert Outlet.default() != PUMPER_4


def test_every_name_in_the_catalogue_fits_the_screen_and_finds_its_outlet():
    for outlet in catalogue():
        assert outlet.name.isascii()
        assert len(outlet.name) <= 16
        assert find(outlet.name) == outlet


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("playpipe-1.75in", "Play pipe 1-3/4"),
        ('PLAY PIPE 1¾"', "Play pipe 1-3/4"),
        ("play_pipe 1 1/8 inch", "Play pipe 1-1/8"),
        ("hydrant 2½ rounded", "Hyd 2-1/2 round"),
        ("hydrant-2,5in-projecting", "Hyd 2-1/2 jut"),
        ("pumper 4 ½", "Pumper 4-1/2"),
        ("tip 12mm", "Tip 12 mm"),
    ],
)
def test_a_name_is_found_however_it_is_spelled(typed, name):
    assert find(typed).name == name


@pytest.mark.parametrize("typed", ["", "play pipe", "hydrant 2.5", "tip 12", "pumper 45"])
def test_a_partial_name_is_never_guessed(typed):
    assert find(typed) is None
