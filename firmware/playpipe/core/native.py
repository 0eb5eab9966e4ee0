"""Stand-ins that let one source be viper on a board and plain Python on a desktop.

MicroPython's compiler knows `micropython.viper`, `const` and the `ptr` types by their spelling and
never looks them up, so these definitions take effect under CPython only.

A `ptr32` load is signed on a 32-bit board and unsigned on the 64-bit unix port, so kernels keep
only non-negative values in their arrays.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import TypeAlias, TypeVar

    T = TypeVar("T")
    ptr8: TypeAlias = bytearray | memoryview
    ptr16: TypeAlias = "array[int]"
    ptr32: TypeAlias = "array[int]"
else:
    ptr8 = ptr16 = ptr32 = object


def const(value: "T") -> "T":
    return value


class micropython:  # noqa: N801 (the compiler matches this spelling)
    @staticmethod
    def viper(function: "T") -> "T":
        return function
