"""The newest stretch of the trail that is one level, less its slips: its mean, and how sure it is.

Blocks are rescaled to counts of 0-1024 around the level and kept as running sums, newest first. So
the mean of any run costs one subtraction, and 500 squares add up to less than 2**30 at any
pressure. Nothing here allocates: `root` does so only for larger numbers.
"""

from array import array

from playpipe.core.fixed import root
from playpipe.core.freeman import MAX_PA
from playpipe.core.native import const, micropython, ptr16, ptr32
from playpipe.sensing.trail import LEVEL_LAG_BLOCKS, Trail, integers

MAX_BLOCKS = const(500)
NOISELESS_BLOCKS = const(20)  # this many the same are a level by themselves, and an exact one
_RING_MASK = const(511)  # TRAIL_BLOCKS - 1; viper needs a constant of its own module
_MIDDLE = const(512)  # the level, in counts

_GATE_JITTERS = const(7)  # about 5 standard deviations under the mean
_LONGEST_SLIP = const(20)  # blocks
_LONGEST_KNOCK = const(5)
_NOISY_BLOCKS = const(30)  # only a noisy jet needs a longer window for its reading
_LONGEST_TRIM = const(15)

# A step's t statistic, squared. Both are high, since slow eddies look like small steps.
_LARGE_STEP_SCORE = const(24)
_SMALL_STEP_SCORE = const(72)
_BATCH = const(4)  # blocks: well beyond the memory of ordinary turbulence
_LONGEST_RIPPLE = const(10)  # blocks: 1 Hz
_RIPPLE_GAIN = const(9)  # cancelling a ripple cuts the variance by more than chance does


@micropython.viper
def _gather(
    ring: ptr32,
    newest: int,
    reach: int,
    level: int,
    gate: int,
    shift: int,
    sums: ptr32,
    ages: ptr16,
) -> int:
    """Sum the blocks near `level`, back to the first long absence from it; return how many."""
    bias = (_MIDDLE << shift) + ((1 << shift) >> 1)
    count = 0
    total = 0
    below = 0
    above = 0
    age = 0
    while age < reach and below <= _LONGEST_SLIP and above <= _LONGEST_KNOCK:
        at = newest - age
        offset = ring[at & _RING_MASK] - level
        if offset > gate:
            above += 1
        elif offset + gate < 0:
            below += 1
        elif offset + (gate >> 1) < 0 and (below > 0 or ring[(at - 1) & _RING_MASK] + gate < level):
            below += 1  # low, and beside a slip: it holds the slip's first or last moment
        else:
            below = 0
            above = 0
            total += (offset + bias) >> shift
            ages[count] = age
            count += 1
            sums[count] = total
        age += 1
    return count


