"""After a change that is meant, `make pictures` draws these again."""

import io

import pytest
from PIL import Image

from tests.pictures import screens


def pixels(file):
    return Image.open(file).convert("L").tobytes()


@pytest.mark.parametrize("walk", screens.WALKS, ids=lambda walk: walk.__name__)
def test_each_screen_is_as_the_manual_shows_it(walk, tmp_path):
    drawn = dict(screens.pictures(walk, tmp_path))
    differing = [
        name
        for name, picture in drawn.items()
        if pixels(io.BytesIO(picture)) != pixels(screens.FOLDER / f"{name}.png")
    ]
    assert drawn
    assert not differing
