import json
import os
from dataclasses import dataclass

import pytest
from hypothesis import settings

from playpipe_tools.cli.main import run

settings.register_profile("quick", derandomize=True, deadline=None, database=None)
settings.register_profile("long", max_examples=50_000, deadline=None)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def playpipe(capsys):
    """Runs a command line in this process."""

    def invoke(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return invoke


def pytest_runtest_setup(item):
    if item.get_closest_marker("pico") and not os.environ.get("PICO_UF2"):
        pytest.skip("PICO_UF2 does not name a MicroPython image for the Pico")
