"""The requests about what is being measured now."""

from playpipe.core import doubts
from playpipe.core.native import const
from playpipe.store.encoding import encode
from playpipe.store.records import COMMAND

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.link.frames import Body, Request
    from playpipe.link.requests import Requests
    from playpipe.store.records import Reading

_STATES = const(("dry", "settling", "measuring", "steady", "unsteady"))


def answer_read(link: "Requests", _: "Request") -> "Body":
    instrument = link.instrument
    reading = instrument.reading(COMMAND, live=True)
    instrument.stamp(reading)
    body = _reading_body(reading)
    body["meter_pulses"] = instrument.meter.pulses if instrument.meter else None
    return body


def answer_capture(link: "Requests", _: "Request") -> "Body":
    return _reading_body(link.instrument.capture(COMMAND))


def _reading_body(reading: "Reading") -> "Body":
    """The main figures in the clear, and the whole record as the log holds it."""
    return {
        "id": reading.id or None,
        "pitot_pa": reading.pitot_pa,
        "flow_ml_min": reading.flow_ml_min,
        "meter_ml_min": reading.meter_ml_min,
        "measured_cd_ppm": reading.measured_cd_ppm,
        "doubts": doubts.names(reading.doubts),
        "record": encode(reading),
    }


def answer_zero(link: "Requests", _: "Request") -> "Body":
    link.instrument.zero()
    pressures = link.instrument.pressures
    return {"pitot_zero_pa": pressures.pitot.offset_pa, "line_zero_pa": pressures.line.offset_pa}


def answer_pause(link: "Requests", request: "Request") -> "Body":
    link.instrument.pause_capture(request.number("seconds"))
    return {}


def answer_sensors(link: "Requests", _: "Request") -> "Body":
    instrument = link.instrument
    pressures, live, hardware = instrument.pressures, instrument.live(), instrument.hardware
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
        "battery_mv": hardware.battery.read_mv() if hardware.battery else None,
        "meter_pulses": instrument.meter.pulses if instrument.meter else None,
        "buttons": hardware.buttons.held(),
    }
    for name, channel in (("pitot", pressures.pitot), ("line", pressures.line)):
        fitted = name == "pitot" or instrument.settings.line
        body[name + "_pa"] = channel.pa if fitted and not channel.faults else None
        body[name + "_raw_pa"] = channel.raw_pa if fitted else None
        body[name + "_faults"] = doubts.names(channel.faults) if fitted else []
    return body


def answer_diagnose(link: "Requests", _: "Request") -> "Body":
    hardware = link.instrument.hardware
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
