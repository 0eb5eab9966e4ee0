"""Finding a table's header among a file's sheets, delimiters and title rows."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from playpipe_tools.inputs.columns import TEXT, Column, Heading, match_headings, unit_in
from playpipe_tools.inputs.quantities import quoted
from playpipe_tools.inputs.sheets import COMMENT, MOST_COLUMNS, Sheet, UnreadableError
from playpipe_tools.inputs.units import Kind

_MOST_TITLE_ROWS = 60


class Header(NamedTuple):
    sheet: Sheet
    number: int  # of its last row: units may have a row of their own
    cells: list[str]
    headings: list[Heading]
    missing: list[Column]


def find_headers(sheets: Sequence[Sheet], columns: Sequence[Column]) -> list[Header]:
    """The best header of each sheet that has every required column, the likeliest first."""
    headers = [
        best
        for sheet in sheets
        if (best := max(_candidates(sheet, columns), key=_likelihood, default=None))
    ]
    if headers and headers[0].sheet.delimiter:  # one text, split in several ways
        headers = [max(headers, key=lambda header: (_likelihood(header), len(header.cells)))]
    if whole := [header for header in headers if not header.missing]:
        return whole
    raise UnreadableError(_lack(max(headers, key=_likelihood, default=None), columns))


def choose_headings(header: Header, columns: Sequence[Column]) -> dict[str, Heading]:
    """One heading for each key, in the order of `columns`."""
    chosen: dict[str, Heading] = {}
    for heading in sorted(header.headings, key=lambda heading: (not heading.unit, heading.rank)):
        rival = chosen.setdefault(heading.key, heading)
        if rival is not heading and not _gives_way(heading, rival):
            raise UnreadableError(
                f"has two columns for {heading.key} in row {header.number}: {quoted(rival.text)} "
                f"and {quoted(heading.text)}. Rename or {_other_cure(heading)}"
            )
    order = {heading.key: columns.index(heading.column) for heading in chosen.values()}
    return {key: chosen[key] for key in sorted(chosen, key=order.__getitem__)}


def _other_cure(heading: Heading) -> str:
    return "number them" if heading.column.repeats else "remove one"


def _gives_way(heading: Heading, rival: Heading) -> bool:
    """Text takes its best name. A figure may be given again, converted to another unit."""
    if heading.column.holds == TEXT:
        return heading.rank > rival.rank
    return heading.rank == rival.rank and heading.unit != rival.unit


def _likelihood(header: Header) -> tuple[int, bool, int]:
    is_commented_out = header.cells[0].startswith("#") and len(header.cells[0].strip()) > 1
    return -len(header.missing), not is_commented_out, len(header.headings)


def _candidates(sheet: Sheet, columns: Sequence[Column]) -> Iterator[Header]:
    rows: list[tuple[int, list[str]]] = []
    with suppress(UnreadableError):  # the delimiter is wrong, or the table will report it
        filled = (row for row in sheet.rows() if any(row[1]) and not _is_remark(row[1]))
        rows.extend(islice(filled, _MOST_TITLE_ROWS))
    for index, (number, cells) in enumerate(rows):
        if headings := match_headings(cells[:MOST_COLUMNS], columns):
            found = {heading.column for heading in headings}
            missing = [column for column in columns if column.required and column not in found]
            header = Header(sheet, number, cells, headings, missing)
            yield _with_units_from(header, *rows[index + 1]) if index + 1 < len(rows) else header


def _is_remark(cells: list[str]) -> bool:
    return bool(COMMENT.match(cells[0])) or (cells[0].startswith("#") and not any(cells[1:]))


def _with_units_from(header: Header, number: int, cells: list[str]) -> Header:
    """Take the next row into the header, if it has units and no figures."""
    below = dict(enumerate(cells))
    units = {
        heading: unit_in(text)
        for heading in header.headings
        if isinstance(heading.column.holds, Kind)
        and (text := below.get(heading.index_in_row, "").strip(" -–—"))
    }
    if not units or any(
        unit is None or heading.unit not in (None, unit) for heading, unit in units.items()
    ):
        return header
    headings = [
        heading._replace(unit=units.get(heading, heading.unit)) for heading in header.headings
    ]
    return header._replace(number=number, headings=headings)


def _lack(nearest: Header | None, columns: Sequence[Column]) -> str:
    if nearest is None:
        needed = [column for column in columns if column.required] or columns[:3]
        examples = ", ".join(map(example_heading, needed))
        return f"has no header row. Put one above the data, with columns like {examples}"
    column = nearest.missing[0]
    return (
        f"has no {column.name} column in its header, row {nearest.number}. "
        f"Head one like {example_heading(column)}"
    )


def example_heading(column: Column) -> str:
    if isinstance(column.holds, Kind):
        return f"'{column.name} ({column.holds.unit})'"
    return f"'{column.name}'"
