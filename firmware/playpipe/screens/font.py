"""Proportional fonts whose glyphs are columns of display bytes, so that drawing is copying."""

from playpipe.core.native import const, micropython, ptr8
from playpipe.screens import glyphs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

WIDTH = const(128)
_FIRST_CODE = const(32)
_STAND_IN = const(127)


class Font:
    def __init__(self, packed: "tuple[Any, ...]") -> None:
        self._gap: int = packed[0]
        self._starts = packed[1]
        self._strips = packed[2:]
        self.pages = len(self._strips)

    def width(self, text: str) -> int:
        codes = self._codes(text)
        return _advance(codes, len(codes), self._starts, glyphs.FIRST_ACCENT) - self._gap

    def fitted(self, text: str, width: int) -> str:
        """Cut short with an ellipsis if it must be. Only a name of the user's own can need that."""
        if self.width(text) <= width:
            return text
        kept = 0
        for step in (64, 32, 16, 8, 4, 2, 1):
            if self.width(text[: kept + step] + "…") <= width:
                kept += step
        return text[:kept] + "…"

    def paint(self, frame: memoryview, page: int, x: int, text: str) -> None:
        codes, starts = self._codes(text), self._starts
        for strip in self._strips[: 8 - page]:
            _stamp(frame, page * WIDTH, x, codes, len(codes), starts, strip, glyphs.FIRST_ACCENT)
            page += 1

    def _codes(self, text: str) -> "Any":
        """One byte a glyph. Taking a str apart is slow on a board, so its UTF-8 is decoded."""
        codes = text.encode()
        if len(codes) == len(text):
            return codes
        spelled = bytearray(codes)
        spellings: Any = glyphs.SPELLINGS  # only read, so bytes will do for a pointer
        count = _spell(spelled, len(codes), spellings, self.pages)
        return spelled[:count]


@micropython.viper
def _spell(text: ptr8, size: int, spellings: ptr8, pages: int) -> int:
    """In place: a character past ASCII has two bytes or more, and is drawn as one glyph or two."""
    count = 0
    at = 0
    while at < size:
        code = text[at]
        accent = 0
        at += 1
        if code >= 0x80:
            point = code & (0x1F if code < 0xE0 else 0x0F)
            while at < size and text[at] >> 6 == 2:
                point = point << 6 | text[at] & 0x3F
                at += 1
            row = 0
            while spellings[row + 3] != _STAND_IN and point != (
                spellings[row] | spellings[row + 1] << 8 | spellings[row + 2] << 16
            ):
                row += 6
            code = spellings[row + 5 if pages == 1 else row + 3]
            accent = spellings[row + 4]
        text[count] = code
        count += 1
        if accent:
            text[count] = accent
            count += 1
    return count


@micropython.viper
def _advance(codes: ptr8, count: int, starts: ptr8, first_accent: int) -> int:
    width = 0
    for index in range(count):
        code = codes[index]
        if code < first_accent:
            at = 2 * ((code if code >= _FIRST_CODE else _STAND_IN) - _FIRST_CODE)
            width += starts[at + 2] - starts[at] + ((starts[at + 3] - starts[at + 1]) << 8)
    return width


@micropython.viper
def _stamp(
    frame: ptr8, row: int, x: int, codes: ptr8, count: int, starts: ptr8, strip: ptr8, accents: int
) -> int:
    """One page of a text. An accent goes over the middle of the glyph before it."""
    last_width = 0
    for index in range(count):
        code = codes[index]
        at = 2 * ((code if code >= _FIRST_CODE else _STAND_IN) - _FIRST_CODE)
        start = starts[at] | starts[at + 1] << 8
        width = (starts[at + 2] | starts[at + 3] << 8) - start
        left = x
        if code >= accents:
            left -= (last_width + width) >> 1
            if left < 0 and x > 0:  # it is wider than its letter, at the screen's edge
                left = 0
        else:
            x += width
            last_width = width
        if left >= 0 and left + width <= WIDTH + 2:  # viper checks no bounds; a gap may hang over
            if left + width > WIDTH:
                width = WIDTH - left
            left += row
            for column in range(width):
                frame[left + column] |= strip[start + column]
    return x
