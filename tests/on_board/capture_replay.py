"""Blocks through the capture logic, on any runtime. As a script: a file of pressures in Pa."""

import sys

from playpipe.sensing.steady import Steadiness


def lines(blocks_pa):
    """All that a caller can see, after each block."""
    steadiness = Steadiness()
    for pa in blocks_pa:
        steadiness.add(pa)
        found = steadiness.estimate()
        yield " ".join(
            str(value)
            for value in (
                steadiness.state,
                steadiness.spell,
                steadiness.progress_percent,
                steadiness.shown_pa,
                found.pitot_pa,
                found.spread_pa,
                found.scatter_pa,
                found.blocks,
                found.doubts,
            )
        )


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        for line in lines(map(int, file.read().split())):
            print(line)
