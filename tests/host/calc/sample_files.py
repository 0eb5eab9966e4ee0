"""The files that the calculators' tests read."""

from pathlib import Path

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"


def written(folder, text, name="a.csv"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path
