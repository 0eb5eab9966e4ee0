"""The last half minute of a pressure, so that it can be averaged over another's window."""

from array import array

from playpipe.core.native import const

_BLOCKS = const(300)


class Recent:
    def __init__(self) -> None:
        self._values = array("i", bytes(4 * _BLOCKS))
        self._newest = 0
        self._count = 0

    def add(self, value: int) -> None:
        self._newest = (self._newest + 1) % _BLOCKS
        self._values[self._newest] = value
        self._count = min(self._count + 1, _BLOCKS)

    def clear(self) -> None:
        self._count = 0

    def mean(self, blocks: int) -> int | None:
        """Of the last `blocks`, or of as many as there are."""
        count = min(blocks, self._count)
        total = 0
        for age in range(count):
            total += self._values[self._newest - age]
        return (total + count // 2) // count if count else None
