"""Times two ways from pressure to flow in the same loop. Each line is [name, µs, bytes]."""

import gc
import json
import math
import time

from playpipe.core.catalogue import find

PRESSURES = range(14_000, 1_034_000, 2040)  # 2 to 150 psi


def in_floats(pitot_pa, bore_in=1.75, cd=0.97):
    return 29.84 * cd * bore_in * bore_in * math.sqrt(pitot_pa / 6894.757)


def report(name, flow):
    gc.collect()
    before = gc.mem_alloc()
    started = time.ticks_us()
    for pa in PRESSURES:
        flow(pa)
    took_us = time.ticks_diff(time.ticks_us(), started)
    allocated = gc.mem_alloc() - before
    print(json.dumps([name, took_us / len(PRESSURES), allocated / len(PRESSURES)]))


report("Freeman's formula in floats", in_floats)
report("Outlet.flow_ml_min", find("Play pipe 1-3/4").flow_ml_min)
report("The same, with the pumper factor", find("Pumper 4").flow_ml_min)
