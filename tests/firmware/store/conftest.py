import pytest

from playpipe_tools.sim.parts.flash import SimFiles


@pytest.fixture
def files(tmp_path):
    return SimFiles(tmp_path)
