import pytest

from tests.firmware.screens.crew import Crew


@pytest.fixture
def crew(tmp_path):
    return Crew(tmp_path)
