"""From the log's bytes back to records. The gauge imports this only to review or export."""

from playpipe.core.outlets import Outlet
from playpipe.store.frames import END, FIELDS_AT, FORMAT, START, get_number, unseal
from playpipe.store.records import Reading
from playpipe.store.results import ClockSet, HydrantTest, NozzleTest, Void

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from playpipe.store.records import Record

_KINDS = (Reading, HydrantTest, NozzleTest, Void, ClockSet)


class Damage:
    """`size_bytes` at `offset` could not be read, and `records` were lost there."""

    def __init__(self, offset: int, size_bytes: int, records: int) -> None:
        self.offset = offset
        self.size_bytes = size_bytes
        self.records = records


def decode(body: bytes | None) -> "Record | None":
    """The record in a frame's body; None if that is not exactly one valid record."""
    for kind in _KINDS:
        if body and body[0] == kind.KIND and body[1] == FORMAT:
            reader = _Reader(body)
            try:
                fields = {name: reader.take(code) for name, code in kind.layout()}
            except ValueError:
                return None
            return kind(**fields) if reader.at == len(body) else None
    return None


def id_of(body: bytes | None) -> int:
    """A record's id without decoding the rest; 0 if there is none."""
    try:
        return (get_number(body, FIELDS_AT)[0] or 0) if body else 0
    except ValueError:
        return 0


def scan(
    data: bytes, first_id: int | None = None, next_id: int | None = None
) -> "Iterator[Record | Damage]":
    """Decode any run of log bytes. Raises NewerFormat, and nothing else.

    Ids run without gaps, so they tell how many records a damaged stretch held. Give the id that the
    run should start with, and the one after its last, to have losses at its ends counted too.
    """
    data = bytes(data)
    expected_id = first_id
    good_to = 0
    start = data.find(START)
    while start >= 0:
        following = data.find(START, start + 1)
        piece = data[start + 1 : following if following >= 0 else len(data)]
        record = decode(unseal(piece))
        if record:
            yield from _damage(data, good_to, start, expected_id, record.id)
            yield record
            expected_id = record.id + 1
            good_to = start + piece.find(END) + 2
        start = following
    yield from _damage(data, good_to, len(data), expected_id, next_id)


def _damage(
    data: bytes, start: int, end: int, expected_id: int | None, found_id: int | None
) -> "Iterator[Damage]":
    if expected_id is not None and found_id is not None:
        lost = max(0, found_id - expected_id)
    else:
        lost = max(1, data[start:end].count(END)) if end > start else 0
    if lost or end > start:
        yield Damage(start, end - start, lost)


class _Reader:
    def __init__(self, body: bytes) -> None:
        self._body = body
        self.at = FIELDS_AT

    def take(self, code: str) -> "Any":
        if code == "o":
            return Outlet(*[self.take(part) for part in "tnnnn"])
        number, self.at = get_number(self._body, self.at)
        if code == "?":
            return number
        if number is None:
            raise ValueError("a field is missing")
        if code == "n":
            return number
        if code == "b":
            return bool(number)
        if not 0 <= number <= len(self._body) - self.at:
            raise ValueError("a length runs past the record")
        if code == "l":
            return [self.take("n") for _ in range(number)]
        self.at += number
        return self._body[self.at - number : self.at].decode()
