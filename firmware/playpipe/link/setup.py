"""The requests about the settings, the calibration and the job list."""

from playpipe.core.native import const
from playpipe.link.frames import whole_number
from playpipe.store.limits import names

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.link.frames import Body, Request
    from playpipe.link.requests import Requests


_JOBS_A_REPLY = const(8)


def answer_settings(link: "Requests", _: "Request") -> "Body":
    return {name: link.instrument.settings.stored_form(name) for name in names()}


def answer_set(link: "Requests", request: "Request") -> "Body":
    changes: Body = {}
    for name, text in request.arguments.items():
        number = whole_number(text)
        changes[name] = text if number is None else number
    link.instrument.settings.change(changes)
    return changes


def answer_calibration(link: "Requests", _: "Request") -> "Body":
    calibration = link.instrument.calibration
    return {"calibration": calibration.stored if calibration else None}


def answer_jobs(link: "Requests", request: "Request") -> "Body":
    jobs, first = link.instrument.jobs, request.number("first", 0)
    indices = range(first, first + _JOBS_A_REPLY) if 0 <= first < len(jobs) else ()
    some = [jobs.get(index) for index in indices if index < len(jobs)]
    rows = [job and [job.name, job.address, job.latitude_e6, job.longitude_e6] for job in some]
    return {"count": len(jobs), "jobs": rows}
