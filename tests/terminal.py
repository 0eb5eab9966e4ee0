"""A person or someone else's program on a bench's serial port. It shares no code with ours."""

import json
import zlib


def send(bench, data, wait_ms=100):
    """What comes back, until the gauge has been quiet for `wait_ms`."""
    bench.chip.usb.host_write(data)
    received = b""
    while True:
        bench.run(wait_ms)
        if not (more := bench.chip.usb.host_read()):
            return received
        received += more


def sealed(line):
    return b"%s*%08x\n" % (line, zlib.crc32(line))


def parse_reply(line):
    """(status, verb, body), once the checksum has been checked."""
    text, _, crc = line.rpartition(b"*")
    assert int(crc, 16) == zlib.crc32(text), line
    status, verb, body = (text.split(b" ", 1)[1] if text[:1] == b"@" else text).split(b" ", 2)
    return status.decode(), verb.decode(), json.loads(body)


def ask(bench, line):
    return parse_reply(send(bench, line.encode() + b"\r").splitlines()[-1])
