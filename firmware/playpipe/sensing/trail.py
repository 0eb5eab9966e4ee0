"""The jet's recent past: its blocks, and a level and a noise figure that slips cannot move."""

from array import array

from playpipe.core.native import const, micropython, ptr32

TRAIL_BLOCKS = const(512)  # a power of two, so that a mask wraps the rings
LEVEL_LAG_BLOCKS = const(5)  # how long a rise takes to show in the level
_LEVEL_BLOCKS = const(24)
_JITTER_BLOCKS = const(40)
_VACANT = const(1 << 29)  # sorts after any pressure


def integers(count: int) -> "array[int]":
    return array("i", bytes(4 * count))


@micropython.viper
def _swap(ordered: ptr32, count: int, old: int, new: int) -> int:
    """Replace one `old` by `new` in a sorted array, and keep it sorted; return where it went."""
    at = 0
    while ordered[at] != old:
        at += 1
    while at + 1 < count and ordered[at + 1] < new:
        ordered[at] = ordered[at + 1]
        at += 1
    while at > 0 and ordered[at - 1] > new:
        ordered[at] = ordered[at - 1]
        at -= 1
    ordered[at] = new
    return at


class _Quantile:
    """The value that a given share of the last few values lie below."""

    def __init__(self, size: int, percent: int) -> None:
        self._size, self._percent = size, percent
        self._arrivals, self._ordered = integers(size), integers(size)
        self.clear()

    def clear(self) -> None:
        self._count = self._next = 0

    def add(self, value: int) -> int:
        at, count = self._next, self._count
        if count < self._size:
            self._arrivals[at] = self._ordered[count] = _VACANT
            self._count = count = count + 1
        _swap(self._ordered, count, self._arrivals[at], value)
        self._arrivals[at] = value
        self._next = (at + 1) % self._size
        return self._ordered[count * self._percent // 100]


class Trail:
    """The blocks since the blade met the jet. A block's age is 0 when it is the newest."""

    def __init__(self) -> None:
        self.ring = integers(TRAIL_BLOCKS)
        self.newest = 0  # an index into `ring`
        self._levels = integers(TRAIL_BLOCKS)
        # A slip only lowers the pressure, so the upper quartile rides over 1.8 s of it.
        self._level = _Quantile(_LEVEL_BLOCKS, 75)
        self._jitter = _Quantile(_JITTER_BLOCKS, 49)
        self.clear()

    def clear(self) -> None:
        self.blocks = 0
        self.repeats = 0  # how many of the newest blocks are all the same
        self.level_pa = 0
        self.jitter_pa = 0  # the median change from block to block: about one standard deviation
        self._level.clear()
        self._jitter.clear()

    def add(self, pa: int) -> None:
        change_pa = abs(pa - self.ring[self.newest])
        self.repeats = 1 if change_pa else min(self.repeats + 1, TRAIL_BLOCKS)
        if self.blocks:
            self.jitter_pa = self._jitter.add(change_pa)
        if self.blocks < TRAIL_BLOCKS:
            self.blocks += 1
        self.newest = newest = (self.newest + 1) % TRAIL_BLOCKS
        self.ring[newest] = pa
        self._levels[newest] = self.level_pa = self._level.add(pa)

    def block_at_pa(self, age: int) -> int:
        """The block of that age; 0 before the jet."""
        return self.ring[(self.newest - age) % TRAIL_BLOCKS] if age < self.blocks else 0

    def level_at_pa(self, age: int) -> int:
        """What `level_pa` was that many blocks ago; 0 before the jet."""
        return self._levels[(self.newest - age) % TRAIL_BLOCKS] if age < self.blocks else 0
