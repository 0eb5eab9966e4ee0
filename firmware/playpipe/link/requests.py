"""Finds what answers a request, and turns its result into a reply.

A verb is looked up in a fixed table, so no request can name a file or run code. The handlers lie in
modules by subject, and only the last one used stays in memory.
"""

from playpipe import late
from playpipe.link.frames import Request
from playpipe.store.errors import NewerFormat, StoreError, StoreFull

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from playpipe.instrument import Instrument
    from playpipe.link.upload import Upload

# A line for each module beside this one: its name, then its verbs, each with its arguments.
_TABLE = """
status info: time:unix,offset_min
measuring read: capture: zero: pause:seconds sensors: diagnose:
setup settings: set:* calibration: jobs:first
upload upload:what,bytes,crc part:offset,data commit:
export segments: fetch:segment,offset exported:id erase:force
terminal help: log:after"""


class Requests:
    """Handlers are given this, and the request. Each is called `answer_` and its verb."""

    def __init__(self, instrument: "Instrument", tidy: "Callable[[], None]") -> None:
        """`tidy` drops whatever the last subject's handlers imported in their turn."""
        self.instrument = instrument
        self._tidy = tidy
        self.upload: Upload | None = None
        self._module = ""
        self._last_line: bytes | None = None
        self._last_reply = b""

    def answer(self, line: bytes | None) -> "Iterator[bytes]":
        request = Request(line)
        if request.verb in ("ok", "error"):
            return  # our own reply, echoed by the host's terminal driver: answering would loop
        if request.garbled:
            yield request.refusal("garbled", request.problem)
            return
        if request.tag and line == self._last_line:
            yield self._last_reply  # the first was lost, but what it told of must not be done twice
            return
        self._last_line, self._last_reply = None, b""
        try:
            result = self._handle(request)
            if isinstance(result, dict):
                self._last_line = line
            else:
                result = yield from result  # a listing, whose summary is the reply
            self._last_reply = request.reply("ok", result)
        except (ValueError, StoreError) as error:
            self._last_reply = request.refusal(_code(error, request), str(error))
            self._last_line = line
        yield self._last_reply

    def _handle(self, request: Request) -> "Any":
        if request.problem:
            raise ValueError(request.problem)
        module, known = _look_up(request.verb)
        for name in request.arguments:
            if known != "*" and name not in known.split(","):
                raise ValueError(f"{request.verb} does not take {name}=")
        if module != self._module:
            late.forget(self._module)
            self._tidy()
            self._module = module
        return getattr(late.load(module), "answer_" + request.verb)(self, request)


class _UnknownVerbError(ValueError):
    pass


def _look_up(verb: str) -> tuple[str, str]:
    """Its module and its arguments. Splitting the whole table would take a board 8 ms."""
    at = _TABLE.find(f" {verb}:")
    if at < 0:
        raise _UnknownVerbError("no such request: type help")
    module = _TABLE[_TABLE.rfind("\n", 0, at) : at].split(None, 1)[0]
    return "playpipe.link." + module, _TABLE[at:].split(None, 1)[0][len(verb) + 1 :]


def _code(error: Exception, request: Request) -> str:
    if isinstance(error, StoreError):
        return {StoreFull: "full", NewerFormat: "newer"}.get(type(error), "flash")
    if isinstance(error, _UnknownVerbError):
        return "unknown"
    # Without arguments to blame, it is the gauge's state that is in the way.
    return "invalid" if request.arguments or request.problem else "refused"
