"""The two requests that open every connection."""

from playpipe import VERSION
from playpipe.core import doubts
from playpipe.link.frames import PROTOCOL_VERSION
from playpipe.store.crashes import Crashes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.link.frames import Body, Request
    from playpipe.link.requests import Requests


def answer_info(link: "Requests", _: "Request") -> "Body":
    instrument = link.instrument
    chip, log = instrument.hardware.chip, instrument.log
    calibration, calibrated = instrument.pressures.calibration, None
    if calibration:
        date = str(calibration.date)
        calibrated = f"{date[:4]}-{date[4:6]}-{date[6:]}"
    return {
        "heap_free_bytes": chip.heap_free_bytes(),
        "protocol": PROTOCOL_VERSION,
        "serial": chip.serial_number,
        "firmware": VERSION,
        "board": instrument.hardware.board["name"],
        "simulated": chip.simulated,
        "readings": log.readings,
        "tests": log.tests,
        "room": log.room,
        "last_id": log.next_id - 1,
        "exported_id": log.exported_id,
        "all_exported": log.all_exported,
        "time_s": instrument.clock.now_s(),
        "uptime_s": instrument.clock.uptime_s,
        "calibration_date": calibrated,
        "warnings": doubts.names(instrument.cautions(None, None)) + instrument.troubles,
        "crashes": Crashes(chip.files).entries(),
    }


def answer_time(link: "Requests", request: "Request") -> "Body":
    instrument = link.instrument
    offset_min = request.number("offset_min", instrument.settings.utc_offset_min)
    instrument.set_time(request.number("unix"), offset_min)
    return {"time_s": instrument.clock.now_s()}
