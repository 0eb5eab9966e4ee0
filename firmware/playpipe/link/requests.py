"""What each request does. None of them can name a file or run code."""

from binascii import a2b_base64, b2a_base64

from playpipe import VERSION
from playpipe.core import doubts
from playpipe.link.frames import PROTOCOL_VERSION, Request, whole_number
from playpipe.store import settings as known_settings
from playpipe.store.encoding import encode
from playpipe.store.errors import NewerFormat, StoreError, StoreFull
from playpipe.store.records import COMMAND

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any, TypeAlias

    from playpipe.hardware import Hardware
    from playpipe.instrument import Instrument
    from playpipe.link.upload import Upload
    from playpipe.store.log import Log
    from playpipe.store.records import Reading

    Body: TypeAlias = dict[str, Any]

_FETCH_BYTES = 1536
_STATES = ("dry", "settling", "measuring", "steady", "unsteady")


class Requests:
    def __init__(self, instrument: "Instrument", hardware: "Hardware") -> None:
        self._instrument = instrument
        self._hardware = hardware
        self._upload: Upload | None = None
        self._last_line: bytes | None = None
        self._last_reply = b""
        # verb: (handler, the arguments that it takes; None for any)
        self._verbs: dict[str, tuple[Callable[[Request], Body], str | None]] = {
            "info": (self._info, ""),
            "read": (self._read, ""),
            "capture": (self._capture, ""),
            "zero": (self._zero, ""),
            "pause": (self._pause, "seconds"),
            "settings": (self._settings, ""),
            "set": (self._set, None),
            "time": (self._time, "unix offset_min"),
            "sensors": (self._sensors, ""),
            "diagnose": (self._diagnose, ""),
            "calibration": (self._calibration, ""),
            "jobs": (self._jobs, "first"),
            "segments": (self._segments, ""),
            "fetch": (self._fetch, "segment offset"),
            "exported": (self._exported, "id"),
            "erase": (self._erase, "force"),
            "upload": (self._begin_upload, "what bytes crc"),
            "part": (self._part, "offset data"),
            "commit": (self._commit, ""),
        }

    def answer(self, line: bytes | None) -> "Iterator[bytes]":
        request = Request(line)
        if request.verb in ("ok", "error"):
            return  # our own reply, echoed by the host's terminal driver: answering would loop
        if request.verb in ("help", "log") and not request.problem:
            yield from self._list(request)
            return
        # A program whose reply was lost sends the same line again: it must not be done twice.
        if not (request.tag and line == self._last_line):
            reply = self._reply(request)
            if request.garbled:
                yield reply
                return
            self._last_line, self._last_reply = line, reply
        yield self._last_reply

    def _reply(self, request: Request) -> bytes:
        if request.problem:
            return request.refusal("garbled" if request.garbled else "invalid", request.problem)
        if request.verb not in self._verbs:
            return request.refusal("unknown", "no such request: type help")
        handler, known = self._verbs[request.verb]
        try:
            _check_arguments(request, known)
            return request.reply("ok", handler(request))
        except ValueError as error:
            # Without arguments to blame, it is the gauge's state that is in the way.
            return request.refusal("invalid" if request.arguments else "refused", str(error))
        except StoreError as error:
            codes = {StoreFull: "full", NewerFormat: "newer"}
            return request.refusal(codes.get(type(error), "flash"), str(error))

    def _list(self, request: Request) -> "Iterator[bytes]":
        from binascii import crc32

        from playpipe.link.terminal import help_lines, log_lines

        count = crc = 0
        try:
            _check_arguments(request, "after")
            after_id = request.number("after", 0)
            log = self._instrument.log
            for line in log_lines(log, after_id) if request.verb == "log" else help_lines():
                data = line.encode() + b"\r\n" if line else b""
                count, crc = count + bool(line), crc32(data, crc)
                yield data
        except (ValueError, StoreError) as error:
            yield request.refusal("invalid", str(error))
        else:
            yield request.reply("ok", {"lines": count, "crc": crc})

    def _info(self, _: Request) -> "Body":
        from playpipe.store.crashes import Crashes

        instrument, chip, log = self._instrument, self._hardware.chip, self._instrument.log
        calibration = instrument.pressures.calibration
        return {
            "protocol": PROTOCOL_VERSION,
            "serial": chip.serial_number,
            "firmware": VERSION,
            "board": self._hardware.board["name"],
            "simulated": chip.simulated,
            "readings": log.readings,
            "tests": log.tests,
            "room": log.room,
            "last_id": log.next_id - 1,
            "exported_id": log.exported_id,
            "all_exported": _all_exported(log),
            "time_s": instrument.clock.now_s(),
            "uptime_s": instrument.clock.uptime_s,
            "heap_free_bytes": chip.heap_free_bytes(),
            "calibration_date": _iso_date(calibration.date) if calibration else None,
            "warnings": doubts.names(instrument.cautions(None, None)) + instrument.troubles,
            "crashes": Crashes(chip.files).entries(),
        }

    def _read(self, _: Request) -> "Body":
        instrument = self._instrument
        reading = instrument.reading(COMMAND, live=True)
        instrument.stamp(reading)
        body = _reading_body(reading)
        body["meter_pulses"] = instrument.meter.pulses if instrument.meter else None
        return body

    def _capture(self, _: Request) -> "Body":
        return _reading_body(self._instrument.capture(COMMAND))

    def _zero(self, _: Request) -> "Body":
        self._instrument.zero()
        settings = self._instrument.settings
        return {"pitot_zero_pa": settings.pitot_zero_pa, "line_zero_pa": settings.line_zero_pa}

    def _pause(self, request: Request) -> "Body":
        self._instrument.pause_capture(request.number("seconds"))
        return {}

    def _settings(self, _: Request) -> "Body":
        return {name: self._instrument.settings.stored_form(name) for name in known_settings.NAMES}

    def _set(self, request: Request) -> "Body":
        changes: Body = {}
        for name, text in request.arguments.items():
            number = whole_number(text)
            changes[name] = text if number is None else number
        self._instrument.settings.change(changes)
        return changes

    def _time(self, request: Request) -> "Body":
        offset_min = request.number("offset_min", self._instrument.settings.utc_offset_min)
        self._instrument.set_time(request.number("unix"), offset_min)
        return {"time_s": self._instrument.clock.now_s()}

    def _sensors(self, _: Request) -> "Body":
        instrument, battery = self._instrument, self._hardware.battery
        pressures, live = instrument.pressures, instrument.live()
        body = {
            "uptime_ms": instrument.clock.uptime_s * 1000 + instrument.clock.part_ms,
            "state": _STATES[instrument.steadiness.state],
            "progress_percent": instrument.steadiness.progress_percent,
            "shown_pa": live.pitot_pa,
            "flow_ml_min": live.flow_ml_min,
            "meter_ml_min": live.meter_ml_min,
            "measured_cd_ppm": live.measured_cd_ppm,
            "doubts": doubts.names(live.doubts),
            "last_id": instrument.log.next_id - 1,
            "supply_mv": pressures.supply_mv,
            "battery_mv": battery.read_mv() if battery else None,
            "meter_pulses": instrument.meter.pulses if instrument.meter else None,
            "buttons": self._hardware.buttons.held(),
        }
        for name, channel in (("pitot", pressures.pitot), ("line", pressures.line)):
            fitted = name == "pitot" or instrument.settings.line
            known = fitted and not channel.faults
            body[name + "_pa"] = channel.pa if known else None
            body[name + "_raw_pa"] = channel.raw_pa if fitted else None
            body[name + "_faults"] = doubts.names(channel.faults) if fitted else []
        return body

    def _diagnose(self, _: Request) -> "Body":
        hardware = self._hardware
        clock_set = bool(hardware.calendar and hardware.calendar.read())
        return {
            "runtime": hardware.chip.runtime,
            "board": hardware.board,
            "oled": hardware.display.present,
            "clock": clock_set,
            "clock_fitted": bool(hardware.calendar and hardware.calendar.present),
            "counter": hardware.counter is not None,
            "free_flash_bytes": hardware.chip.files.space()[0],
        }

    def _calibration(self, _: Request) -> "Body":
        calibration = self._instrument.calibration
        return {"calibration": calibration.stored if calibration else None}

    def _jobs(self, request: Request) -> "Body":
        jobs, first = self._instrument.jobs, max(0, request.number("first", 0))
        some = [jobs.get(index) for index in range(first, min(len(jobs), first + 8))]
        rows = [job and [job.name, job.address, job.latitude_e6, job.longitude_e6] for job in some]
        return {"count": len(jobs), "jobs": rows}

    def _segments(self, _: Request) -> "Body":
        log = self._instrument.log
        return {"segments": log.segments(), "first_id": log.first_id, "last_id": log.next_id - 1}

    def _fetch(self, request: Request) -> "Body":
        segment, offset = request.number("segment"), request.number("offset")
        if not (0 <= offset < 1 << 24 and 0 <= segment < 1 << 30):
            raise ValueError("no such place in the log")
        return {"data": _base64(self._instrument.log.read_segment(segment, offset, _FETCH_BYTES))}

    def _exported(self, request: Request) -> "Body":
        log = self._instrument.log
        log.mark_exported(request.number("id"))
        return {"exported_id": log.exported_id}

    def _erase(self, request: Request) -> "Body":
        log = self._instrument.log
        if not (_all_exported(log) or request.number("force", 0)):
            raise ValueError("some records have not been exported: export them, or add force=1")
        readings = log.readings
        log.erase()
        return {"erased_readings": readings}

    def _begin_upload(self, request: Request) -> "Body":
        from playpipe.link.upload import Upload

        self._upload = None
        self._upload = Upload(
            self._instrument, request.text("what"), request.number("bytes"), request.number("crc")
        )
        return {}

    def _part(self, request: Request) -> "Body":
        self._started().add(request.number("offset"), a2b_base64(request.text("data").encode()))
        return {}

    def _commit(self, _: Request) -> "Body":
        upload, self._upload = self._started(), None
        upload.commit()
        return {}

    def _started(self) -> "Upload":
        if self._upload is None:
            raise ValueError("no upload has been started")
        return self._upload


def _check_arguments(request: Request, known: str | None) -> None:
    for name in request.arguments:
        if known is not None and name not in known.split():
            raise ValueError(f"{request.verb} does not take {name}=")


def _reading_body(reading: "Reading") -> "Body":
    """The main figures in the clear, and the whole record as the log holds it."""
    return {
        "id": reading.id or None,
        "pitot_pa": reading.pitot_pa,
        "flow_ml_min": reading.flow_ml_min,
        "meter_ml_min": reading.meter_ml_min,
        "measured_cd_ppm": reading.measured_cd_ppm,
        "doubts": doubts.names(reading.doubts),
        "record": _base64(encode(reading)),
    }


def _all_exported(log: "Log") -> bool:
    return max(log.exported_id + 1, log.first_id) >= log.next_id


def _iso_date(yyyymmdd: int) -> str:
    return f"{yyyymmdd // 10_000}-{yyyymmdd // 100 % 100:02d}-{yyyymmdd % 100:02d}"


def _base64(data: bytes) -> str:
    return b2a_base64(data).decode().strip()
