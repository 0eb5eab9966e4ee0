"""A simulated DS3231, register by register."""

from playpipe.core.calendar import civil, unix_s

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe_tools.sim.parts.world import World

_REGISTERS = 0x13
_STATUS, _HAS_STOPPED = 0x0F, 0x80
_YEAR_2000_S = 946_684_800


class Rtc:
    """It is optional, so it is not fitted until `present` is set."""

    def __init__(self, world: "World") -> None:
        self.present = False
        self._world = world
        self._pointer = 0
        self.lose_battery()

    def lose_battery(self) -> None:
        self._registers = bytearray(_REGISTERS)
        self._registers[_STATUS] = _HAS_STOPPED
        self._set_s, self._set_at_us = _YEAR_2000_S, self._world.now_us

    def write(self, data: bytes) -> None:
        self._latch()
        self._pointer = data[0]
        for byte in data[1:]:
            self._registers[self._step()] = byte
        if data[0] < 7 and len(data) > 1:
            second, minute, hour, _, day, month, year = [
                int(f"{byte:x}") for byte in self._registers[:7]
            ]
            self._set_s = unix_s(2000 + year, month, day, hour, minute, second)
            self._set_at_us = self._world.now_us

    def read(self, count: int) -> bytes:
        self._latch()
        return bytes([self._registers[self._step()] for _ in range(count)])

    def _step(self) -> int:
        at = self._pointer
        self._pointer = (at + 1) % _REGISTERS
        return at

    def _latch(self) -> None:
        now_s = self._set_s + (self._world.now_us - self._set_at_us) // 1_000_000
        year, month, day, hour, minute, second = civil(now_s)
        fields = (second, minute, hour, self._registers[3], day, month, year % 100)
        self._registers[:7] = bytes([int(str(field), 16) for field in fields])
