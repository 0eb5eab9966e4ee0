"""Both ends of the simulated serial line: native USB, or a UART behind a bridge."""

_OUTPUT_BYTES = 256
_UART_INPUT_BYTES = 259


class SimUsb:
    """Native USB holds either end back when the other is full. A UART just loses the excess."""

    def __init__(self, bridged: bool) -> None:
        self.host_reading = True
        self._bridged = bridged
        self.lose_power()

    def lose_power(self) -> None:
        self._incoming = b""
        self._taken = 0
        self._outgoing = bytearray()

    def host_write(self, data: bytes) -> None:
        waiting = self._incoming[self._taken :] + data
        self._incoming = waiting[:_UART_INPUT_BYTES] if self._bridged else waiting
        self._taken = 0

    def host_read(self) -> bytes:
        data, self._outgoing = bytes(self._outgoing), bytearray()
        return data

    def read_byte(self) -> int:
        if self._taken == len(self._incoming):
            return -1
        self._taken += 1
        return self._incoming[self._taken - 1]

    def write(self, data: memoryview) -> int:
        room = len(data) if self.host_reading else max(_OUTPUT_BYTES - len(self._outgoing), 0)
        self._outgoing.extend(data[:room])
        return len(data) if self._bridged else min(room, len(data))
