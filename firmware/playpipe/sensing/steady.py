"""Hands-free capture: when a jet has been steady for long enough, and at what pressure.

docs/capture.md gives the reasoning. Only `estimate` allocates.
"""

from playpipe.core import doubts
from playpipe.core.fixed import divide, root
from playpipe.core.native import const
from playpipe.sensing.trail import LEVEL_LAG_BLOCKS, Trail
from playpipe.sensing.window import MAX_BLOCKS, NOISELESS_BLOCKS, Window

DRY = const(0)
SETTLING = const(1)  # wet, but moving
MEASURING = const(2)  # level, but not yet known well enough
STEADY = const(3)
UNSTEADY = const(4)  # wet for a long time without being steady

_WET_PA = const(9650)  # 1.4 psi: over an unzeroed sensor's 1 psi, under a pumper outlet's 2 psi
_DRY_NOISE_PA = const(1200)  # four times the noise of a block from the ESP32's ADC

# Times, in blocks of 100 ms.
_SLIP = const(3)  # the state rides over an absence this long
_OUT = const(8)  # dry for this long: what came before is not averaged
_GONE = const(15)  # dry for this long: the next jet is a new one
_GONE_FROM_WEAK_JET = const(30)
_LEVEL = const(10)  # the fewest that can be called level
_SHORTEST = const(24)  # for a reading
_SHORTEST_IF_SLIP = const(50)
_APPROACH = const(25)  # the valve's speed is taken over this long
_LONG = const(150)  # level for this long, it no longer matters how the jet got there
_PATIENCE = const(100)  # before a jet is called unsteady; and its mean is then taken over as long
_GLANCE = const(5)  # what OK saves from a jet that has only just changed
_SMOOTHING = const(8)

# A valve has stopped when the move that it would have made by now is this many times the window's
# standard error, and its drift. One that goes on moving makes about 2 drifts.
_ERRORS_AFTER_STEP = const(17)
_ERRORS_AFTER_RAMP = const(26)
_DRIFTS = const(7)

_NEW_LEVEL_PERCENT = const(3)  # 5 standard errors of the difference between two readings
_GLANCE_SPREADS = const(40)  # a ramp moves about 15 of its spreads in the time looked back


class Estimate:
    def __init__(
        self, pitot_pa: int, spread_pa: int, scatter_pa: int, blocks: int, doubts: int
    ) -> None:
        self.pitot_pa = pitot_pa
        self.spread_pa = spread_pa  # the standard deviation of the blocks
        self.scatter_pa = scatter_pa  # the half-width of the mean's 95 % interval
        self.blocks = blocks
        self.doubts = doubts


