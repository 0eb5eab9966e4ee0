"""Proportional fonts whose glyphs are columns of display bytes, so that drawing is copying."""

from playpipe.core.native import const, micropython, ptr8
from playpipe.screens import glyphs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

WIDTH = const(128)
_FIRST_CODE = const(32)
_FIRST_SIGN = const(127)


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
        codes = text.encode()
        if len(codes) == len(text):
            return codes
        spelled = bytearray()
        for character in text:
            code = ord(character)
            if code < _FIRST_SIGN:
                spelled.append(code)
            else:
                spelled.extend(self._spelling(character))
        return spelled

    def _spelling(self, character: str) -> bytes:
        at = glyphs.LETTERS.find(character)
        parts = glyphs.SPELLINGS[2 * at : 2 * at + 2].rstrip("~") if at >= 0 else character
        if self.pages == 1 and "\u0300" <= parts[-1] < "\u0327":
            parts = parts.lower().replace("i", "ı")  # a small capital has no room for an accent
        return bytes([_code(part) for part in parts])


def _code(character: str) -> int:
    code = ord(character)
    return code if code < _FIRST_SIGN else _FIRST_SIGN + max(0, glyphs.SIGNS.find(character))


@micropython.viper
def _advance(codes: ptr8, count: int, starts: ptr8, first_accent: int) -> int:
    width = 0
    for index in range(count):
        code = codes[index]
        if code < first_accent:
            at = 2 * ((code if code >= _FIRST_CODE else _FIRST_SIGN) - _FIRST_CODE)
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
        at = 2 * ((code if code >= _FIRST_CODE else _FIRST_SIGN) - _FIRST_CODE)
        start = starts[at] | starts[at + 1] << 8
        width = (starts[at + 2] | starts[at + 3] << 8) - start
        left = x
        if code >= accents:
            left -= (last_width + width) >> 1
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
