import zlib

import pytest

from playpipe.store.crashes import Crashes
from playpipe.store.document import FRESH, GOOD, LOST, NEWER, RECOVERED, Document
from playpipe.store.errors import NewerFormat, StoreFull
from playpipe_tools.sim.parts.flash import SimFiles
from tests.flash_images import MemoryFiles

NEW = {"outlet": "Rajić 2½", "bore_um": 63_500}


def loaded(files, check=None):
    document = Document(files, "it")
    return document.load(check), document.state


def saved_twice():
    files = MemoryFiles()
    Document(files, "it").save({"bore_um": 44_450})
    Document(files, "it").save(NEW)
    return files


def spoilings(data):
    yield from (data[:length] for length in range(len(data)))
    for at in range(len(data)):
        for bit in range(8):
            yield data[:at] + bytes([data[at] ^ 1 << bit]) + data[at + 1 :]
    yield data + b"\0"


def test_save_load_and_clear(files):
    assert loaded(files) == (None, FRESH)
    Document(files, "it").save(NEW)
    assert loaded(files) == (NEW, GOOD)
    Document(files, "it").clear()
    assert loaded(files) == (None, FRESH)


def test_the_bytes_are_those_of_the_format_page(files):
    Document(files, "it").save({"auto": 0})
    body = b'1 {"auto": 0}\n'
    assert files.read("it.main") == files.read("it.spare") == b"%08x " % zlib.crc32(body) + body


@pytest.mark.parametrize(("name", "state"), [("it.main", RECOVERED), ("it.spare", GOOD)])
def test_any_damage_to_one_copy_gives_the_newest_value_and_is_mended(name, state):
    whole = saved_twice().contents
    for spoilt in [*spoilings(whole[name]), None]:
        files = MemoryFiles({**whole, name: spoilt})
        assert loaded(files) == (NEW, state)
        assert files.contents == whole


@pytest.mark.parametrize("spoilt", [b"", b"junk", b"00000000 ", b"\xff" * 99])
def test_with_both_copies_damaged_it_is_lost_until_the_next_save(spoilt):
    files = MemoryFiles({"it.main": spoilt, "it.spare": spoilt})
    assert loaded(files) == loaded(files) == (None, LOST)
    Document(files, "it").save(NEW)
    assert loaded(files) == (NEW, GOOD)


def test_a_value_that_fails_its_check_is_lost():
    def check(_):
        raise ValueError("not plausible")

    assert loaded(saved_twice(), check) == (None, LOST)


def test_a_spare_left_behind_by_a_power_cut_is_brought_up_to_date():
    files = saved_twice()
    stale = files.contents["it.spare"]
    Document(files, "it").save("newest")
    files.contents["it.spare"] = stale
    assert loaded(files) == ("newest", GOOD)
    files.contents["it.main"] = b"junk"
    assert loaded(files) == ("newest", RECOVERED)


def test_a_spare_that_does_not_fit_is_removed_rather_than_left_stale(tmp_path):
    files = SimFiles(tmp_path, capacity_bytes=6000)
    Document(files, "it").save("old")
    Document(files, "it").save("new" * 300)
    assert files.read("it.spare") is None
    with pytest.raises(StoreFull):
        Document(files, "it").save("newer" * 300)
    assert loaded(files) == ("new" * 300, GOOD)


@pytest.mark.parametrize("older_copy", [None, "it.main", "it.spare"])
def test_a_newer_format_in_either_copy_is_refused_and_left_as_it_is(older_copy):
    files = MemoryFiles()
    Document(files, "it", version=2).save(NEW)
    if older_copy:
        files.contents[older_copy] = saved_twice().contents[older_copy]
    before = dict(files.contents)
    assert loaded(files) == (None, NEWER)
    with pytest.raises(NewerFormat, match="newer firmware"):
        Document(files, "it").save(1)
    with pytest.raises(NewerFormat):
        Document(files, "it").clear()
    assert files.contents == before


def test_crashes_are_bounded_and_a_repeat_is_kept_once(files):
    for number in [*range(20), 19, 19]:
        Crashes(files).add("x" * 900 + f" error {number}")
    entries = Crashes(files).entries()
    assert [entry.split()[-1] for entry in entries] == ["16", "17", "18", "19"]
    assert {len(entry) for entry in entries} == {500}


def test_a_full_flash_does_not_turn_one_crash_into_two(tmp_path):
    crashes = Crashes(SimFiles(tmp_path, capacity_bytes=0))
    crashes.add("error")
    assert crashes.entries() == []