class Steadiness:
    def __init__(self) -> None:
        self.spell = 0  # rises once for each new steady level
        self._trail = Trail()
        self._window = Window()
        self.reset()

    def reset(self) -> None:
        """Forget the jet."""
        self.shown_pa = 0
        self._smoothed = 0
        self._dry = _GONE_FROM_WEAK_JET  # blocks in a row
        self._waited = 0  # blocks since the jet was last steady
        self._held_pa = 0  # the level of the present spell
        self._reach = 0  # blocks that may be averaged: none from before the present spell
        self._slipped = False
        self._trail.clear()
        self._go_dry()

    def _go_dry(self) -> None:
        self.state = DRY
        self.progress_percent = 0
        self.window_blocks = 0
        self._rest = 0  # blocks until the window is next chosen

    def add(self, pitot_pa: int) -> None:
        """Take the mean pressure of one block."""
        self._show(pitot_pa)
        if pitot_pa >= _WET_PA:
            self._dry = 0
        elif self._dry < _GONE_FROM_WEAK_JET:
            self._dry += 1
        if self._dry >= _OUT:
            self._stay_dry(pitot_pa)
            return
        self._trail.add(pitot_pa)
        self._reach = min(self._reach + 1, MAX_BLOCKS)
        self._waited = min(self._waited + 1, _PATIENCE)
        if self._dry > _SLIP:
            self._go_dry()
        elif self._rest and abs(pitot_pa - self._trail.level_pa) <= self._window.gate_pa:
            self._rest -= 1
            self.window_blocks = min(self.window_blocks + 1, MAX_BLOCKS)
        else:
            self._judge()

    def _stay_dry(self, pitot_pa: int) -> None:
        if self._dry == _OUT:
            self._trail.clear()
        # A slip takes a weak jet under the wet threshold too, but leaves part of its pressure.
        if self._dry >= (_GONE_FROM_WEAK_JET if 5 * pitot_pa > self._held_pa > 0 else _GONE):
            self._held_pa = self._waited = 0
            self._slipped = False

    def _show(self, pitot_pa: int) -> None:
        """Average up to 0.8 s, but start afresh from any change that noise does not explain."""
        change = pitot_pa - self.shown_pa
        noise_pa = _DRY_NOISE_PA if self.state == DRY else 5 * self._trail.jitter_pa
        jumped = abs(change) > min(noise_pa, max(pitot_pa // 10, _DRY_NOISE_PA))
        # The block that jumps may hold only part of the step, so the average starts with the next.
        self._smoothed = 0 if jumped else min(self._smoothed + 1, _SMOOTHING)
        blocks = max(self._smoothed, 1)
        # Rounding away from the old value lets a constant pressure be shown exactly.
        self.shown_pa += -(-change // blocks) if change > 0 else change // blocks

    def _judge(self) -> None:
        level = self._survey()
        percent = self._readiness_percent() if level else 0
        if percent == 100 and not self._is_held_level():
            self.spell += 1
            self._held_pa, self._reach = self._window.mean_pa, self._window.arrival
        if percent == 100 or (level and self._is_holding()):
            self.state, percent, self._waited = STEADY, 100, 0
        elif self._waited == _PATIENCE and percent < 50:
            self.state = UNSTEADY
        else:
            self.state = MEASURING if level else SETTLING
        self.progress_percent = percent

    def _survey(self) -> bool:
        """Choose and measure the window; return whether the jet is at a level now."""
        window = self._window
        window.select(self._trail, self._reach)
        self.window_blocks = window.span
        self._rest = window.span // 100  # one more block tells little about a long window
        if window.kept < _LEVEL or window.absent > _SLIP:
            return False
        window.measure(self._wanted_pa())
        if window.span - window.kept > window.absent + 1:
            self._slipped = True
        return window.mean_pa >= _WET_PA

    def _is_held_level(self) -> bool:
        return 100 * abs(self._window.mean_pa - self._held_pa) <= _NEW_LEVEL_PERCENT * self._held_pa

    def _wanted_pa(self) -> int:
        """The standard error to accept: 0.38 % of the pressure, easing to 0.44 % around 9 s.

        The flow's is half that. The easing keeps a rough jet from stopping early on a lucky lull.
        """
        eased = min(max(self._window.kept - 84, 0), 15)
        return self._trail.level_pa // 100 * (380 + 4 * eased) // 1000

    def _is_holding(self) -> bool:
        """A steady jet stays so on easier terms than it became so, or the state would flicker."""
        window = self._window
        if self.state != STEADY or not self._is_held_level():
            return False
        return window.kept >= NOISELESS_BLOCKS and window.error_pa <= 2 * self._wanted_pa()

    def _readiness_percent(self) -> int:
        """100 when every condition for a reading is met; else how near the furthest one is."""
        window = self._window
        # An interval narrows as the root of the time, so the square of this share is the progress.
        sureness = min(100 * self._wanted_pa() // (window.error_pa + 1), 100)
        length = 100 * min(window.span, window.kept + _SLIP + 1) // self._shortest()
        percent = min(length, sureness * sureness // 100, self._arrival_percent())
        drifting = window.drift_pa > 4 * window.error_pa + window.mean_pa // 1000
        if 5 * window.kept < 3 * window.span:  # the crests of a surge, not a jet with slips
            return min(percent, 40)
        return min(percent, 90) if drifting or window.absent else percent

    def _shortest(self) -> int:
        if self._window.noiseless:
            return NOISELESS_BLOCKS
        return _SHORTEST_IF_SLIP if self._may_be_slip() else _SHORTEST

    def _may_be_slip(self) -> bool:
        """It fell faster than a valve shuts, or it fell far in a jet that has slipped before."""
        trail, mean_pa, arrival = self._trail, self._window.mean_pa, self._window.arrival
        if trail.block_at_pa(arrival + 1) > 2 * mean_pa:
            return True
        return self._slipped and 2 * trail.level_at_pa(arrival) > 3 * mean_pa

    def _arrival_percent(self) -> int:
        """100 once the window would show the valve, were it still moving as on the way here."""
        trail, window = self._trail, self._window
        if window.noiseless:
            return 100
        age = window.arrival + LEVEL_LAG_BLOCKS
        before_pa = trail.level_at_pa(age)
        moved_pa = abs(trail.level_at_pa(max(age - _APPROACH, 0)) - before_pa)
        would_move_pa = (moved_pa - trail.jitter_pa // 2) // _APPROACH * min(window.span, _LONG)
        hidden_pa = _ERRORS_AFTER_STEP * window.error_pa
        if abs(trail.level_at_pa(age + 2 * _APPROACH) - before_pa) > 3 * trail.jitter_pa // 2:
            # A long ramp has many chances of a stretch that looks both level and quiet.
            usual_error_pa = 3 * trail.jitter_pa // root(4 * window.kept)
            hidden_pa = _ERRORS_AFTER_RAMP * max(window.error_pa, usual_error_pa)
        hidden_pa += _DRIFTS * window.drift_pa
        return max(would_move_pa // (hidden_pa // 100 + 1), 100 * window.arrival // _LONG)

    def estimate(self) -> Estimate:
        """The best figure there is now, with the reasons to doubt it."""
        if self.state == DRY:
            return Estimate(self.shown_pa, 0, 0, 1, doubts.NO_JET)
        if self.state == UNSTEADY:
            return self._plain_estimate(_PATIENCE)
        if self.state == SETTLING:
            return self._glance()
        window, reasons = self._window, 0
        if self.state == MEASURING:
            reasons = doubts.BRIEF if self._is_quiet() else doubts.UNSTEADY
        spread_pa = window.spread_pa()
        return Estimate(window.mean_pa, spread_pa, window.scatter_pa, self.window_blocks, reasons)

    def _is_quiet(self) -> bool:
        """It came to this level at once, and would be steady given time."""
        window = self._window
        if self._waited >= min(window.arrival + _APPROACH, _PATIENCE) or self._may_be_slip():
            return False
        return window.error_pa <= window.mean_pa // 100 and self._arrival_percent() >= 100

    def _glance(self) -> Estimate:
        """The last half second, which is merely brief if it is quiet beside the step to it."""
        estimate = self._plain_estimate(_GLANCE)
        step_pa = estimate.pitot_pa - self._trail.level_at_pa(_LEVEL + _GLANCE)
        may_be_slip = -step_pa > (0 if self._slipped else estimate.pitot_pa)
        prompt = estimate.blocks == _GLANCE and self._waited <= _APPROACH
        if prompt and not may_be_slip and abs(step_pa) > _GLANCE_SPREADS * estimate.spread_pa:
            estimate.doubts = doubts.BRIEF
        return estimate

    def _plain_estimate(self, most_blocks: int) -> Estimate:
        """Every block counts. Averaging pins no moving jet down, so the interval is its swing."""
        count = min(self._trail.blocks, most_blocks)
        blocks_pa = [self._trail.block_at_pa(age) for age in range(count)]
        mean_pa = divide(sum(blocks_pa), count)
        spread_pa = root(sum((pa - mean_pa) ** 2 for pa in blocks_pa) // count)
        return Estimate(mean_pa, spread_pa, 2 * spread_pa, count, doubts.UNSTEADY)
