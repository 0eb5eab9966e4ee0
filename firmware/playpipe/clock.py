"""Uptime, and the time of day once a DS3231 or the host has given it."""

from playpipe.core.calendar import civil

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.hardware import Calendar

EARLIEST_S = 1_735_689_600  # 2025-01-01: anything before is a clock that was never set
LATEST_S = 4_102_444_799  # the end of 2099, and of the DS3231's calendar


class Clock:
    def __init__(self, calendar: "Calendar | None") -> None:
        self.uptime_s = 0
        self.part_ms = 0
        self._calendar = calendar
        kept_s = calendar.read() if calendar else None
        self._power_on_s = kept_s if kept_s and kept_s >= EARLIEST_S else None

    def advance(self, elapsed_ms: int) -> None:
        """Counted up from differences, so that the tick counters' wrap never shows."""
        total_ms = self.part_ms + elapsed_ms
        self.uptime_s += total_ms // 1000
        self.part_ms = total_ms % 1000

    def now_s(self) -> int | None:
        return None if self._power_on_s is None else self._power_on_s + self.uptime_s

    def today(self, utc_offset_min: int) -> int | None:
        """The local date, as YYYYMMDD."""
        now_s = self.now_s()
        if now_s is None:
            return None
        year, month, day, _, _, _ = civil(now_s + 60 * utc_offset_min)
        return year * 10_000 + month * 100 + day

    def set(self, time_s: int) -> None:
        if not EARLIEST_S <= time_s <= LATEST_S:
            raise ValueError("the time must lie in the years 2025 to 2099")
        self._power_on_s = time_s - self.uptime_s
        if self._calendar:
            self._calendar.write(time_s)
