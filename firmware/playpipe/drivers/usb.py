"""The serial console as a port that never waits. How much may be written is each chip's affair."""

import select
import sys


class Console:
    def __init__(self) -> None:
        self._in = sys.stdin.buffer  # the text streams would change line ends
        self._out = sys.stdout.buffer
        self._readable = select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._readable.ipoll(0)  # only the first call allocates
        self._byte = bytearray(1)

    def read_byte(self) -> int:
        """A poll promises only one byte, and a longer read would wait for the rest."""
        for _ in self._readable.ipoll(0):
            self._in.readinto(self._byte)  # type: ignore[union-attr]  # the stubs omit it
            return self._byte[0]
        return -1
