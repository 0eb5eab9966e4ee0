"""Stepping back through the saved tests or readings, and voiding one."""

from playpipe.store.records import Reading
from playpipe.store.results import HydrantTest, NozzleTest, Void

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.instrument import Instrument
    from playpipe.store.records import Record

MOST_READINGS = 200  # further back than this is work for a spreadsheet


class History:
    """A void, and a test, come later in the log than what they name. So going backwards, all that
    concerns a record is known by the time that it is reached.
    """

    def __init__(self, instrument: "Instrument", readings: bool) -> None:
        self._instrument = instrument
        self._readings = readings
        self._ids: list[int] = []  # from the newest to the present one
        self._voided: set[int] = set()
        self._in_tests: set[int] = set()
        self.record: Record | None = None
        self.older()

    @property
    def place(self) -> int:
        """1 is the newest."""
        return len(self._ids)

    @property
    def voided(self) -> bool:
        return self._ids[-1] in self._voided

    @property
    def in_a_test(self) -> bool:
        return self._ids[-1] in self._in_tests

    def older(self) -> None:
        if self._readings and self.place >= MOST_READINGS:
            return
        before_id = self._ids[-1] if self._ids else None
        kinds = () if self._readings else (HydrantTest, NozzleTest, Void)
        for record in self._instrument.log.newest_first(before_id, kinds):
            if isinstance(record, Void):
                self._voided.add(record.target_id)
            elif isinstance(record, Reading if self._readings else (HydrantTest, NozzleTest)):
                self._ids.append(record.id)
                self.record = record
                return
            elif isinstance(record, (HydrantTest, NozzleTest)) and record.id not in self._voided:
                self._in_tests.update(record.reading_ids)

    def newer(self) -> None:
        record = self._instrument.log.get(self._ids[-2]) if self.place > 1 else None
        if record:
            self._ids.pop()
            self.record = record

    def void(self) -> None:
        self._instrument.save(Void(target_id=self._ids[-1]))
        self._voided.add(self._ids[-1])
        if isinstance(self.record, HydrantTest):
            from playpipe.field.route import Route

            Route(self._instrument).unmark(self.record.hydrant)
