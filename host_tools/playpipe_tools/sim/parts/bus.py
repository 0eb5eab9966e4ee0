"""A simulated I2C bus. Transfers take their time, and fail as the real ones do."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from playpipe_tools.sim.parts.world import World

    class Device(Protocol):
        @property
        def present(self) -> bool: ...
        def write(self, data: bytes) -> None: ...
        def read(self, count: int) -> bytes: ...


_EIO, _ETIMEDOUT = 5, 110
_TIMEOUT_US = 50_000  # for a whole transfer


class SimBus:
    def __init__(self, world: "World", devices: "dict[int, Device]") -> None:
        self.devices = devices
        self.clock_hz = 400_000
        self._world = world

    def writeto(self, address: int, data: bytes | bytearray | memoryview) -> int:
        self._reach(address, len(data)).write(bytes(data))
        return len(data)

    def readfrom_into(self, address: int, into: bytearray | memoryview) -> None:
        into[:] = self._reach(address, len(into)).read(len(into))

    def _reach(self, address: int, count: int) -> "Device":
        device = self.devices.get(address)
        if device is None or not device.present:
            self._world.now_us += 9_000_000 // self.clock_hz
            raise OSError(_EIO)
        took_us = (count + 1) * 9_000_000 // self.clock_hz  # nine clocks a byte, and the address
        if took_us > _TIMEOUT_US:
            self._world.now_us += _TIMEOUT_US
            raise OSError(_ETIMEDOUT)
        self._world.now_us += took_us
        return device
