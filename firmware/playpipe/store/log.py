"""The log: records appended to segment files, and never rewritten.

Its counters are the *name* of an empty file, the head. littlefs checksums names and renames
atomically, so damage to a segment can't bring an id back, and an erase is one rename.
"""

from playpipe.store.errors import NewerFormat, StoreError, StoreFull
from playpipe.store.frames import FIELDS_AT, FORMAT, MAX_FRAME_BYTES, START, get_number, unseal
from playpipe.store.records import HydrantTest, NozzleTest, Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from playpipe.store.files import Files
    from playpipe.store.records import Record

SEGMENT_BYTES = 32_000  # eight blocks, less littlefs's pointers and a last record
NEARLY_FULL_READINGS = 200
_READING_BYTES = 128  # a reading with every field filled, and its share of the overheads
_RESERVED_PART = 8  # an eighth of the flash is kept for settings, jobs and a firmware update
_WINDOW_BYTES = 2 * MAX_FRAME_BYTES


class Log:
    def __init__(self, files: "Files") -> None:
        self._files = files
        self._free_bytes: int | None = None
        self._open()

    def append(self, record: "Record") -> None:
        """Give the record its id and save it; it is in flash when this returns."""
        from playpipe.store.encoding import encode

        self._refuse_newer()
        if not self.room:
            raise StoreFull("the log is full: export, then erase")
        record.id = self.next_id
        try:
            self._write(encode(record), record.KIND)
        except (StoreError, ValueError):
            record.id = 0
            raise

    @property
    def room(self) -> int:
        """About how many more readings fit."""
        if self._free_bytes is None:
            free_bytes, total_bytes = self._files.space()
            self._free_bytes = free_bytes - total_bytes // _RESERVED_PART
        return max(0, self._free_bytes // _READING_BYTES)

    @property
    def nearly_full(self) -> bool:
        return self.room < NEARLY_FULL_READINGS

    def get(self, record_id: int) -> "Record | None":
        """None if it was erased, is damaged or never was."""
        for record in self.newest_first(record_id + 1):
            return record if record.id == record_id else None
        return None

    def newest_first(
        self, before_id: int | None = None, kinds: "tuple[type[Record], ...]" = ()
    ) -> "Iterator[Record]":
        """The intact records. Naming `kinds` skips the others many times faster than decoding."""
        from playpipe.store.decoding import decode

        self._refuse_newer()
        codes = [kind.KIND for kind in kinds]
        for _, body in self._backwards(self.next_id if before_id is None else before_id, codes):
            record = decode(body)
            if record:
                yield record

    def records(self, after_id: int = 0) -> "Iterator[Record]":
        """The intact records, oldest first."""
        from playpipe.store.decoding import decode

        segments = self.segments()
        for index, (first_id, size_bytes) in enumerate(segments):
            if index + 1 == len(segments) or segments[index + 1][0] > after_id + 1:
                for piece in self._forwards(first_id, size_bytes):
                    record = decode(unseal(piece))
                    if record and record.id > after_id:
                        yield record

    def segments(self) -> list[tuple[int, int]]:
        """Each segment's first id and size in bytes, oldest first."""
        self._refuse_newer()
        return self._segments[:]

    def read_segment(self, first_id: int, offset: int, count: int) -> bytes:
        """Raw bytes for `records.scan`; fewer than `count` at the segment's end."""
        if offset < 0 or count < 0 or not any(first_id == known for known, _ in self._segments):
            raise ValueError("the log has no such bytes")
        return self._files.read(_segment_name(first_id), offset, count) or b""

    def mark_exported(self, record_id: int) -> None:
        """Note that a host holds every record up to this one."""
        self._refuse_newer()
        if not 0 <= record_id < self.next_id:
            raise ValueError(f"there is no record {record_id}")
        if record_id > self.exported_id:
            self._move_head(self.first_id, self.readings, self.tests, record_id)

    def erase(self) -> None:
        """Forget every record, at one stroke. Ids go on from where they were."""
        self._refuse_newer()
        self._move_head(self.next_id, 0, 0, self.next_id - 1)
        self._free_bytes = None
        self._open()

    def _open(self) -> None:
        self.newer = False  # a later format is in the flash: everything is refused
        self._head = ""
        self.first_id = self.next_id = 1
        self.readings = self.tests = self.exported_id = 0
        self._segments: list[tuple[int, int]] = []
        try:
            self._read_head()
            self._find_segments()
            self._catch_up()
        except NewerFormat:
            self.newer = True

    def _read_head(self) -> None:
        for name in self._files.sizes("head"):
            numbers = _numbers(name)
            if numbers and numbers[0] > FORMAT:
                raise NewerFormat
            if len(numbers) == 6 and numbers[2] >= self.next_id:
                self._head = "head/" + name
                _, self.first_id, self.next_id, self.readings, self.tests, self.exported_id = (
                    numbers
                )

    def _find_segments(self) -> None:
        """Also removes what an erase has left behind."""
        for name, size_bytes in self._files.sizes("log").items():
            numbers = _numbers(name)
            if len(numbers) == 1 and name == _segment_name(numbers[0])[4:]:
                if numbers[0] >= self.first_id and size_bytes:
                    self._segments.append((numbers[0], size_bytes))
                else:
                    self._files.remove("log/" + name)
        self._segments.sort()

    def _catch_up(self) -> None:
        """Count what the head does not know of: the last record after a cut, all if it is lost."""
        known_id = self.next_id
        for record_id, body in self._backwards(None, []):
            if record_id < known_id:
                break
            self._count(record_id, body[0])
        if self._segments:
            self.next_id = max(self.next_id, self._segments[-1][0] + 1)
        if self.next_id != known_id:
            self._note_counts()

    def _write(self, frame: bytes, kind: int) -> None:
        record_id = self.next_id
        if self._segments and self._segments[-1][1] < SEGMENT_BYTES:
            try:
                self._extend(self._segments[-1], frame, kind)
                return
            except StoreError:
                self._open()  # the flash knows how much of it was done
                if self.get(record_id):
                    return
        try:
            self._extend((record_id, 0), frame, kind)
        except StoreError:
            self._free_bytes = None
            self._files.remove(_segment_name(record_id))
            raise

    def _extend(self, segment: tuple[int, int], frame: bytes, kind: int) -> None:
        first_id, size_bytes = segment
        self._files.append(_segment_name(first_id), frame)
        if size_bytes:
            self._segments.pop()
        self._segments.append((first_id, size_bytes + len(frame)))
        if self._free_bytes:
            self._free_bytes -= len(frame)
        self._count(self.next_id, kind)
        self._note_counts()

    def _count(self, record_id: int, kind: int) -> None:
        self.next_id = max(self.next_id, record_id + 1)
        self.readings += kind == Reading.KIND
        self.tests += kind in (HydrantTest.KIND, NozzleTest.KIND)

    def _note_counts(self) -> None:
        try:
            self._move_head(self.first_id, self.readings, self.tests, self.exported_id)
        except StoreError:
            pass  # the records are safe, and the head catches up with the next one

    def _move_head(self, first_id: int, readings: int, tests: int, exported_id: int) -> None:
        name = f"head/{FORMAT}-{first_id}-{self.next_id}-{readings}-{tests}-{exported_id}"
        if not self._head:
            self._files.write(name, b"")
        elif name != self._head:
            self._files.rename(self._head, name)
        self._head = name
        self.exported_id = exported_id

    def _backwards(self, before_id: int | None, codes: list[int]) -> "Iterator[tuple[int, bytes]]":
        """The id and body of each intact frame, newest first."""
        for first_id, end in reversed(self._segments[:]):
            while end and (before_id is None or first_id < before_id):
                start = max(0, end - _WINDOW_BYTES)
                pieces = self._window(first_id, start, end - start).split(START)
                end = start and start + min(len(pieces[0]), MAX_FRAME_BYTES)
                for piece in reversed(pieces[1:]):
                    if piece and (not codes or piece[0] in codes):
                        body = unseal(piece)
                        record_id = _id_of(body)
                        if body and record_id and (before_id is None or record_id < before_id):
                            yield record_id, body

    def _forwards(self, first_id: int, size_bytes: int) -> "Iterator[bytes]":
        """What follows each START in a segment."""
        start = 0
        while start < size_bytes:
            pieces = self._window(first_id, start, _WINDOW_BYTES).split(START)[1:]
            start += _WINDOW_BYTES
            if start < size_bytes and pieces and len(pieces[-1]) < MAX_FRAME_BYTES:
                start -= len(pieces.pop()) + 1  # it may end in the next window
            yield from pieces

    def _window(self, first_id: int, start: int, count: int) -> bytes:
        try:
            return self._files.read(_segment_name(first_id), start, count) or b""
        except StoreError:
            return b""  # as damaged as any other bytes, and no reason to stop

    def _refuse_newer(self) -> None:
        if self.newer:
            raise NewerFormat("newer firmware wrote the log: install that again")


def _segment_name(first_id: int) -> str:
    return f"log/{first_id:08d}"


def _numbers(name: str) -> list[int]:
    parts = name.split("-")
    return [int(part) for part in parts] if all(part.isdigit() for part in parts) else []


def _id_of(body: bytes | None) -> int | None:
    try:
        return get_number(body, FIELDS_AT)[0] if body else None
    except ValueError:
        return None
