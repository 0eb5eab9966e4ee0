"""A picture of the simulated OLED."""

import io

from playpipe_tools.sim.parts.panel import HEIGHT, WIDTH, Panel


def png(panel: Panel, scale: int = 4) -> bytes:
    """White on black, each pixel `scale` dots wide."""
    from PIL import Image

    dots = bytes(255 * panel.lit(x, y) for y in range(HEIGHT) for x in range(WIDTH))
    image = Image.frombytes("L", (WIDTH, HEIGHT), dots).convert("1")
    file = io.BytesIO()
    image.resize((WIDTH * scale, HEIGHT * scale), Image.Resampling.NEAREST).save(file, "PNG")
    return file.getvalue()


def terminal_text(panel: Panel, narrow: bool = False) -> str:
    """In half blocks, 130 columns with its frame; or if `narrow`, in Braille dots, 66 columns."""
    if narrow:
        dots = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))  # Unicode's order
        rows = [
            "".join(
                chr(0x2800 + sum(panel.lit(x + dx, y + dy) << n for n, (dx, dy) in enumerate(dots)))
                for x in range(0, WIDTH, 2)
            )
            for y in range(0, HEIGHT, 4)
        ]
    else:
        rows = [
            "".join(" ▀▄█"[panel.lit(x, y) + 2 * panel.lit(x, y + 1)] for x in range(WIDTH))
            for y in range(0, HEIGHT, 2)
        ]
    rule = "─" * len(rows[0])
    return "\n".join([f"┌{rule}┐", *(f"│{row}│" for row in rows), f"└{rule}┘"])
