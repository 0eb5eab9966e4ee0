"""The last few unexpected exceptions, for `playpipe info` to show."""

from playpipe.store.document import Document
from playpipe.store.errors import StoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.store.files import Files

MAX_ENTRIES = 4
MAX_CHARACTERS = 500


class Crashes:
    def __init__(self, files: "Files") -> None:
        self._document = Document(files, "crashes")

    def add(self, text: str) -> None:
        """Keeps the end of a long text, where a traceback has its cause.

        A repeat of the last entry is not written, so a gauge that keeps restarting does not wear
        its flash; and a failing flash is no error here, so it can't stop the restart.
        """
        entries = self.entries()
        text = text[-MAX_CHARACTERS:]
        if entries[-1:] != [text]:
            try:
                self._document.save((entries + [text])[-MAX_ENTRIES:])
            except StoreError:
                pass

    def entries(self) -> list[str]:
        """Oldest first."""
        return self._document.load(_check) or []


def _check(entries: object) -> None:
    if not isinstance(entries, list) or not all(isinstance(entry, str) for entry in entries):
        raise ValueError("crashes must be a list of texts")
