"""Finding the test that was left unfinished."""

from playpipe.field.draft import Draft, draft_document
from playpipe.store.document import NEWER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe.instrument import Instrument


def unfinished(instrument: "Instrument") -> Draft | None:
    """Raises ValueError if it can't be read. A damaged one is dropped; a newer one is left."""
    document = draft_document(instrument)
    stored = document.load()
    if document.state == NEWER:
        raise ValueError("newer firmware began that test: install it again")
    try:
        draft = _blank(instrument, stored["kind"])
        return draft if draft.recover(stored) else None
    except (KeyError, TypeError, ValueError):
        document.clear()
        raise ValueError("the unfinished test was damaged")


def _blank(instrument: "Instrument", kind: str) -> Draft:
    if kind == "hydrant":
        from playpipe.field.hydrant import HydrantRun

        return HydrantRun(instrument)
    from playpipe.field.nozzle import CdRun, KRun

    return {"cd": CdRun, "k": KRun}[kind](instrument)
