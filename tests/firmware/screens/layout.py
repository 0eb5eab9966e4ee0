"""What holds for every screen: it is all on the panel, and no text runs into another."""

from itertools import combinations

from playpipe.screens import glyphs
from playpipe.screens.canvas import left_edge

_ROWS = range(0, len(glyphs.SPELLINGS), 6)
_POINTS = [int.from_bytes(glyphs.SPELLINGS[row : row + 3], "little") for row in _ROWS]
KNOWN = set(map(chr, [*range(32, 127), *_POINTS]))


def layout_faults(canvas, users_text=False):
    """Only a name of the user's own may be cut short, or have signs that the fonts lack."""
    faults, boxes = [], []
    for pages, _, x, font, text, align in canvas.shown:
        if not font:
            continue
        left = left_edge(x, font, text, align)
        right = left + font.width(text)
        boxes.append((pages, left, right, text))
        if left < 0 or right > 128 or pages > 0xFF:
            faults.append(f"{text!r} spans {left} to {right}")
        if not users_text and not set(text) <= KNOWN - {"…"}:
            faults.append(f"{text!r} is cut short or has an unknown sign")
        if font is canvas.large and text.strip("0123456789.-"):
            faults.append(f"{text!r} is not a figure")
    for one, other in combinations(boxes, 2):
        if one[0] & other[0] and one[1] <= other[2] and other[1] <= one[2]:
            faults.append(f"{one[3]!r} touches {other[3]!r}")
    return faults
