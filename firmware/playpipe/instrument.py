"""The gauge without its screen and port: it measures, and it saves what it measured."""

from playpipe import VERSION
from playpipe.clock import Clock
from playpipe.core import doubts
from playpipe.core.discharge import measured_cd_ppm
from playpipe.core.fixed import PPM
from playpipe.core.native import const
from playpipe.sensing.meter import Meter
from playpipe.sensing.pressures import Pressures
from playpipe.sensing.steady import DRY, MEASURING, STEADY, Steadiness
from playpipe.store.document import LOST, NEWER, RECOVERED, Document
from playpipe.store.errors import StoreError
from playpipe.store.log import Log
from playpipe.store.records import AUTO
from playpipe.store.settings import Settings, checked

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from playpipe.hardware import Hardware
    from playpipe.sensing.calibration import Calibration
    from playpipe.sensing.recent import Recent
    from playpipe.store.jobs import Jobs
    from playpipe.store.records import Reading, Record

_METER_WAIT_BLOCKS = const(300)  # three pulses at the slowest rate, 0.1 Hz
_LIVE_LINE_BLOCKS = const(3)
_LONGEST_PAUSE_S = const(3600)


class Live:
    """What the screen shows. None is "not known"."""

    def __init__(self) -> None:
        self.pitot_pa: int | None = None
        self.flow_ml_min: int | None = None
        self.line_pa: int | None = None
        self.meter_ml_min: int | None = None
        self.measured_cd_ppm: int | None = None
        self.doubts = 0


