"""Seeded random numbers in integers, the same under CPython and MicroPython."""

from array import array

_MODULUS = 2_147_483_647  # Park and Miller's generator
_TABLE_SIZE = 1024


class Random:
    def __init__(self, seed: int) -> None:
        # Cubed, because this generator turns neighbouring seeds into related streams.
        self._state = pow(seed * 7919 + 1_234_567, 3, _MODULUS) or 1

    def between(self, least: int, most: int) -> int:
        """Both ends included."""
        self._state = self._state * 48_271 % _MODULUS
        return least + self._state * (most - least + 1) // _MODULUS

    def within(self, limit: int) -> int:
        return self.between(-limit, limit)

    def normal(self, sigma: int) -> int:
        return sum(self.within(sigma * 500) for _ in range(12)) // 1000


def noise_table(random: Random, sigma: int) -> "array[int]":
    """1024 normal values with a mean of 0. Drawing from a table keeps a simulated read cheap."""
    half = [random.normal(sigma) for _ in range(_TABLE_SIZE // 2)]
    return array("i", half + [-value for value in half])
