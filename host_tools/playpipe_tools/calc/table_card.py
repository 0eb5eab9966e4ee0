"""A flow table as a card to print."""

import math
from itertools import zip_longest
from pathlib import Path

from playpipe_tools.calc.table import Block, FlowTable
from playpipe_tools.report.letterhead import Letterhead
from playpipe_tools.report.page import Cell, Document

_COLUMNS = 13
_ROWS = 36  # as many as fit on a sheet under the notes


def write_card(
    table: FlowTable, path: Path, letterhead: Letterhead, warnings: list[str]
) -> list[str]:
    """`warnings` go on the card. Returns any that the writing itself raises."""
    document = Document(letterhead, metric=table.units.metric)
    document.start_page("Flow table", table.title)
    document.warnings(warnings)
    document.paragraph(" ".join(table.notes))
    for block in table.blocks(_COLUMNS - 1):
        document.table(*_folded(block))
    return document.save(path)


def _folded(block: Block) -> tuple[list[str], list[list[str | Cell]]]:
    """A long, narrow table is cut into lengths that stand side by side."""
    header, figures = block
    rows: list[list[str | Cell]] = [[Cell(row[0]), *row[1:]] for row in figures]
    lengths = min(math.ceil(len(rows) / _ROWS), _COLUMNS // len(header))
    height = math.ceil(len(rows) / lengths)
    pieces = [rows[first : first + height] for first in range(0, len(rows), height)]
    blank: list[str | Cell] = [""] * len(header)
    across = zip_longest(*pieces, fillvalue=blank)
    return header * len(pieces), [[cell for row in line for cell in row] for line in across]
