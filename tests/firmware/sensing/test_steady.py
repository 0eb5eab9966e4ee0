"""The capture logic's behaviour, on blocks simple enough to work out by arithmetic."""

import random
import statistics
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from playpipe.core import doubts
from playpipe.sensing.steady import DRY, MEASURING, SETTLING, STEADY, Steadiness
from playpipe.sensing.trail import Trail

PSI = 6895
JET = 70 * PSI


def fed(blocks_pa, steadiness=None):
    steadiness = steadiness or Steadiness()
    for pa in blocks_pa:
        steadiness.add(pa)
    return steadiness


def noisy(pa, count, share=0.008, seed=0):
    rng = random.Random(seed)
    return [round(rng.gauss(pa, share * pa)) for _ in range(count)]


def ramp(from_pa, to_pa, count):
    return [from_pa + (to_pa - from_pa) * step // count for step in range(count)]


@pytest.mark.parametrize("pa", [2 * PSI, 123_457, 4_000_000])
@pytest.mark.parametrize("rise_blocks", [0, 1, 4, 200, 600])
def test_a_constant_pressure_is_read_exactly_after_two_seconds(pa, rise_blocks):
    steadiness = fed([0] * 20 + ramp(0, pa, rise_blocks) + [pa] * 19)
    assert steadiness.spell == 0
    found = fed([pa], steadiness).estimate()
    assert (steadiness.state, steadiness.spell) == (STEADY, 1)
    assert vars(found) == {
        "pitot_pa": pa,
        "spread_pa": 0,
        "scatter_pa": 0,
        "blocks": 20,
        "doubts": 0,
    }


def test_the_states_and_the_progress_of_one_reading():
    steadiness, states, progress = Steadiness(), [], []
    for pa in [0] * 5 + [JET] * 30 + [0] * 5:
        steadiness.add(pa)
        states += [steadiness.state] if states[-1:] != [steadiness.state] else []
        progress.append(steadiness.progress_percent)
    assert states == [DRY, SETTLING, MEASURING, STEADY, DRY]
    assert progress[:35] == sorted(progress[:35])
    assert (progress[0], progress[34], progress[-1]) == (0, 100, 0)
    assert len(set(progress)) > 8


def test_the_window_grows_while_steady_up_to_50_s():
    steadiness = fed(noisy(JET, 40))
    early = steadiness.estimate()
    assert fed(noisy(JET, 260, seed=1), steadiness).window_blocks == 300
    assert steadiness.estimate().scatter_pa < early.scatter_pa
    assert fed(noisy(JET, 700, seed=2), steadiness).estimate().blocks in range(485, 501)
    assert (steadiness.state, steadiness.spell) == (STEADY, 1)


def test_the_spread_is_that_of_the_blocks_without_the_slips():
    good = noisy(JET, 80)
    found = fed(good[:40] + [JET // 3] * 6 + good[40:]).estimate()
    assert found.blocks == 86
    assert found.spread_pa == pytest.approx(statistics.pstdev(good), rel=0.02)
    assert found.pitot_pa == pytest.approx(statistics.mean(good), rel=0.0005)


@pytest.mark.parametrize(("gap_blocks", "spells"), [(3, 1), (10, 1), (14, 1), (15, 2), (100, 2)])
def test_the_same_level_is_new_after_a_dry_second_and_a_half(gap_blocks, spells):
    steadiness = fed([JET] * 40 + [0] * gap_blocks + [JET] * 40)
    assert (steadiness.state, steadiness.spell) == (STEADY, spells)


def test_a_long_slip_from_a_weak_jet_is_not_a_dry_blade():
    weak = noisy(2 * PSI, 40)
    assert fed(weak + [4000] * 25 + weak).spell == 1
    assert fed(weak + [0] * 25 + weak).spell == 2


def test_a_sudden_fall_must_outlast_any_slip():
    steadiness = fed(noisy(JET, 40) + noisy(JET // 3, 44, seed=1))
    assert (steadiness.spell, steadiness.estimate().doubts) == (1, doubts.UNSTEADY)
    assert fed(noisy(JET // 3, 12, seed=2), steadiness).spell == 2


def test_a_small_step_there_and_back_is_not_averaged_with_the_first_level():
    levels_pa = [JET, JET * 105 // 100, JET]
    steadiness, readings_pa = Steadiness(), []
    for seed, level_pa in enumerate(levels_pa):
        for pa in noisy(level_pa, 120, 0.02, seed):
            steadiness.add(pa)
            if steadiness.spell > len(readings_pa):
                readings_pa.append(steadiness.estimate().pitot_pa)
    assert readings_pa == pytest.approx(levels_pa, rel=0.01)


@pytest.mark.parametrize(("percent", "spells"), [(98, 1), (102, 1), (96, 2), (104, 2)])
def test_a_new_level_differs_by_more_than_3_percent(percent, spells):
    steadiness = fed([JET] * 40 + [JET * percent // 100] * 40)
    assert steadiness.spell == spells
    assert steadiness.estimate().pitot_pa == JET * percent // 100


def test_a_reset_forgets_the_jet_but_never_reuses_a_spell():
    steadiness = fed([JET] * 40)
    steadiness.reset()
    assert (steadiness.state, steadiness.shown_pa, steadiness.window_blocks) == (DRY, 0, 0)
    assert fed([JET] * 19, steadiness).spell == 1
    assert fed([JET], steadiness).spell == 2


@pytest.mark.parametrize(
    ("blocks_pa", "pitot_pa", "reasons"),
    [
        ([], 0, doubts.NO_JET),
        ([PSI] * 100, PSI, doubts.NO_JET),
        ([JET] * 40 + [0] * 4, 0, doubts.NO_JET),
        ([JET], JET, doubts.UNSTEADY),
        ([JET] * 6, JET, doubts.BRIEF),
        ([JET] * 15, JET, doubts.BRIEF),
        (noisy(JET, 15), JET, doubts.BRIEF),
        ([JET] * 40 + [50 * PSI] * 10, 50 * PSI, doubts.BRIEF),
        ([JET] * 40 + [90 * PSI] * 10, 90 * PSI, doubts.BRIEF),
        ([JET] * 40 + [20 * PSI] * 2, JET, 0),
        ([JET] * 40 + [20 * PSI] * 10, 20 * PSI, doubts.UNSTEADY),
        (ramp(0, JET, 200), JET, doubts.UNSTEADY),
        ([JET] * 40 + ramp(JET, 50 * PSI, 50), 51 * PSI, doubts.UNSTEADY),
    ],
)
def test_an_estimate_at_any_time_says_why_to_doubt_it(blocks_pa, pitot_pa, reasons):
    found = fed(blocks_pa).estimate()
    assert found.doubts == reasons
    assert found.pitot_pa == pytest.approx(
        pitot_pa, rel=0.01 if reasons != doubts.UNSTEADY else 0.3
    )


@pytest.mark.parametrize("to_psi", [0, 20, 60, 80, 150])
@pytest.mark.parametrize("share_of_first_block", [0.05, 0.5, 0.8, 1])
def test_the_shown_pressure_follows_a_step_within_two_blocks(to_psi, share_of_first_block):
    step_pa = to_psi * PSI - JET
    steadiness = fed([*noisy(JET, 40), JET + round(share_of_first_block * step_pa), to_psi * PSI])
    assert abs(steadiness.shown_pa - to_psi * PSI) <= abs(step_pa) / 10


def test_the_shown_pressure_is_calmer_than_the_jet():
    blocks_pa, steadiness = noisy(JET, 400, 0.015), Steadiness()
    shown_pa = [fed([pa], steadiness).shown_pa for pa in blocks_pa]
    assert statistics.stdev(shown_pa[50:]) < 0.4 * statistics.stdev(blocks_pa)


def test_asking_for_an_estimate_changes_nothing():
    asked, left = Steadiness(), Steadiness()
    for pa in noisy(JET, 150, 0.03) + ramp(JET, PSI, 30) + noisy(JET, 40):
        fed([pa], asked).estimate()
        assert (asked.state, asked.spell) == (fed([pa], left).state, left.spell)
    assert vars(asked.estimate()) == vars(left.estimate())


@given(st.lists(st.integers(0, 8) | st.integers(0, 4_000_000), min_size=2, max_size=90))
def test_the_trail_keeps_true_quantiles_even_of_equal_blocks(blocks_pa):
    trail = Trail()
    for pa in blocks_pa:
        trail.add(pa)
    recent = sorted(blocks_pa[-24:])
    changes = sorted([abs(b - a) for a, b in pairwise(blocks_pa)][-40:])
    assert trail.level_pa == recent[len(recent) * 3 // 4]
    assert trail.jitter_pa == statistics.median_low(changes)
