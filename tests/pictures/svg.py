"""Just enough SVG for line drawings with labels."""

from xml.sax.saxutils import escape

INK, FAINT, PART, RED, BLUE = "#1c2530", "#5b6875", "#eef2f6", "#b3261e", "#1663b0"


class Drawing:
    def __init__(self, width, height, title):
        self._lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
            f'width="{width}" height="{height}" font-family="Helvetica, Arial, sans-serif" '
            'stroke-width="1.6" stroke-linecap="round" stroke-linejoin="round">',
            f"<title>{escape(title)}</title>",
            f'<rect width="{width}" height="{height}" fill="white"/>',
        ]

    def path(self, steps, colour=INK, fill="none", width=None):
        extra = f' stroke-width="{width}"' if width else ""
        self._lines.append(f'<path d="{steps}" stroke="{colour}" fill="{fill}"{extra}/>')

    def box(self, x, y, width, height, fill=PART, corner=6):
        self._lines.append(
            f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{corner}" '
            f'fill="{fill}" stroke="{INK}"/>'
        )

    def dot(self, x, y, radius=3, fill=INK):
        self._lines.append(f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}" stroke="{INK}"/>')

    def text(self, x, y, text, anchor="middle", colour=INK, size=14, bold=False):
        """`y` is the middle of the letters."""
        weight = ' font-weight="bold"' if bold else ""
        self._lines.append(
            f'<text x="{x}" y="{y + size * 0.35:.0f}" text-anchor="{anchor}" fill="{colour}" '
            f'font-size="{size}"{weight}>{escape(text)}</text>'
        )

    def svg(self):
        return "\n".join([*self._lines, "</svg>", ""])
