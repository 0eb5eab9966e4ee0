"""NOR flash in RAM, as a block device for littlefs, whose power can fail during any write."""

import random

import vfs

BLOCK_BYTES = 4096
PROGRAM_BYTES = {"rp2": 256, "esp32": 32}  # as each port mounts littlefs
_ERASED = b"\xff" * BLOCK_BYTES
_COUNT, _SIZE, _ERASE = 4, 5, 6
_EIO = -5


class NorFlash:
    def __init__(self, memory, port="rp2"):
        self.memory = memory
        self._view = memoryview(memory)
        self._port = port
        self.writes = 0  # erases and programs so far
        self.cut_at = None
        self.dead = False

    def format(self):
        vfs.VfsLfs2.mkfs(self, progsize=PROGRAM_BYTES[self._port])

    def mount(self, folder):
        try:
            vfs.umount(folder)
        except OSError:
            pass
        vfs.mount(vfs.VfsLfs2(self, progsize=PROGRAM_BYTES[self._port], mtime=False), folder)

    def readblocks(self, block, into, offset=0):
        at = block * BLOCK_BYTES + offset
        if self.dead or at + len(into) > len(self.memory):
            return _EIO
        into[:] = self._view[at : at + len(into)]
        return 0

    def writeblocks(self, block, data, offset=0):
        at = block * BLOCK_BYTES + offset
        if not self.dead and self.memory[at : at + len(data)] != _ERASED[: len(data)]:
            data = bytes(new & old for new, old in zip(data, self._view[at:]))  # bits only fall
        return self._write(at, data)

    def ioctl(self, operation, block):
        if operation == _ERASE:
            return self._write(block * BLOCK_BYTES, _ERASED)
        return {_COUNT: len(self.memory) // BLOCK_BYTES, _SIZE: BLOCK_BYTES}.get(operation, 0)

    def _write(self, at, data):
        if self.dead:
            return _EIO
        self.writes += 1
        if self.writes == self.cut_at:
            self.dead = True
            data = _torn(self._view[at : at + len(data)], data)
        self._view[at : at + len(data)] = data
        return _EIO if self.dead else 0


def _torn(old, new):
    """Part of a write: its first bytes, some of its bits, or all but the news that it was done."""
    way = random.randrange(4)
    if way == 0:
        return new
    if way == 1:
        return bytes(was ^ (was ^ byte) & random.getrandbits(8) for was, byte in zip(old, new))
    return new[: random.randrange(len(new))]
