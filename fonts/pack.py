"""Packs the art in this folder into the firmware's glyphs.py. Run it after changing a font."""

import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).parent
PACKED = HERE.parent / "firmware/playpipe/screens/glyphs.py"
ASCII = "".join(map(chr, range(32, 127)))
STROKE = "\u0335"
# What Unicode does not take apart into a letter and an accent, or takes apart unhelpfully.
SPELLINGS = {
    **{letter: base + STROKE for letter, base in zip("đĐðÐłŁøØħĦ", "dDdDlLoOhH", strict=True)},
    **dict(zip("ßæÆœŒþÞ", ["ss", "ae", "AE", "oe", "OE", "th", "Th"], strict=True)),
    **{letter: base + "'" for letter, base in zip("ďľťĽ", "dltL", strict=True)},
    **{letter: base + "\u0327" for letter, base in zip("șȘțȚ", "sStT", strict=True)},
    **dict(zip("‘’“”–—″\u00a0", '\'\'""--" ', strict=True)),
}


@dataclass
class Art:
    """A glyph is a list of columns, each a number with bit 0 on top."""

    options: dict[str, int] = field(default_factory=dict)
    glyphs: dict[str, list[int]] = field(default_factory=dict)


def read_art(name: str) -> Art:
    art = Art()
    for block in (HERE / f"{name}.txt").read_text(encoding="utf-8").split("\n\n")[1:]:
        names, *rows = (line.split() for line in block.splitlines())
        if not rows:
            art.options.update(zip(names[::2], map(int, names[1::2]), strict=True))
            continue
        for sign, *drawn in zip(names, *rows, strict=True):
            character = chr(int(sign[2:], 16)) if sign.startswith("U+") else sign
            scaled = doubled(drawn) if art.options.get("scale") == 2 else drawn
            art.glyphs[character] = columns(scaled, art.options["top"])
    art.glyphs[" "] = [0] * art.options["space"]
    return art


def doubled(rows: list[str]) -> list[str]:
    """Twice the size. A quarter of a pixel follows its two neighbours where they make a slope."""

    def at(x: int, y: int) -> str:
        return rows[y][x] if 0 <= y < len(rows) and 0 <= x < len(rows[0]) else "."

    def quarter(x: int, y: int, dx: int, dy: int) -> str:
        beside, above = at(x + dx, y), at(x, y + dy)
        slope = beside == above and at(x - dx, y) != above and at(x, y - dy) != beside
        return beside if slope else at(x, y)

    return [
        "".join(quarter(x, y, dx, dy) for x in range(len(rows[0])) for dx in (-1, 1))
        for y in range(len(rows))
        for dy in (-1, 1)
    ]


def columns(rows: list[str], top: int) -> list[int]:
    return [
        sum(1 << top + y for y, pixel in enumerate(column) if pixel == "#")
        for column in zip(*rows, strict=True)
    ]


def lowered(art: Art) -> Art:
    glyphs = {name: [column << 5 for column in glyph] for name, glyph in art.glyphs.items()}
    return Art(art.options | {"rows": 16}, glyphs)


def spellings(marks: str) -> dict[str, str]:
    """Each Latin letter that the fonts lack, as two signs that they have."""
    found = {}
    for letter in map(chr, range(0xC0, 0x180)):
        base, *accents = unicodedata.normalize("NFD", letter)
        if base in ASCII and len(accents) == 1 and accents[0] in marks:
            found[letter] = base.replace("i", "ı") + accents[0]
    return found | SPELLINGS


def packed(name: str, art: Art, characters: str) -> str:
    gap = art.options["gap"]
    starts, strip = [0], []
    for character in characters:
        strip += [*art.glyphs[character], *[0] * gap] if character in art.glyphs else []
        starts.append(len(strip))
    tables = [b"".join(start.to_bytes(2, "little") for start in starts)]
    for shift in range(0, art.options["rows"], 8):
        tables.append(bytes(column >> shift & 0xFF for column in strip))
    return f"{name} = (\n    {gap},\n" + "".join(map(bytes_literal, tables)) + ")\n"


def bytes_literal(data: bytes) -> str:
    lines = (data[at : at + 23] for at in range(0, len(data), 23))
    return (
        "\n".join('    b"\\x' + line.hex(" ").replace(" ", "\\x") + '"' for line in lines) + ",\n"
    )


def text_literal(name: str, text: str) -> str:
    signs = [
        f"\\u{ord(sign):04x}" if unicodedata.combining(sign) or sign in '"\u00a0' else sign
        for sign in text
    ]
    lines = ("".join(signs[at : at + 24]) for at in range(0, len(signs), 24))
    return f"{name} = (\n" + "".join(f'    "{line}"\n' for line in lines) + ")\n"


def source() -> str:
    small, medium, large = map(read_art, ("small", "medium", "large"))
    medium.glyphs = lowered(small).glyphs | medium.glyphs
    others = [character for character in small.glyphs if character not in ASCII]
    marks = "".join(filter(unicodedata.combining, others))
    signs = "".join(sign for sign in others if sign not in marks)
    letters = spellings(marks)
    return "".join(
        [
            '"""The fonts, packed by fonts/pack.py from the art beside it. Do not edit."""\n\n',
            "# fmt: off\n",
            "# Glyph codes: ASCII from 32, then these from 127. The first is the stand-in.\n",
            text_literal("SIGNS", signs + marks),
            f"FIRST_ACCENT = {127 + len(signs)}\n",
            "# Each of these is drawn as its two characters in SPELLINGS.\n",
            text_literal("LETTERS", "".join(letters)),
            text_literal("SPELLINGS", "".join(parts.ljust(2, "~") for parts in letters.values())),
            "# A font: its gap, each glyph's first column (16 bits), and each page's columns.\n",
            packed("SMALL", small, ASCII + signs + marks),
            packed("MEDIUM", medium, ASCII + signs + marks),
            packed("NARROW", lowered(small), ASCII + signs + marks),
            packed("LARGE", large, ASCII + signs + marks),
        ]
    )


if __name__ == "__main__":
    PACKED.write_text(source(), encoding="utf-8", newline="\n")
