"""The requests that read the log out, and empty it. The host decodes: the gauge only copies."""

from playpipe.core.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.link.frames import Body, Request
    from playpipe.link.requests import Requests


_FETCH_BYTES = const(1536)  # larger replies would need long free runs of a fragmented heap


def answer_segments(link: "Requests", _: "Request") -> "Body":
    log = link.instrument.log
    return {"segments": log.segments(), "first_id": log.first_id, "last_id": log.next_id - 1}


def answer_fetch(link: "Requests", request: "Request") -> "Body":
    segment, offset = request.number("segment"), request.number("offset")
    if offset >> 24:
        raise ValueError("the log has no such bytes")
    return {"data": link.instrument.log.read_segment(segment, offset, _FETCH_BYTES)}


def answer_exported(link: "Requests", request: "Request") -> "Body":
    log = link.instrument.log
    log.mark_exported(request.number("id"))
    return {"exported_id": log.exported_id}


def answer_erase(link: "Requests", request: "Request") -> "Body":
    log = link.instrument.log
    if not (log.all_exported or request.number("force", 0)):
        raise ValueError("some records have not been exported: export them, or add force=1")
    readings = log.readings
    log.erase()
    return {"erased_readings": readings}
