"""The crew's way through the job list: which hydrants are done, and which comes next.

This is kept apart from the log so that it outlasts an erase, since a list may take a week and the
log is emptied each night. Another list starts with nothing done.
"""

from binascii import hexlify, unhexlify

from playpipe.store.document import Document
from playpipe.store.errors import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.instrument import Instrument


class Route:
    def __init__(self, instrument: "Instrument") -> None:
        self._jobs = instrument.jobs
        self._document = Document(instrument.files, "route")
        stored = self._document.load() or {}
        self.next_number: int = stored.get("number", instrument.log.tests) + 1
        self._done = bytearray((len(self._jobs) + 7) // 8)
        self._last = -1
        if stored.get("list") == self._jobs.crc and len(stored["done"]) == 2 * len(self._done):
            self._done = bytearray(unhexlify(stored["done"]))
            self._last = stored["last"]

    def is_done(self, index: int) -> bool:
        return bool(self._done[index >> 3] >> (index & 7) & 1)

    def next_index(self) -> int:
        """The first that is not done, going on from the last one tested."""
        count = len(self._jobs)
        for ahead in range(1, count + 1):
            if not self.is_done((self._last + ahead) % count):
                return (self._last + ahead) % count
        return 0

    def mark_job(self, index: int, name: str) -> None:
        """The name guards against a list that was replaced in the middle of the test."""
        if self._is_named(index, name):
            self._done[index >> 3] |= 1 << (index & 7)
            self._last = index
            self._keep()

    def mark_number(self, number: int) -> None:
        self.next_number = max(self.next_number, number + 1)
        self._keep()

    def unmark(self, name: str) -> None:
        """Its test was voided, so it is due again. The search starts with the latest."""
        count = len(self._jobs)
        for behind in range(count):
            index = (self._last - behind) % count
            if self.is_done(index) and self._is_named(index, name):
                self._done[index >> 3] &= ~(1 << (index & 7))
                self._last = index - 1
                self._keep()
                return

    def _is_named(self, index: int, name: str) -> bool:
        job = self._jobs.get(index) if index < len(self._jobs) else None
        return job is not None and job.name == name

    def _keep(self) -> None:
        done, number = hexlify(bytes(self._done)).decode(), self.next_number - 1
        stored = {"list": self._jobs.crc, "done": done, "last": self._last, "number": number}
        try:
            self._document.save(stored)
        except StoreError:
            pass  # the log has the test; only the tick beside the hydrant is lost
