"""Which heading is which column, and in what unit: `pressure_bar`, `Flow (L/min)`, `Pitot 2`."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Final, Literal, NamedTuple

from playpipe_tools.inputs.units import Kind, Unit, find_unit

TEXT: Final = "text"
NUMBER: Final = "number"
Holds = Kind | Literal["text", "number"]

_LONGEST_HEADING = 80
_MOST_TAGS = 3
_GAP = r"[\W_]*"
_AROUND_UNIT = " _-,:;/.*()[]{}"
_BRACKETED = re.compile(r"[\s_]*[(\[].*[)\]][\s:*]*")
# Outlets go up to 16, since "Q20" and "Flow 20" mean the flow at 20 psi.
_OUTLET = rf"(?:(?:outlet|(?:play{_GAP})?pipe|hose|no){_GAP}|#)?"
_TAG = re.compile(rf"{_OUTLET}((?<![0-9])(?:1[0-6]|[1-9])(?![0-9])|\b[a-h]\b)")


@dataclass(frozen=True)
class Column:
    name: str  # the key of its cells, and its usual heading
    holds: Holds
    aliases: tuple[str, ...] = ()  # other headings, best first; no unit, case or punctuation
    required: bool = True  # the file must have this column
    zero_ok: bool = False
    negative_ok: bool = False
    repeats: bool = False  # it may be numbered: `pitot 1` and `pitot 2` are then keys too

    @cached_property
    def patterns(self) -> list[re.Pattern[str]]:
        """`static` also answers to "static pressure"; `flow` answers to a bare "gpm"."""
        patterns = [_GAP.join(re.findall(r"[^\W_]+", name)) for name in (self.name, *self.aliases)]
        if isinstance(self.holds, Kind):
            kind = self.holds.name
            forms = ("{0}{1}{2}", "{2}{1}{0}", "{0}")
            patterns = [form.format(name, _GAP, kind) for name in patterns for form in forms]
            patterns += ["(?=[a-z])"] if self.name == kind else []
        return [re.compile(_GAP + pattern, re.IGNORECASE) for pattern in patterns]


class Heading(NamedTuple):
    column: Column
    key: str
    index_in_row: int
    text: str
    unit: Unit | None
    rank: int  # of the name that it answered to


def match_headings(cells: Sequence[str], columns: Sequence[Column]) -> list[Heading]:
    """Every cell that reads as the heading of one of the columns."""
    headings = []
    for index, cell in enumerate(cells):
        if len(cell) <= _LONGEST_HEADING and any(map(str.isalpha, cell)):
            readings = (found for column in columns for found in _readings(cell, index, column))
            if heading := next(readings, None):
                headings.append(heading)
    return headings


def unit_in(text: str) -> Unit | None:
    """The unit in "(psi)", "_l_min" or " in bar"."""
    spelling = text.strip(_AROUND_UNIT)
    return find_unit(spelling) or find_unit(re.sub(r"^in[ _]", "", spelling))


def _readings(cell: str, index: int, column: Column) -> Iterator[Heading]:
    """Those that account for the whole heading come before those that skip a remark in brackets."""
    cell = " ".join(cell.split())
    with_remark = []
    for key, text in _untagged(unicodedata.normalize("NFKC", cell).casefold(), column):
        for rank, pattern in enumerate(column.patterns):
            if match := pattern.match(text):
                rest = text[match.end() :]
                unit = unit_in(rest) if isinstance(column.holds, Kind) else None
                heading = Heading(column, key, index, cell, unit, rank)
                if (unit and unit.kind is column.holds) or not rest.strip(_AROUND_UNIT + "#"):
                    yield heading
                elif _BRACKETED.fullmatch(rest):
                    with_remark.append(heading)
    yield from with_remark


def _untagged(text: str, column: Column) -> Iterator[tuple[str, str]]:
    """Each key that the heading might have, and the heading without that key's number."""
    yield column.name, text
    if column.repeats:
        for tag in islice(_TAG.finditer(text), _MOST_TAGS):
            yield f"{column.name} {tag[1]}", f"{text[: tag.start()]} {text[tag.end() :]}"
