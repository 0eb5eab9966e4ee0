"""The store on MicroPython's unix port, over the real littlefs."""

import json

import pytest

from playpipe.store.encoding import encode
from tests.on_board.sample_records import reading
from tests.unix_port import ROOT, run_on_unix_port

STEPS = "save segment_end void settings calibration draft jobs export erase recovery"


def run(script, *arguments):
    return json.loads(run_on_unix_port(script, *arguments, heap="8M"))


@pytest.mark.parametrize(
    ("board", "seed", "least_cuts"), [("pico", 1, 600), ("pico", 2, 600), ("esp32", 3, 1500)]
)
def test_a_power_cut_at_any_write_loses_nothing(board, seed, least_cuts):
    cuts = run("power_cuts.py", ROOT / f"boards/{board}.json", seed)
    print(cuts)
    assert set(cuts) == set(STEPS.split())
    assert sum(cuts.values()) >= least_cuts


def test_a_pico_holds_5000_readings_warns_and_can_be_emptied_when_full():
    found = run("worn_flash.py", "full", "rp2")
    assert 5000 <= found["promised"] <= found["saved"] == found["read_back"]
    assert 150 <= found["warned"] <= 250
    assert found["free_bytes"] >= 72 * 1024
    assert found["heap_growth_bytes"] < 4096
    assert found["next_id"] == found["saved"] + 2


def test_a_flipped_bit_in_flash_costs_one_record_or_in_a_pointer_at_most_one_segment():
    outcomes = run("worn_flash.py", "rot", "rp2")
    assert sum(bool(found["lost_ids"]) for found in outcomes) >= 15
    for found in outcomes:
        assert found["new_id"] == 331
        assert len({lost < found["second_segment_id"] for lost in found["lost_ids"]}) <= 1
        if found["offset"] >= 16:  # past littlefs's pointers
            assert len(found["lost_ids"]) <= 1
            assert "refusal" not in found
    refusals = {found["refusal"] for found in outcomes if "refusal" in found}
    assert refusals <= {"the flash is damaged: export, then erase"}


def test_micropython_writes_the_same_bytes_and_wraps_no_number():
    values = [0, -1, 2**30, -(2**30) - 1, 2**31, 2**32 + 1, 2**53 - 1, -(2**53) + 1]
    frames = [encode(reading(time_s=value, firmware="Rajić")).hex() for value in values]
    assert run("worn_flash.py", "numbers") == {"hex": frames, "back": values}
