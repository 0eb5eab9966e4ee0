"""The same answers wherever the core runs. On MicroPython, the script also checks the heap."""

import runpy

import pytest

from tests.core_on_pico import run_with_core
from tests.unix_port import ON_BOARD, run_on_unix_port

SCRIPT = "core_vectors.py"


@pytest.fixture
def under_cpython(capsys):
    runpy.run_path(str(ON_BOARD / SCRIPT))
    printed = capsys.readouterr().out
    assert printed.count("must be from 0 to 4 MPa") == 5
    return printed


def test_the_unix_port_agrees(under_cpython):
    assert run_on_unix_port(SCRIPT) == under_cpython


@pytest.mark.pico
def test_the_pico_agrees(under_cpython):
    assert run_with_core(SCRIPT) == under_cpython
