"""How long `playpipe flow` takes from start to finish, beside an empty Python."""

import subprocess
import sys
import time
from pathlib import Path

RUNS = 15
EMPTY = [sys.executable, "-c", "pass"]
FLOW = [Path(sys.executable).with_name("playpipe"), "flow", "--diameter=1.75in", "--pressure=70psi"]


def main():
    empty_s, flow_s = (min(seconds(command) for _ in range(RUNS)) for command in (EMPTY, FLOW))
    print(f"Start to finish, the best of {RUNS} runs")
    print(f"{'An empty Python':20}{empty_s:7.3f} s")
    print(f"{'playpipe flow':20}{flow_s:7.3f} s, {flow_s - empty_s:.3f} s more (0.3 at most)")


def seconds(command):
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


if __name__ == "__main__":
    main()
