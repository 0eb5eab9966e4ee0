import pytest

from playpipe.store.errors import StoreError, StoreFull
from playpipe_tools.sim.parts.flash import SimFiles
from playpipe_tools.sim.parts.world import World


def test_what_is_missing_is_no_error(files):
    files.remove("a/b")
    assert (files.read("a/b"), files.sizes("a")) == (None, {})


def test_folders_are_made_when_first_written_to(tmp_path):
    files = SimFiles(tmp_path / "new" / "gauge")
    files.append("log/a", b"12")
    files.append("log/a", b"345")
    files.write("log/b", b"old")
    files.rename("log/a", "log/b")
    assert (files.sizes("log"), files.read("log/b", 1, 3)) == ({"b": 5}, b"234")


def test_a_failure_is_a_store_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match="flash failed"):
        SimFiles(tmp_path / "file").write("a", b"")


def test_simulated_flash_fills_in_whole_blocks_and_keeps_what_it_had(tmp_path):
    files = SimFiles(tmp_path, capacity_bytes=3 * 4096)
    files.write("a", bytes(4097))
    assert files.space() == (4096, 3 * 4096)
    with pytest.raises(StoreFull):
        files.write("a", bytes(5000))
    assert files.sizes("") == {"a": 4097}


def test_a_simulated_append_stalls_for_an_erase(tmp_path):
    world = World()
    start_us = world.now_us
    SimFiles(tmp_path, world).append("a", bytes(100))
    assert 45_000 <= world.now_us - start_us <= 50_000
