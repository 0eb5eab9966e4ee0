"""What hands-free capture promises, on each family of modelled jets."""

import pytest

from playpipe.core import doubts
from playpipe.sensing.steady import UNSTEADY, Steadiness
from playpipe_tools.sim.trace import play, read_trace
from tests.cases import streams
from tests.cases.jets import FAMILIES, trace
from tests.cases.scoring import PA_PER_PSI, Capture, Score, blocks, percent, score

NO_READING = ("knocks", "dry", "surging", "wandering")
TESTED_APART = ("long-hold", "slow-eddies", "s-curves")  # the last two are documented limits
LONGEST_MEDIAN_WAIT_S = {
    **dict.fromkeys(("pump", "ripple", "slow-ripple", "noisy-pumper", "opening"), 5),
    **dict.fromkeys(("turbulent", "rough", "rough-steps", "rough-valve"), 10),
}


def seeds(family):
    return range(100 if family in streams.FAMILIES else 40)


@pytest.mark.parametrize("family", [f for f in FAMILIES if f not in NO_READING + TESTED_APART])
def test_each_level_gets_one_prompt_and_true_reading(family):
    found = score(family, seeds(family))
    assert (found.once, found.strays) == (found.levels, 0)
    assert percent(found.close) >= 95
    assert percent(found.covered) >= 90
    assert found.median_wait_s <= LONGEST_MEDIAN_WAIT_S.get(family, 3)


@pytest.mark.parametrize("family", NO_READING)
def test_nothing_is_saved_without_a_level(family):
    assert score(family, seeds(family)).strays == 0


def test_five_minutes_at_one_level_give_one_reading():
    found = score("long-hold", range(4))
    assert (found.once, found.strays) == (4, 0)


def test_slow_eddies_cost_some_certainty():
    found = score("slow-eddies", range(100))
    assert (found.once, found.strays) == (100, 0)
    assert percent(found.close) >= 90
    assert percent(found.covered) >= 85


def test_the_flat_end_of_an_s_curve_is_seldom_read_early():
    found = score("s-curves", range(40))
    assert found.once + found.strays == found.levels
    assert found.strays <= 0.05 * found.levels
    assert percent(found.close) >= 95


def test_the_interval_is_not_needlessly_wide():
    """4 % noise with a memory of 50 ms leaves 4 % * sqrt(2 * 0.05 s / T) in a mean over T."""
    ratios = []
    for seed in range(20):
        jet, steadiness = trace("turbulent", seed), Steadiness()
        for at_s, pa in blocks(jet, seed):
            if at_s < 33:
                steadiness.add(pa)
        found = steadiness.estimate()
        ideal_pa = 1.96 * 0.04 * found.pitot_pa * (0.1 / (found.blocks / 10)) ** 0.5
        ratios.append(found.scatter_pa / ideal_pa)
    assert 1 < sum(ratios) / len(ratios) < 1.6


@pytest.mark.parametrize("family", ["surging", "wandering"])
@pytest.mark.parametrize("seed", range(3))
def test_a_jet_that_never_steadies_gives_its_flagged_mean(family, seed):
    steadiness, fed, states = Steadiness(), [], []
    for at_s, pa in blocks(trace(family, seed), seed):
        if at_s > 40:
            break
        steadiness.add(pa)
        fed.append(pa)
        if at_s > 14:
            states.append(steadiness.state)
            found = steadiness.estimate()
            assert found.doubts == doubts.UNSTEADY
            if steadiness.state == UNSTEADY:
                assert found.pitot_pa == pytest.approx(sum(fed[-100:]) / 100, abs=0.5)
    assert states.count(UNSTEADY) > 0.8 * len(states)


@pytest.mark.parametrize("family", [*streams.FAMILIES, "pumper", "falling", "twice", "knocks"])
def test_the_whole_gauge_saves_the_same_levels(family, make_bench, tmp_path):
    jet, path = trace(family, 0), tmp_path / "jet.csv"
    path.write_text(jet.csv_text())
    readings = play(make_bench(), read_trace(path)).readings
    found = Score()
    found.add(jet, [Capture(at_s, one.pitot_pa, one.scatter_pa) for one, at_s in readings])
    assert (found.once, found.strays) == (len(jet.levels), 0)
    for level, (reading, _) in zip(jet.levels, readings, strict=True):
        assert reading.pitot_pa == pytest.approx(level.psi * PA_PER_PSI, rel=0.015)