@micropython.viper
def _variance(sums: ptr32, count: int, batch: int) -> int:
    """Of the means of all runs of `batch` blocks, in 1/256 count squared."""
    expected = (sums[count] * batch + (count >> 1)) // count
    reciprocal = 65536 // batch
    runs = count - batch + 1
    squares = 0
    at = 0
    while at < runs:
        miss = ((sums[at + batch] - sums[at] - expected) * reciprocal + 32768) >> 16
        squares += miss * miss
        at += 1
    return ((squares // runs) << 8) + ((squares % runs) << 8) // runs


@micropython.viper
def _likeliest_step(sums: ptr32, count: int) -> int:
    """How many blocks are newer than the cut whose two sides differ most surely."""
    total = sums[count]
    best = 0
    best_score = -1
    newer = 1
    while newer < count:
        older = count - newer
        step = sums[newer] // newer - (total - sums[newer]) // older
        score = step * step * (4 * newer * older // count)
        if score > best_score:
            best = newer
            best_score = score
        newer += 1 + ((newer if newer < older else older) >> 4)
    return best


@micropython.viper
def _tapered_mean(sums: ptr32, first: int, end: int, batch: int) -> int:
    """The mean of the means of all runs of `batch` blocks, in 1/16 count.

    It fades in and out over one batch, so it leaves no part cycle of a ripple at either end.
    """
    total = 0
    at = 0
    while at < batch:
        total += sums[end - at] - sums[first + at]
        at += 1
    weight = batch * (end - first - batch + 1)
    return ((total << 4) + (weight >> 1)) // weight


def _student_percent(count: int, batch: int) -> int:
    """Student's t at 95 %, for the 1.5 (count / batch - 1) degrees of freedom of the batches."""
    tenths = 15 * (count - batch) // batch
    return 196 + 2200 // tenths + 50_000 // (tenths * tenths)


class Window:
    def __init__(self) -> None:
        self._sums = integers(MAX_BLOCKS + 1)
        self._ages = array("H", bytes(2 * MAX_BLOCKS))
        self._level_pa = self._shift = 0
        self.noiseless = False
        self.kept = 0  # blocks that count
        self.span = 0  # blocks from the oldest of them until now
        self.arrival = 0  # blocks since the jet came to this level
        self.absent = 0  # blocks since the newest block that counts
        self.gate_pa = 0  # a block further than this from the level is a slip or a knock
        self.mean_pa = 0
        self.error_pa = 0  # the mean's standard error
        self.scatter_pa = 0  # the half-width of its 95 % interval
        self.drift_pa = 0  # how far the two halves differ

    def select(self, trail: Trail, reach: int) -> None:
        """Choose afresh from the newest `reach` blocks, so that a wrong cut does not last."""
        self.noiseless = trail.repeats >= NOISELESS_BLOCKS
        reach = min(trail.repeats if self.noiseless else trail.blocks, reach)
        kept = self._since_last_step(self._gate(trail, reach))
        self.absent = self._ages[0] if kept else reach
        self.arrival = self._ages[kept - 1] + 1 if kept else 0
        # In heavy noise the last of a gentle approach is too small to cut at, yet moves the mean.
        before_pa = trail.level_at_pa(self.arrival + LEVEL_LAG_BLOCKS)
        if kept > _NOISY_BLOCKS and abs(before_pa - trail.level_pa) < self.gate_pa:
            kept -= min((kept - _NOISY_BLOCKS) // 2, _LONGEST_TRIM)
        self.kept = kept
        self.span = self._ages[kept - 1] + 1 if kept else 0

    def _gate(self, trail: Trail, reach: int) -> int:
        """Fill the sums with the blocks within noise of the level, or within 2 %; count them."""
        self._level_pa = level_pa = trail.level_pa
        gate_pa = max(_GATE_JITTERS * trail.jitter_pa, level_pa // 50)
        self.gate_pa = gate_pa = min(gate_pa, level_pa // 2)
        shift = 0
        while gate_pa >> shift >= _MIDDLE:
            shift += 1
        self._shift = shift
        sums, ages = self._sums, self._ages
        return _gather(trail.ring, trail.newest, reach, level_pa, gate_pa, shift, sums, ages)

    def _since_last_step(self, count: int) -> int:
        """A ramp is cut in half again and again, until what is left of it is lost in the noise."""
        while count > 2:
            newer = _likeliest_step(self._sums, count)
            if not self._is_step(newer, count):
                break
            count = newer
        return count

    def _is_step(self, newer: int, count: int) -> bool:
        """Whether the sides of a cut differ by 0.1 %, and by more than their own noise explains."""
        sums, older = self._sums, count - newer
        step = abs(sums[newer] // newer - (sums[count] - sums[newer]) // older)
        if step << self._shift < self._level_pa // 1000:
            return False
        score = step * step * (4 * newer * older // count) // 4
        noise = (_variance(sums, count, 1) >> 8) - score // count
        large = 4 * step * step > 9 * noise  # over 1.5 standard deviations
        return score > (_LARGE_STEP_SCORE if large else _SMALL_STEP_SCORE) * noise

    def measure(self, wanted_pa: int) -> None:
        """Find the mean and its interval; if that is wider than wanted, look for a ripple."""
        single, pairs = self._error_variance(1), self._error_variance(2)
        # Pairs see 3/4 of ordinary turbulence, and less of slower noise, down to 1/4 here. The
        # slower it is, the more they see beside single blocks: 1.35 times as much, rising to 1.65.
        seen_32nds = min(max(93 - 51 * pairs // (single + 1), 8), 24)
        variance = max(32 * pairs // seen_32nds, self._error_variance(_BATCH))
        self._conclude(_BATCH, variance)
        if self.error_pa > wanted_pa:
            self._cancel_ripple(variance // _RIPPLE_GAIN)

    def _cancel_ripple(self, best_variance: int) -> None:
        """A batch of whole cycles holds no ripple, nor any of its harmonics."""
        best = 0
        batch = _BATCH
        while batch <= _LONGEST_RIPPLE and 4 * batch <= self.kept:
            variance = self._error_variance(batch)
            if variance < best_variance:
                best, best_variance = batch, variance
            batch += 1
        if best:
            self._conclude(best, 2 * best_variance)  # the least of several reads low

    def _error_variance(self, batch: int) -> int:
        """Of the window's mean, by overlapping batch means, in 1/256 count squared."""
        return _variance(self._sums, self.kept, batch) // (self.kept - batch) * batch

    def _conclude(self, batch: int, variance: int) -> None:
        sums, count, half = self._sums, self.kept, self.kept // 2
        mean = _tapered_mean(sums, 0, count, batch)
        drift = _tapered_mean(sums, 0, half, batch) - _tapered_mean(sums, half, count, batch)
        self.mean_pa = min(self._level_pa + self._to_pa(mean - 16 * _MIDDLE), MAX_PA)
        self.error_pa = self._to_pa(root(variance))
        self.drift_pa = self._to_pa(abs(drift))
        # The drift stands for what is slower than any batch.
        self.scatter_pa = self.error_pa * _student_percent(count, batch) // 100 + self.drift_pa // 2

    def spread_pa(self) -> int:
        """The standard deviation of the blocks that count."""
        return self._to_pa(root(_variance(self._sums, self.kept, 1)))

    def _to_pa(self, sixteenths: int) -> int:
        return ((sixteenths << self._shift) + 8) >> 4
