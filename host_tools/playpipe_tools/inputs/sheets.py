"""What a file's bytes hold, before anyone knows which row is the header."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

COMMENT = re.compile(r"\s*#+ +[^\d\s]")  # "# 2 stair" is a name

MOST_ROWS = 200_000
MOST_LINES = 1_100_000  # Excel may save all its 1,048,576 rows, blank
MOST_COLUMNS = 1000
TOO_MANY_ROWS = f"has over {MOST_ROWS:,} rows. Split it into smaller files"


class UnreadableError(Exception):
    """The message goes after the file's name: "a.csv is empty"."""


class StoredNumber(str):
    """A workbook's number, as text. Its point is a decimal point, whatever the other cells use."""

    __slots__ = ()


class Sheet(NamedTuple):
    """One way to read a file: a workbook's sheet, or text split at one delimiter."""

    rows: Callable[[], Iterator[tuple[int, list[str]]]]  # numbered as a spreadsheet shows them
    title: str = ""
    delimiter: str = ""
    guessed_encoding: str = ""
