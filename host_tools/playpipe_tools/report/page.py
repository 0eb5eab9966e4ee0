"""The page kit: blocks that flow down a sheet with a letterhead. Lengths are in millimetres.

Every string may be a user's: it is wrapped, never clipped, and never read as markup.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from playpipe import VERSION
from playpipe_tools.files import write_bytes
from playpipe_tools.report.canvas import (
    MUTED,
    PAGE_COUNT,
    WHITE,
    Canvas,
    Style,
    ink_on,
    load_logo,
)
from playpipe_tools.report.letterhead import Letterhead

PASS_COLOUR = "#1e7a3c"
FAIL_COLOUR = "#b3261e"
SIMULATED = "SIMULATED: these figures come from a simulated gauge, not from a real test."
SIGNATURES_MM = 14.0
HEADING_MM = 7.5

_NAVY = "#16365c"
_HAIRLINE = "#cfd5dd"
_PANEL = "#f0f3f7"
_AMBER = "#c77700"
_PALE_AMBER = "#fff5e0"

_TITLE = Style(16, True, _NAVY)
_HEADING = Style(9.5, True, _NAVY)
_BODY = Style(8.5)
_STRONG = Style(8.5, True)
_SMALL = Style(7, colour=MUTED)
_FIGURE = Style(19, True)

_MARGIN_MM = 15.0
_TOP_MM = 12.0
_FOOT_MM = 16.0
_GAP_MM = 2.5
_GUTTER_MM = 4.0
_PAD_MM = 1.6
_LOGO_MM = (40.0, 15.0)
_MM_PER_INCH = 25.4
_FIGURE_DPI = 220


@dataclass(frozen=True)
class Tile:
    """A headline figure."""

    label: str
    figure: str
    unit: str = ""
    note: str = ""
    colour: str = _PANEL


@dataclass(frozen=True)
class Cell:
    """A table cell that stands out: bold, and with a colour a swatch before it."""

    text: str
    colour: str = ""


Row = Sequence[str | Cell]


class Document:
    def __init__(self, letterhead: Letterhead, *, metric: bool = False) -> None:
        self.letterhead = letterhead
        paper = letterhead.paper.lower() or ("a4" if metric else "letter")
        self._canvas = Canvas(paper, letterhead.font)
        self._pdf = self._canvas.pdf
        self._pdf.set_creator(f"Playpipe {VERSION}")
        self._logo = load_logo(letterhead.logo) if letterhead.logo else None
        self.width_mm = self._pdf.w - 2 * _MARGIN_MM
        self._y = _TOP_MM
        self._title = self._subtitle = ""
        self._banners: list[str] = []

    @property
    def room_mm(self) -> float:
        """What is left of this sheet."""
        return self._pdf.h - _FOOT_MM - self._y

    def start_page(
        self, title: str, subtitle: str = "", *, simulated: bool = False, banner: str = ""
    ) -> None:
        """Begin a new sheet. Its head is repeated on any that the blocks run on to."""
        self._title, self._subtitle = title, subtitle
        self._banners = [text for text in (SIMULATED if simulated else "", banner) if text]
        self._new_sheet()
        bookmark = self._canvas.printable(f"{title}: {subtitle}" if subtitle else title)
        self._pdf.start_section(bookmark)
        if self._pdf.page == 1:
            self._pdf.set_title(bookmark)

    def heading(self, text: str) -> None:
        self._need(HEADING_MM + 14)  # never alone at the foot of a sheet
        self._canvas.text(_MARGIN_MM, self._y + 1.2, text, _HEADING)
        self._canvas.rule(_MARGIN_MM, self._y + HEADING_MM - 1.5, self.width_mm, _NAVY, 0.25)
        self._y += HEADING_MM

    def paragraph(self, text: str, *, small: bool = False) -> None:
        style = _SMALL if small else _BODY
        for line in self._canvas.wrap(text, self.width_mm, style):
            self._need(style.line_mm)
            self._canvas.text(_MARGIN_MM, self._y, line, style)
            self._y += style.line_mm
        self._y += _GAP_MM / 2

    def paragraph_mm(self, text: str, *, small: bool = False) -> float:
        """The height that `paragraph` would take."""
        style = _SMALL if small else _BODY
        return len(self._canvas.wrap(text, self.width_mm, style)) * style.line_mm + _GAP_MM / 2

    def fields(self, fields: Sequence[tuple[str, str]], columns: int = 4) -> None:
        """Labelled values in a grid. An empty value is a ruled blank, to fill in with a pen."""
        width = self._share(columns)
        for first in range(0, len(fields), columns):
            row = fields[first : first + columns]
            values = [self._canvas.wrap(value, width, _BODY) for _, value in row]
            height = _SMALL.line_mm + max(map(len, values)) * _BODY.line_mm + 0.8
            self._need(height)
            for index, ((label, value), lines) in enumerate(zip(row, values, strict=True)):
                x = _MARGIN_MM + index * (width + _GUTTER_MM)
                self._canvas.text(x, self._y, label, _SMALL)
                self._lines(x, self._y + _SMALL.line_mm, lines, _BODY)
                self._canvas.rule(x, self._y + height, width, _HAIRLINE if value else MUTED)
            self._y += height + 1.2
        self._y += _GAP_MM - 1.2

    def tiles(self, tiles: Sequence[Tile]) -> None:
        """Headline figures, side by side."""
        gutter = _GUTTER_MM / 2
        width = self._share(len(tiles), gutter)
        inner = width - 3 * _PAD_MM
        notes = [self._canvas.wrap(tile.note, inner, _SMALL) for tile in tiles]
        height = 2 * _PAD_MM + _FIGURE.line_mm + (1 + max(map(len, notes))) * _SMALL.line_mm
        self._need(height)
        for index, (tile, note) in enumerate(zip(tiles, notes, strict=True)):
            x = _MARGIN_MM + index * (width + gutter)
            self._canvas.box(x, self._y, width, height, tile.colour)
            self._tile(x + 1.5 * _PAD_MM, inner, tile, note)
        self._y += height + _GAP_MM

    def table(self, header: Sequence[str], rows: Sequence[Row], text_columns: int = 0) -> None:
        """Figures go flush right; the first `text_columns` go flush left.

        A header may have its unit on a second line. It is repeated on each sheet.
        """
        widths = self._column_widths(header, rows)
        self._need(4 * _BODY.line_mm)
        self._row(header, widths, text_columns, head=True)
        for row in rows:
            if not self._row(row, widths, text_columns):
                self._new_sheet()
                self._row(header, widths, text_columns, head=True)
                self._row(row, widths, text_columns, always=True)
        self._y += _GAP_MM

    def warnings(self, warnings: Sequence[str]) -> None:
        """Cautions, in a panel that catches the eye. Nothing, if there are none."""
        indent = 8.0
        style = Style(8)
        for index, warning in enumerate(warnings):
            lines = self._canvas.wrap(warning, self.width_mm - indent - _PAD_MM, style)
            above = 1.0 if index == 0 else 0.0
            height = above + len(lines) * style.line_mm + 1.0
            self._need(height)
            self._canvas.box(_MARGIN_MM, self._y, self.width_mm, height + 0.1, _PALE_AMBER)
            self._canvas.box(_MARGIN_MM, self._y, 0.9, height + 0.1, _AMBER)
            self._canvas.text(_MARGIN_MM + 3, self._y + above, "⚠", Style(8, True, _AMBER))
            self._lines(_MARGIN_MM + indent, self._y + above, lines, style)
            self._y += height
        self._y += _GAP_MM if warnings else 0

    def figure(self, figure: Figure, height_mm: float = 90) -> None:
        """A matplotlib figure, laid out afresh at the page's width and this height."""
        self._need(height_mm)
        figure.set_size_inches(self.width_mm / _MM_PER_INCH, height_mm / _MM_PER_INCH)
        figure.set_dpi(_FIGURE_DPI)
        pixels, size = FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]  # untyped there
        picture = Image.frombuffer("RGBA", size, pixels).convert("RGB")
        self._pdf.image(picture, _MARGIN_MM, self._y, self.width_mm, height_mm)
        self._y += height_mm

    def signatures(self, roles: Sequence[str]) -> None:
        """A line to sign and date for each role, at the foot of the sheet."""
        self._need(SIGNATURES_MM)
        self._y += self.room_mm
        width = self._share(len(roles), 2 * _GUTTER_MM)
        y = self._y - _SMALL.line_mm - 1
        for index, role in enumerate(roles):
            x = _MARGIN_MM + index * (width + 2 * _GUTTER_MM)
            self._canvas.rule(x, y, width, MUTED)
            self._canvas.text(x, y + 0.4, f"{role}'s signature", _SMALL)
            self._canvas.text(x + 0.72 * width, y + 0.4, "Date", _SMALL)

    def save(self, path: Path) -> list[str]:
        """Write the file, whole or not at all. Returns warnings for the user."""
        write_bytes(path, bytes(self._pdf.output()))
        lacking = sorted(c for c in self._canvas.unprintable if c.isprintable())
        if not lacking:
            return []
        return [
            f"The PDF's font lacks {' '.join(lacking[:8])}: such characters stand as code points, "
            f"like [U+{ord(lacking[0]):04X}]. Name a font that has them as `font` in playpipe.toml."
        ]

    def _need(self, height: float) -> None:
        if height > self.room_mm + 0.01:
            self._new_sheet()

    def _share(self, columns: int, gutter: float = _GUTTER_MM) -> float:
        return (self.width_mm - (columns - 1) * gutter) / columns

    def _lines(
        self, x: float, y: float, lines: Sequence[str], style: Style, *, flush_right: bool = False
    ) -> float:
        for line in lines:
            self._canvas.text(x, y, line, style, flush_right=flush_right)
            y += style.line_mm
        return y

    def _new_sheet(self) -> None:
        self._pdf.add_page()
        self._y = max(self._firm(), self._titles()) + 1.5
        self._canvas.rule(_MARGIN_MM, self._y, self.width_mm, _NAVY, 0.7)
        self._y += _GAP_MM
        style = Style(8.5, True, WHITE)
        for banner in self._banners:
            self._canvas.box(_MARGIN_MM, self._y, self.width_mm, style.line_mm + 2, FAIL_COLOUR)
            self._canvas.text(_MARGIN_MM + 2.4, self._y + 1, banner, style)
            self._y += style.line_mm + 2 + _GAP_MM
        y = self._pdf.h - _FOOT_MM + 2
        self._canvas.rule(_MARGIN_MM, y, self.width_mm, _HAIRLINE)
        footer = f"Made with Playpipe {VERSION}, which is not a listed instrument."
        self._canvas.text(_MARGIN_MM, y + 1, footer, _SMALL)
        folio = f"Page {self._pdf.page} of "
        x = _MARGIN_MM + self.width_mm - self._canvas.width(folio + "00", _SMALL)
        self._canvas.verbatim(x, y + 1, folio + PAGE_COUNT, _SMALL)

    def _titles(self) -> float:
        """The left of the head. Returns where it ends."""
        y = _TOP_MM
        for text, style in ((self._title, _TITLE), (self._subtitle, Style(10.5))):
            if text:
                lines = self._canvas.wrap(text, 0.52 * self.width_mm, style)
                y = self._lines(_MARGIN_MM, y, lines, style)
        return y

    def _firm(self) -> float:
        """The right of the head. Returns where it ends."""
        right = _MARGIN_MM + self.width_mm
        width = 0.46 * self.width_mm
        y = bottom = _TOP_MM
        if self._logo:
            scale = min(_LOGO_MM[0] / self._logo.width, _LOGO_MM[1] / self._logo.height)
            logo_width, logo_height = scale * self._logo.width, scale * self._logo.height
            self._pdf.image(self._logo, right - logo_width, y, logo_width, logo_height)
            right, width, bottom = right - logo_width - 3, width - logo_width - 3, y + logo_height
        head = self.letterhead
        for text, style in ((head.firm, _HEADING), (head.address, _SMALL), (head.contact, _SMALL)):
            if text:
                lines = self._canvas.wrap(text, width, style)
                y = self._lines(right, y, lines, style, flush_right=True)
        return max(y, bottom)

    def _tile(self, x: float, width: float, tile: Tile, note: Sequence[str]) -> None:
        ink = ink_on(tile.colour)
        small = _SMALL if tile.colour == _PANEL else replace(_SMALL, colour=ink)
        unit = replace(_BODY, colour=ink)
        room = width - self._canvas.width(" " + tile.unit, unit)
        scale = min(1.0, room / max(self._canvas.width(tile.figure, _FIGURE), 1.0))
        large = Style(round(_FIGURE.size_pt * scale, 1), True, ink)
        y = self._y + _PAD_MM
        self._canvas.text(x, y, tile.label, small)
        y += small.line_mm + _FIGURE.line_mm
        baseline = y - 0.27 * _FIGURE.line_mm
        self._canvas.text(x, baseline - 0.73 * large.line_mm, tile.figure, large)
        after = x + self._canvas.width(tile.figure, large) + 1
        self._canvas.text(after, baseline - 0.73 * unit.line_mm, tile.unit, unit)
        self._lines(x, y, note, small)

    def _column_widths(self, header: Sequence[str], rows: Sequence[Row]) -> list[float]:
        """Each column gets what it asks for; if the page is too narrow, the widest wrap."""
        asked = [
            2 * _PAD_MM
            + max(
                *(
                    self._canvas.width(line, replace(_SMALL, bold=True))
                    for line in title.split("\n")
                ),
                *(self._cell_mm(cell) for cell in {row[index] for row in rows}),
                1.0,
            )
            + 0.1
            for index, title in enumerate(header)
        ]
        widths, room = list(asked), self.width_mm
        for done, index in enumerate(sorted(range(len(asked)), key=asked.__getitem__)):
            widths[index] = min(asked[index], room / (len(asked) - done))
            room -= widths[index]
        return [width + room / len(widths) for width in widths]

    def _cell_mm(self, cell: str | Cell) -> float:
        text, style, swatch = _look(cell)
        return max(self._canvas.width(line, style) for line in text.split("\n")) + swatch

    def _row(
        self,
        row: Row,
        widths: Sequence[float],
        text_columns: int,
        *,
        head: bool = False,
        always: bool = False,
    ) -> bool:
        """Draw the row if it fits on this sheet, and say whether it did."""
        looks = [
            (str(cell), replace(_SMALL, bold=True), 0.0) if head else _look(cell) for cell in row
        ]
        cells = [
            self._canvas.wrap(text, width - 2 * _PAD_MM - swatch, style)
            for (text, style, swatch), width in zip(looks, widths, strict=True)
        ]
        height = max(map(len, cells)) * looks[0][1].line_mm + 1.4
        if height > self.room_mm and not (head or always):
            return False
        if head:
            self._canvas.box(_MARGIN_MM, self._y, self.width_mm, height, _PANEL)
        x = _MARGIN_MM
        for index, (cell, lines, width) in enumerate(zip(row, cells, widths, strict=True)):
            _, style, swatch = looks[index]
            flush_right = index >= text_columns
            edge = x + width - _PAD_MM - swatch if flush_right else x + _PAD_MM + swatch
            self._lines(edge, self._y + 0.7, lines, style, flush_right=flush_right)
            if isinstance(cell, Cell) and cell.colour:
                left = edge + swatch - 2.8 if flush_right else edge - swatch
                self._canvas.box(left, self._y + 1.2, 2.8, 2.8, cell.colour)
            x += width
        self._y += height
        self._canvas.rule(_MARGIN_MM, self._y, self.width_mm, _HAIRLINE)
        return True


def _look(cell: str | Cell) -> tuple[str, Style, float]:
    """A cell's text, its style and the room that its swatch takes."""
    if isinstance(cell, str):
        return cell, _BODY, 0.0
    return cell.text, _STRONG, 4.2 if cell.colour else 0.0
