"""The day's list of hydrants, as the host sends it and the gauge reads it, one job at a time.

Every slot of the file has the same size and its own CRC, so any job is one read away, and damage
costs only the job that it hits.
"""

import struct
from binascii import crc32

from playpipe.core.native import const
from playpipe.store.errors import NewerFormat, StoreError, StoreFull
from playpipe.store.frames import crc_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.store.files import Files

FORMAT = 1
MAX_JOBS = 2000
MAX_NAME_BYTES = 32
MAX_ADDRESS_BYTES = 80

_FILE = const("jobs")
_UPLOAD = const("jobs.new")
_MAGIC = const(b"JOBS")
_HEADER = const("<4sHHI")  # magic, format, count, the list's CRC
_HEADER_BYTES = const(16)
_SLOT = const("<Hii32s80s")  # index, latitude, longitude, name, address
_SLOT_BYTES = const(126)
_NOWHERE = const(0x7FFFFFFF)
_BUFFER_BYTES = const(4096)  # each append costs an erase, so small chunks are gathered first
_KEPT_PART = const(32)  # of the flash: half of what the log leaves free


class Job:
    def __init__(
        self,
        name: str,
        address: str = "",
        latitude_e6: int | None = None,
        longitude_e6: int | None = None,
    ) -> None:
        if not name:
            raise ValueError("a hydrant needs an id")
        _check_text("id", name, MAX_NAME_BYTES)
        _check_text("address", address, MAX_ADDRESS_BYTES)
        if (latitude_e6 is None) != (longitude_e6 is None):
            raise ValueError("a hydrant needs both a latitude and a longitude, or neither")
        if abs(latitude_e6 or 0) > 90_000_000 or abs(longitude_e6 or 0) > 180_000_000:
            raise ValueError("a latitude is within 90 degrees of zero, and a longitude within 180")
        self.name = name
        self.address = address
        self.latitude_e6 = latitude_e6
        self.longitude_e6 = longitude_e6


def encode_jobs(jobs: list[Job]) -> bytes:
    """The file that `Jobs.write` takes, in chunks of any size."""
    if len(jobs) > MAX_JOBS:
        raise ValueError(f"the gauge holds at most {MAX_JOBS} hydrants")
    slots = []
    for index, job in enumerate(jobs):
        place = [_NOWHERE if e6 is None else e6 for e6 in (job.latitude_e6, job.longitude_e6)]
        texts = job.name.encode(), job.address.encode()
        slots.append(struct.pack(_SLOT, index, place[0], place[1], texts[0], texts[1]))
    header = struct.pack(_HEADER, _MAGIC, FORMAT, len(jobs), crc32(b"".join(slots)))
    return b"".join([part + crc_bytes(part) for part in [header] + slots])


class Jobs:
    def __init__(self, files: "Files") -> None:
        self._files = files
        self._pending: bytes | None = None  # None: no upload is under way
        self._room_bytes = 0
        self._open()

    def __len__(self) -> int:
        return self._count

    def get(self, index: int) -> Job | None:
        """None if that job is damaged."""
        if not 0 <= index < len(self):
            raise IndexError("there is no such job")
        slot = self._intact(_FILE, _HEADER_BYTES + index * _SLOT_BYTES, _SLOT_BYTES)
        if not slot:
            return None
        stated_index, latitude, longitude, job_name, address = struct.unpack(_SLOT, slot)
        if latitude == _NOWHERE:
            latitude = longitude = None
        try:
            job = Job(_text(job_name), _text(address), latitude, longitude)
        except ValueError:
            return None
        return job if stated_index == index else None

    def begin(self) -> None:
        """Start an upload. The present list stays in force until `commit`."""
        self._pending = None
        self._header(_FILE)  # refuses to replace a newer format
        self._files.remove(_UPLOAD)
        free_bytes, total_bytes = self._files.space()
        self._room_bytes = free_bytes - total_bytes // _KEPT_PART
        self._pending = b""

    def write(self, chunk: bytes) -> None:
        if self._pending is None:
            raise ValueError("no job list is being sent")
        self._pending += chunk
        if len(self._pending) >= _BUFFER_BYTES:
            self._flush()

    def commit(self) -> None:
        """Check every job as the flash holds it, then put the list in force."""
        self.write(b"")
        self._flush()
        self._pending = None
        try:
            if not self._upload_is_whole():
                raise ValueError("the job list arrived damaged: send it again")
            self._files.rename(_UPLOAD, _FILE)
        except (StoreError, ValueError):
            self._files.remove(_UPLOAD)
            raise
        self._open()

    def _open(self) -> None:
        """A list of a newer format counts as empty; one with a damaged header, by its size."""
        self._count = 0
        self.crc = 0  # tells one list from another; 0 with none
        try:
            self._files.remove(_UPLOAD)  # one that lost its power would take room from the log
            header = self._header(_FILE)
            if header:
                self._count, self.crc = header
            else:
                self._count = self._files.sizes("").get(_FILE, 0) // _SLOT_BYTES
        except StoreError:
            pass

    def _flush(self) -> None:
        data, self._pending = self._pending or b"", None
        self._room_bytes -= len(data)
        try:
            if self._room_bytes < 0 and len(data) > _HEADER_BYTES:  # an empty list always fits
                raise StoreFull("no room for so many hydrants: send fewer, or export and erase")
            self._files.append(_UPLOAD, data)
        except StoreError:
            self._files.remove(_UPLOAD)
            raise
        self._pending = b""

    def _upload_is_whole(self) -> bool:
        header = self._header(_UPLOAD)
        if not header or header[0] > MAX_JOBS:
            return False
        crc, end = 0, _HEADER_BYTES + header[0] * _SLOT_BYTES
        for offset in range(_HEADER_BYTES, end, _SLOT_BYTES):
            slot = self._intact(_UPLOAD, offset, _SLOT_BYTES)
            if not slot:
                return False
            crc = crc32(slot, crc)
        return crc == header[1] and not self._files.read(_UPLOAD, end, 1)

    def _header(self, name: str) -> tuple[int, int] | None:
        """The count and the list's CRC."""
        header = self._intact(name, 0, _HEADER_BYTES)
        if not header or header[:4] != _MAGIC:
            return None
        _, version, count, crc = struct.unpack(_HEADER, header)
        if version > FORMAT:
            raise NewerFormat("the job list is of a newer format: install the newer firmware")
        return count, crc

    def _intact(self, name: str, offset: int, count: int) -> bytes | None:
        try:
            data = self._files.read(name, offset, count)
        except StoreError:
            return None
        return (
            data[:-4] if data and len(data) == count and crc_bytes(data[:-4]) == data[-4:] else None
        )


def _check_text(what: str, text: str, most_bytes: int) -> None:
    if len(text.encode()) > most_bytes or "\0" in text:
        raise ValueError(f"a hydrant's {what} may have at most {most_bytes} bytes, and no NUL")


def _text(padded: bytes) -> str:
    return padded.rstrip(b"\0").decode()
