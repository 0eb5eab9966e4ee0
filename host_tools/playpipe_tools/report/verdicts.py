"""What the reports of a building's survey and of a pump's test share."""

from collections.abc import Sequence
from pathlib import Path

from playpipe_tools.errors import InputError
from playpipe_tools.report.letterhead import Letterhead
from playpipe_tools.report.page import FAIL_COLOUR, PASS_COLOUR, Cell, Document, Row

UNDECIDED_COLOUR = "#c77700"


def start(title: str, head: Letterhead, path: Path, *, metric: bool) -> Document:
    """The file says nothing of when the test was made, so the date is left to a pen."""
    if path.suffix.lower() != ".pdf":
        raise InputError(f"Can't write a report as {path}. End its name in .pdf.")
    document = Document(head, metric=metric)
    document.start_page(title, head.site)
    particulars = {"Tester": head.tester, "Witness": head.witness, "Purpose": head.purpose}
    document.fields([("Date of test", ""), *particulars.items()])
    return document


def colour_of(verdict: str) -> str:
    word = verdict.lower()[:4]
    return {"pass": PASS_COLOUR, "fail": FAIL_COLOUR}.get(word, UNDECIDED_COLOUR)


def coloured(rows: Sequence[Sequence[str]]) -> list[Row]:
    """Each row ends in its verdict."""
    return [[*row[:-1], Cell(row[-1], colour_of(row[-1]))] for row in rows]


def finish(document: Document, method: str, path: Path) -> list[str]:
    """Returns warnings for the user."""
    document.paragraph(method, small=True)
    if document.letterhead.notes:
        document.heading("Notes")
        document.paragraph(document.letterhead.notes)
    document.signatures(["Tester", "Witness"])
    return document.save(path)
