import shutil

import pytest

from tests.flash_images import compile_firmware, write_pico_image, write_readings
from tests.pico_rig.rig import Pico
from tests.unix_port import ON_BOARD

OPEN = """
from sample_records import reading
from playpipe.store.files import Files
from playpipe.store.log import Log
from playpipe.store.decoding import scan
log = Log(Files("/data"))
sample = lambda number, **more: reading(number, time_s=2**32 + number, **more)
found = list(scan(log.read_segment(1, 0, 4096), 1, log.next_id))
print(log.readings, log.next_id, [record.id for record in found])
print(all(record == sample(record.id, id=record.id) for record in found[10:]))
"""


@pytest.mark.pico
def test_a_save_torn_at_each_flash_operation_is_whole_or_absent(tmp_path):
    root = tmp_path / "root"
    compile_firmware(root / "lib")
    shutil.copy(ON_BOARD / "sample_records.py", root / "lib")
    write_readings(root / "data", 10)
    write_pico_image(tmp_path / "flash.bin", root)
    pico = Pico(tmp_path / "flash.bin")
    try:
        count, cuts = stored(pico), 0
        while True:
            pico.cut_power_at(cuts + 1)
            confirmed = "saved" in pico.execute("log.append(sample(log.next_id)); print('saved')")
            assert confirmed != (pico.status["halted"] == "power cut")
            pico.power_cycle()
            before, count = count, stored(pico)
            assert count - before in ((1,) if confirmed else (0, 1))
            if confirmed:
                break
            cuts += 1
    finally:
        pico.close()
    assert cuts >= 7  # an erase, five pages and a commit


def stored(pico):
    """How many readings the Pico has, each once and intact."""
    printed = pico.execute(OPEN)
    count = int(printed.split()[0])
    assert printed.splitlines() == [f"{count} {count + 1} {[*range(1, count + 1)]}", "True"]
    return count
