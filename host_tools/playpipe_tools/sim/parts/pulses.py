"""A simulated pulse meter in the line, and the hardware counter that it is wired to."""

from playpipe.core.ticks import MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe_tools.sim.parts.world import World

_PER_UL = 60_000  # mL/min times microseconds


class Pulses:
    def __init__(self, world: "World") -> None:
        self.ul_per_pulse = 0  # the fitted meter's true factor; 0 is no meter
        self.total = 0
        self.debounce_us = 0  # as the firmware asked; these pulses are clean
        self._world = world
        self._at_us = world.now_us
        self._passed = 0  # since the last pulse

    def advance(self) -> None:
        """Let the present flow run up to the present time. Call it before changing the flow."""
        world = self._world
        pulse = self.ul_per_pulse * _PER_UL
        if pulse:
            self._passed += int(world.meter_ml_min) * (world.now_us - self._at_us)
            if self._passed >= pulse:
                self.total += self._passed // pulse
                self._passed %= pulse
        self._at_us = world.now_us

    def count(self) -> int:
        self.advance()
        return self.total & MASK

    def set_debounce(self, debounce_us: int) -> None:
        self.debounce_us = debounce_us
