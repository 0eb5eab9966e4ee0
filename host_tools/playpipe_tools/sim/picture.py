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
