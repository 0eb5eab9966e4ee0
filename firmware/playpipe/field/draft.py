"""A test in progress, kept in flash so that it outlasts a power cut.

Its readings are in the log, and the draft only names them. So a cut can fall between the two
writes, and both cases are mended on loading. Before a reading may be saved, the draft notes the id
that the log will give next: a reading from there on is taken in. And a draft whose test is already
in the log is dropped.
"""

from playpipe.core.native import const
from playpipe.store.document import Document
from playpipe.store.errors import StoreError
from playpipe.store.records import COMMAND, Reading
from playpipe.store.results import HydrantTest, NozzleTest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from playpipe.instrument import Instrument
    from playpipe.store.records import Record

_MOST_UNNOTED = const(8)  # records that can have come between a draft's last write and a cut


def draft_document(instrument: "Instrument") -> Document:
    return Document(instrument.files, "draft")


class Draft:
    KIND = ""

    def __init__(self, instrument: "Instrument") -> None:
        self.instrument = instrument
        self._document = draft_document(instrument)
        self._awaited_id = 0

    def stored(self) -> "dict[str, Any]":
        raise NotImplementedError

    def restore(self, stored: "dict[str, Any]") -> None:
        raise NotImplementedError

    def readings(self) -> list[Reading]:
        raise NotImplementedError

    def result(self) -> "HydrantTest | NozzleTest":
        raise NotImplementedError

    def _take(self, reading: Reading) -> bool:
        """Make it part of the test, if it is fit to be."""
        raise NotImplementedError

    def keep(self) -> None:
        """Write the draft; call this after each change."""
        stored = self.stored()
        stored.update(kind=self.KIND, awaited_id=self._awaited_id)
        try:
            self._document.save(stored)
        except StoreError:
            pass  # the test goes on from memory, and says so if a record can't be saved

    def await_reading(self, wanted: bool = True) -> None:
        self._awaited_id = self.instrument.log.next_id if wanted else 0
        self.keep()

    def offer(self, reading: Reading, more: bool = False) -> bool:
        """A reading that the host asked for is never part of a test."""
        if not self._awaited_id or reading.trigger == COMMAND or not self._take(reading):
            return False
        self.await_reading(more)
        return True

    def finish(self) -> "HydrantTest | NozzleTest":
        test = self.result()
        self.instrument.save(test)
        try:
            self._close()
        except StoreError:
            pass  # the test is saved, and must not be called lost and saved again
        return test

    def discard(self) -> None:
        """Its readings stay in the log, as readings of no test."""
        self._document.clear()

    def recover(self, stored: "dict[str, Any]") -> bool:
        """Load it, and mend what a cut left undone. False if the test turns out to be saved."""
        self.restore(stored)
        ids = [reading.id for reading in self.readings()]
        log = self.instrument.log
        for test in log.newest_first(None, (HydrantTest, NozzleTest)):
            if isinstance(test, (HydrantTest, NozzleTest)) and test.reading_ids == ids:
                self._close()
                return False
            break
        awaited_id = stored["awaited_id"]
        if awaited_id:
            for record_id in range(awaited_id, min(log.next_id, awaited_id + _MOST_UNNOTED)):
                reading = self.reading(record_id)
                if reading and reading.trigger != COMMAND and self._take(reading):
                    break
            self.keep()
        return True

    def reading(self, record_id: int) -> Reading | None:
        """None if it was erased or is damaged, so that it is taken again."""
        record: Record | None = self.instrument.log.get(record_id) if record_id else None
        return record if isinstance(record, Reading) else None

    def _close(self) -> None:
        """The test is in the log. This may be done twice."""
        self.discard()