class Instrument:
    def __init__(self, hardware: "Hardware") -> None:
        chip = hardware.chip
        self.hardware = hardware
        self.files = chip.files
        self.serial_number = chip.serial_number
        self.clock = Clock(hardware.calendar)
        self.settings = Settings(Document(self.files, "settings"))
        self.log = Log(self.files)
        self.pressures = Pressures(hardware.converter, hardware.board)
        self.steadiness = Steadiness()
        self._line: Recent | None = None
        self.meter = Meter(hardware.counter) if hardware.counter else None

        self.hands_free: bool | None = None  # a screen may overrule the `auto` setting
        self.on_saved: Callable[[Reading], None] | None = None
        self.on_refused: Callable[[StoreError], None] | None = None

        self._calibration_document = Document(self.files, "calibration")
        stored = self._calibration_document.load(_calibration)
        self.calibration = _calibration(stored) if stored else None
        # What went wrong before this power-on: `info` lists it, and the screen shows each once.
        self.troubles = _trouble("settings", self.settings.document)
        self.troubles += _trouble("calibration", self._calibration_document)
        self.troubles += ["log_newer"] if self.log.newer else []
        self.notices = self.troubles[:]

        self._power_on = self.log.next_id
        self._jobs: Jobs | None = None
        self._taken_spell = -1
        self._unsaved: Reading | None = None  # of a steady spell, while a slow meter is awaited
        self._meter_wait_blocks = 0
        self._paused_until_s = 0
        self._used_l = self._used_ul = 0
        self._configure()

    def _configure(self) -> None:
        """Put the settings and the calibration in force."""
        settings, counter = self.settings, self.hardware.counter
        self._revision = settings.revision
        self.pressures.configure(settings, self.calibration)
        if counter:
            counter.set_debounce(settings.debounce_us)
        self._timed_meter = self.meter if settings.meter_ul_per_pulse else None
        if not settings.line:
            self._line = None
        elif not self._line:
            from playpipe.sensing.recent import Recent

            self._line = Recent()
        self._standing_doubts_at_s = -1

    def sample(self) -> None:
        self.hardware.converter.sample()
        if self._timed_meter:
            self._timed_meter.sample(self.hardware.chip.ticks_us())

    def end_block(self, elapsed_ms: int) -> None:
        self.clock.advance(elapsed_ms)
        if self._revision != self.settings.revision:
            self._configure()
        if self.meter:
            self.meter.end_block(self.hardware.chip.ticks_us(), elapsed_ms)
        self.pressures.update()
        pitot, line = self.pressures.pitot, self.pressures.line
        if self._line and line.faults:
            self._line.clear()
        elif self._line:
            self._line.add(line.pa)
        if pitot.faults:
            self.steadiness.reset()
        else:
            self.steadiness.add(pitot.pa)
            if self.wet:
                self._count_water(self.settings.outlet.flow_ml_min(pitot.pa), elapsed_ms)
        self._capture_hands_free()

    def _count_water(self, flow_ml_min: int, elapsed_ms: int) -> None:
        used_ul = self._used_ul + flow_ml_min // 60 * elapsed_ms
        self._used_l += used_ul // 1_000_000
        self._used_ul = used_ul % 1_000_000

    def _capture_hands_free(self) -> None:
        """Save each steady spell once: as soon as it is steady, and a slow meter has been read."""
        steadiness = self.steadiness
        steady = steadiness.state == STEADY
        if self.clock.uptime_s < self._paused_until_s:
            self._unsaved = None
            self._taken_spell = steadiness.spell
        elif not (self.settings.auto if self.hands_free is None else self.hands_free):
            self._unsaved = None
        elif steady and steadiness.spell != self._taken_spell and not self._unsaved:
            self._taken_spell, self._meter_wait_blocks = steadiness.spell, _METER_WAIT_BLOCKS
            self._unsaved = self.reading(AUTO)
        if not self._unsaved:
            return
        if self._timed_meter and self._unsaved.meter_ml_min is None:
            self._meter_wait_blocks -= 1
            if steady and steadiness.spell == self._taken_spell and self._meter_wait_blocks:
                if self.metered_ml_min(steadiness.window_blocks) is None:
                    return
                self._unsaved = self.reading(AUTO)
        reading, self._unsaved = self._unsaved, None
        try:
            self._save_reading(reading)
        except StoreError as error:
            if self.on_refused:
                self.on_refused(error)

    def pause_capture(self, seconds: int) -> None:
        """Keep a calibration's pressures out of the log. It lapses, in case the host has gone."""
        if not 0 <= seconds <= _LONGEST_PAUSE_S:
            raise ValueError(f"a pause may last {_LONGEST_PAUSE_S} s at most")
        self._paused_until_s = self.clock.uptime_s + seconds

    def rearm(self) -> None:
        """Let the present steady spell be saved again."""
        self._taken_spell = -1

    def capture(self, trigger: int, blocks: int = 0) -> "Reading":
        """Save the present values, steady or not. They are in flash when this returns."""
        reading = self.reading(trigger, blocks)
        self._save_reading(reading)
        if self.steadiness.state == STEADY:
            self._taken_spell, self._unsaved = self.steadiness.spell, None
        return reading

    def _save_reading(self, reading: "Reading") -> None:
        self.save(reading)
        if self.on_saved:
            self.on_saved(reading)

    def reading(self, trigger: int, blocks: int = 0, live: bool = False) -> "Reading":
        """The meter and the line pressure are taken over the pitot's window, or else over `blocks`.

        If that is too short to read the meter, a `live` reading takes the rate on the screen.
        """
        from playpipe.reading import make_reading  # not needed for the first frame

        estimate = None if self.pressures.pitot.faults else self.steadiness.estimate()
        blocks = blocks or max(1, estimate.blocks if estimate else 0)
        meter_ml_min = self.metered_ml_min(blocks)
        if live and meter_ml_min is None:
            meter_ml_min = self.live().meter_ml_min
        return make_reading(self, trigger, estimate, meter_ml_min, self.line_pa(blocks))

    def metered_ml_min(self, blocks: int) -> int | None:
        meter = self._timed_meter
        return meter.window_ml_min(blocks, self.settings.meter_ul_per_pulse) if meter else None

    def stamp(self, record: "Record") -> None:
        record.time_s = self.clock.now_s()
        record.utc_offset_min = self.settings.utc_offset_min
        record.power_on = self._power_on
        record.uptime_s = self.clock.uptime_s
        record.firmware = VERSION
        if record.time_s is None:
            record.doubts |= doubts.CLOCK_UNSET
        if self.hardware.chip.simulated:
            record.doubts |= doubts.SIMULATED

    def save(self, record: "Record") -> None:
        self.stamp(record)
        self.log.append(record)

    def live(self) -> Live:
        live, settings = Live(), self.settings
        live.line_pa = self.line_pa(_LIVE_LINE_BLOCKS)
        if self._timed_meter:
            live.meter_ml_min = self._timed_meter.live_ml_min(settings.meter_ul_per_pulse)
        if not self.pressures.pitot.faults:
            live.pitot_pa = self.steadiness.shown_pa
            live.flow_ml_min = settings.outlet.flow_ml_min(live.pitot_pa) if self.wet else 0
            if live.meter_ml_min and self.steadiness.state in (MEASURING, STEADY):
                live.measured_cd_ppm = measured_cd_ppm(
                    settings.outlet, live.pitot_pa, live.meter_ml_min
                )
        jet_pa = live.pitot_pa if self.wet else None
        live.doubts = self.pressures.pitot.faults | self.cautions(jet_pa, live.measured_cd_ppm)
        return live

    def line_pa(self, blocks: int) -> int | None:
        """The line transducer's mean over the last `blocks`."""
        return self._line.mean(blocks) if self._line else None

    def cautions(self, jet_pa: int | None, cd_ppm: int | None) -> int:
        """The doubts that leave a figure standing."""
        settings = self.settings
        cautions = self._calibration_doubts()
        if jet_pa is not None and settings.outlet.is_low(jet_pa, settings.low_pitot_pa):
            cautions |= doubts.LOW_PITOT
        if cd_ppm is not None and cd_ppm > PPM:
            cautions |= doubts.IMPOSSIBLE_CD
        if settings.line and self.pressures.line.faults:
            cautions |= doubts.LINE_FAULT
        return cautions

    def _calibration_doubts(self) -> int:
        """Worked out once a minute, since a date costs big integers."""
        minute_s = self.clock.uptime_s // 60 * 60
        if minute_s != self._standing_doubts_at_s:
            self._standing_doubts_at_s = minute_s
            self._standing_doubts = doubts.UNCALIBRATED
            if self.pressures.calibration:  # not one for another transducer
                today = self.clock.today(self.settings.utc_offset_min)
                self._standing_doubts = self.pressures.calibration.doubts(
                    today, self.settings.calibration_months
                )
        return self._standing_doubts

    @property
    def wet(self) -> bool:
        return self.steadiness.state != DRY

    @property
    def used_ml(self) -> int:
        """Since power-on. A meter sees all of the water; the pitot only while it is in the jet."""
        if self._timed_meter:
            return self._timed_meter.pulses * self.settings.meter_ul_per_pulse // 1000
        return self._used_l * 1000 + self._used_ul // 1000

    @property
    def battery_percent(self) -> int | None:
        if not self.hardware.battery:
            return None
        cell = self.hardware.board["battery"]
        charge_mv: int = self.hardware.battery.read_mv() - cell["empty_mv"]
        span_mv: int = cell["full_mv"] - cell["empty_mv"]
        return max(0, min(100, 100 * charge_mv // span_mv))

    @property
    def jobs(self) -> "Jobs":
        if self._jobs is None:
            from playpipe.store.jobs import Jobs

            self._jobs = Jobs(self.files)
        return self._jobs

    def zero(self) -> None:
        """Take the present pitot pressure as zero, and the line's too if it is open to the air."""
        zeros = self.pressures.pitot.zero_changes()
        if self.settings.line:
            try:
                zeros.update(self.pressures.line.zero_changes())
            except ValueError:
                pass  # it is on the main already, and keeps the zero that it has
        self.settings.change(zeros)
        self._remeasure()

    def calibrate(self, stored: "dict[str, Any]") -> None:
        calibration = _calibration(stored)
        self._calibration_document.save(stored)
        self.calibration = calibration
        self._remeasure()

    def _remeasure(self) -> None:
        """Pressures from before and after a correction must not be averaged together."""
        self._configure()
        self.steadiness.reset()

    def set_time(self, time_s: int, utc_offset_min: int) -> None:
        zone = {"utc_offset_min": utc_offset_min}
        moved = utc_offset_min != self.settings.utc_offset_min
        if moved:
            checked(zone)  # before the clock is touched
        undated = self.clock.now_s() is None and self.log.next_id > self._power_on
        self.clock.set(time_s)
        self._standing_doubts_at_s = -1
        try:
            if moved:
                self.settings.change(zone)
            if undated:
                from playpipe.store.results import ClockSet

                self.save(ClockSet())  # lets the host date what was saved since power-on
        except StoreError:
            pass  # a full gauge must still answer the host, which has come to empty it


def _calibration(stored: "dict[str, Any]") -> "Calibration":
    from playpipe.sensing.calibration import Calibration

    return Calibration(stored)


def _trouble(name: str, document: Document) -> list[str]:
    trouble = {RECOVERED: "_recovered", LOST: "_lost", NEWER: "_newer"}.get(document.state)
    return [name + trouble] if trouble else []
