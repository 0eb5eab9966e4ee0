"""A gauge's flash as a folder on the desktop: as small as the real one, and as slow."""

import os

from playpipe.store.files import Files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from playpipe_tools.sim.parts.world import World

PICO_DATA_BYTES = (1408 - 448) * 1024  # the Pico's file system, less the firmware
_BLOCK_BYTES = 4096
_INLINE_BYTES = 512  # littlefs keeps a file this small in its folder's block
_ERASE_US = 45_000  # W25Q16JV, typical, as is the next
_PAGE_US = 400
_PAGE_BYTES = 256
_ENOSPC = 28
_IS_FOLDER = 0x4000


class SimFiles(Files):
    def __init__(
        self, root: object, world: "World | None" = None, capacity_bytes: int = PICO_DATA_BYTES
    ) -> None:
        """`root` is a path. Each write moves `world`'s clock on, as flash stalls a board."""
        super().__init__(str(root).replace(getattr(os, "sep", "/"), "/"))
        self.world = world
        self.capacity_bytes = capacity_bytes

    def read(self, name: str, offset: int = 0, count: int = -1) -> bytes | None:
        data = super().read(name, offset, count)
        self.close()  # Windows can't move or delete a folder that has an open file
        return data

    def space(self) -> tuple[int, int]:
        return max(0, self.capacity_bytes - _used_bytes(self.root)), self.capacity_bytes

    def _store(self, path: str, mode: str, data: bytes) -> None:
        if _taken_bytes(len(data)) > self.space()[0]:  # littlefs never writes in place
            raise OSError(_ENOSPC, "No space left on device")
        if mode == "ab":
            super()._store(path, mode, data)
        else:  # littlefs keeps the old contents until the close; a desktop does not
            super()._store(path + ".part", mode, data)
            self._rename(path + ".part", path)
        erases = max(_taken_bytes(len(data)) // _BLOCK_BYTES, int(mode == "ab"))
        self._stall(erases * _ERASE_US + (len(data) // _PAGE_BYTES + 1) * _PAGE_US)

    def _rename(self, path: str, new_path: str) -> None:
        getattr(os, "replace", os.rename)(path, new_path)  # on Windows, only `replace` replaces
        self._stall(_PAGE_US)

    def _sizes(self, path: str) -> dict[str, int]:
        return {name: os.stat(path + "/" + name)[6] for name in os.listdir(path)}

    def _stall(self, duration_us: int) -> None:
        if self.world:
            self.world.now_us += duration_us


def _taken_bytes(size_bytes: int) -> int:
    if size_bytes <= _INLINE_BYTES:
        return size_bytes
    return -(-size_bytes // _BLOCK_BYTES) * _BLOCK_BYTES


def _used_bytes(path: str) -> int:
    try:
        status = os.stat(path)
        if status[0] & _IS_FOLDER:
            return sum(_used_bytes(path + "/" + name) for name in os.listdir(path))
    except OSError:
        return 0
    return _taken_bytes(status[6])
