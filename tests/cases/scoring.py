"""Playing a trace to the capture logic block by block, and scoring its readings on the truth."""

import math
import random
import statistics
from dataclasses import dataclass, field

import numpy as np

from playpipe.sensing.steady import STEADY, Steadiness
from tests.cases.jets import Trace, trace

PA_PER_PSI = 6894.757
BLOCK_S = 0.1
STALLS_A_BLOCK = 0.005  # the loop stops for 50-400 ms while flash is written


@dataclass(frozen=True)
class Capture:
    at_s: float
    pitot_pa: int
    scatter_pa: int


def blocks(jet: Trace, seed: int = 0) -> list[tuple[float, int]]:
    """Each block's end in seconds and its mean in Pa. They start at any phase, and some stall."""
    rng = random.Random(seed)
    sums = np.concatenate([[0], np.cumsum(jet.psi * PA_PER_PSI)])
    size = round(BLOCK_S * jet.rate_hz)
    found, start = [], rng.randrange(size)
    while (end := start + size) < len(sums):
        if rng.random() < STALLS_A_BLOCK:
            start += round(rng.uniform(0.05, 0.4) * jet.rate_hz)
            end = max(end, start + 1)
        if end < len(sums):
            mean_pa = (sums[end] - sums[start]) / (end - start)
            found.append((end / jet.rate_hz, max(0, round(mean_pa))))
        start = end
    return found


def hands_free(timed_blocks: list[tuple[float, int]]) -> list[Capture]:
    """One reading at the first steady block of each spell, as the instrument takes them."""
    steadiness, saved, captures = Steadiness(), 0, []
    for at_s, pitot_pa in timed_blocks:
        steadiness.add(pitot_pa)
        if steadiness.state == STEADY and steadiness.spell != saved:
            saved, estimate = steadiness.spell, steadiness.estimate()
            captures.append(Capture(at_s, estimate.pitot_pa, estimate.scatter_pa))
    return captures


def is_close(pitot_pa: float, true_pa: float) -> bool:
    """Within 0.5 % of the true flow, which goes as the root of the pressure."""
    return abs(math.sqrt(pitot_pa / true_pa) - 1) <= 0.005


@dataclass
class Score:
    levels: int = 0
    once: int = 0  # levels with exactly one reading
    strays: int = 0  # readings while there was no level
    close: list[bool] = field(default_factory=list)
    covered: list[bool] = field(default_factory=list)
    waits_s: list[float] = field(default_factory=list)
    moving_mean_close: list[bool] = field(default_factory=list)

    def add(self, jet: Trace, captures: list[Capture]) -> None:
        self.strays += len(captures)
        for level in jet.levels:
            true_pa = level.psi * PA_PER_PSI
            own = [each for each in captures if level.from_s <= each.at_s <= level.until_s + 0.5]
            self.levels += 1
            self.once += len(own) == 1
            self.strays -= len(own)
            self.waits_s += [each.at_s - level.from_s for each in own[:1]]
            self.close += [is_close(each.pitot_pa, true_pa) for each in own]
            # A reading is a whole number of pascals.
            self.covered += [abs(each.pitot_pa - true_pa) <= each.scatter_pa + 0.5 for each in own]
            # The baseline is told when the level starts, which no gauge knows.
            first = round(level.from_s * jet.rate_hz)
            mean_psi = jet.psi[first : first + 2 * jet.rate_hz].mean()
            self.moving_mean_close.append(is_close(mean_psi, level.psi))

    @property
    def median_wait_s(self) -> float:
        return statistics.median(self.waits_s)


def percent(outcomes: list[bool]) -> float:
    return 100 * statistics.mean(map(int, outcomes))


def score(family: str, seeds: range) -> Score:
    total = Score()
    for seed in seeds:
        jet = trace(family, seed)
        total.add(jet, hands_free(blocks(jet, seed)))
    return total
