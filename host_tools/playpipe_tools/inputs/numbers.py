"""A number as people write it: 4.5, 4,5, 1 500, 1,500.5, 1e3, 1-3/4 or 1¾."""

import re
import unicodedata
from typing import Literal

# What marks the decimals where a number is written. Only 1,500 and 1.500 depend on it. On the
# command line a point is always decimal ("usual"); in a file either may be in doubt ("unknown").
DecimalMark = Literal["point", "comma", "usual", "unknown"]

LARGEST = 1e15  # far past any real figure, yet its cube is still a float
_LONGEST = 64
_GLYPHS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
_TIDY = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "‑": "-", "⁄": "/", "’": "'"}
    | dict(zip("０１２３４５６７８９．，－／", "0123456789.,-/", strict=True))
    | dict.fromkeys("\t\u00a0\u2007\u2009\u202f", " ")
    | {glyph: " " + unicodedata.normalize("NFKC", glyph).replace("⁄", "/") for glyph in _GLYPHS}
)
_NUMERAL = re.compile(r"(?:[-+0-9.,/ ]|'(?=[0-9]{3})|(?<=[0-9.,])[eE](?=[-+]?[0-9]))*")
_DECIMAL = re.compile(r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_EITHER = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_FRACTION = re.compile(r"(?:([0-9]+)(?: *- *| +))?([0-9]+)/([0-9]+)")


class NumberError(ValueError):
    """The message goes after the text at fault: "'abc' is not a number"."""


def split(text: str) -> tuple[str, str]:
    """The numeral that the text starts with, and the rest."""
    if len(text) > _LONGEST:
        raise NumberError("is too long to be a number")
    text = text.translate(_TIDY).strip()
    end = match.end() if (match := _NUMERAL.match(text)) else 0
    return text[:end].strip(), text[end:].strip()


def value_of(numeral: str, mark: DecimalMark = "usual") -> float:
    sign = -1 if numeral.startswith("-") else 1
    digits = numeral[1:].lstrip() if numeral.startswith(("-", "+")) else numeral
    size = _size(digits, mark)
    if size > LARGEST:
        raise NumberError("is too large to be right")
    return sign * size + 0.0  # the sum turns -0.0 into 0.0


def has_suffix(text: str) -> bool:
    return bool(split(text[:_LONGEST])[1])


def mark_shown_by(text: str) -> DecimalMark | None:
    """The decimal mark that this figure proves, if it proves one."""
    digits = split(text[:_LONGEST])[0].lstrip("+- ")
    if _EITHER.fullmatch(digits):
        return None
    if grouped := _GROUPED.fullmatch(digits):
        group, decimal = grouped.groups()
        digits = decimal or {",": ".", ".": ","}.get(group, "")
    elif not _DECIMAL.fullmatch(digits):
        return None
    return "point" if "." in digits else "comma" if "," in digits else None


def _size(digits: str, mark: DecimalMark) -> float:
    if either := _EITHER.fullmatch(digits):
        return _thousands_or_decimals(digits, either[1], mark)
    if _DECIMAL.fullmatch(digits):
        return float(digits.replace(",", "."))
    if grouped := _GROUPED.fullmatch(digits):
        return float(digits.replace(grouped[1], "").replace(",", "."))
    if fraction := _FRACTION.fullmatch(digits):
        whole, top, bottom = (int(part or 0) for part in fraction.groups())
        if top >= bottom:  # 11/8 is 1 1/8 with its space lost, as often as not
            raise NumberError("is not a proper fraction. Write it like 1-1/8 or 1.125")
        return whole + top / bottom
    raise NumberError("is not a number")


def _thousands_or_decimals(digits: str, written: str, mark: DecimalMark) -> float:
    whole, decimal = digits.replace(written, ""), digits.replace(written, ".")
    if mark == "unknown" or (mark == "usual" and written == ","):
        plain = decimal.rstrip("0").rstrip(".")
        unmistakable = plain + "0" if mark == "unknown" and plain == decimal else plain
        raise NumberError(
            f"is ambiguous: the {'comma' if written == ',' else 'point'} could mark thousands "
            f"or decimals. Write {whole} or {unmistakable}"
        )
    return float(decimal if (mark == "comma") == (written == ",") else whole)
