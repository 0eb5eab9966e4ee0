"""The shape of requests and replies. The host's client uses the same checksum code."""

import json
from binascii import b2a_base64, crc32

from playpipe.core.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Body: TypeAlias = dict[str, Any]

PROTOCOL_VERSION = 1
_MAX_WORD = const(16)


class Request:
    """`[@TAG] VERB [NAME=VALUE ...][*CRC]`. Parsing never fails: `problem` says what is wrong."""

    def __init__(self, line: bytes | None) -> None:
        self.tag = ""
        self.verb = "-"
        self.arguments: dict[str, str] = {}
        self.garbled = False
        self.problem = ""
        if line is None:
            self.garbled = True
            self.problem = "a request is one line of printable ASCII, under 200 bytes"
            return
        words = line.split(b"*")[0].decode().split()
        if words and words[0].startswith("@"):
            self.tag = words.pop(0)[:_MAX_WORD]
        if words:
            self.verb = words.pop(0)[:_MAX_WORD].lower()
        # A program must add the checksum, or losing its end of line could change a number.
        if (self.tag or b"*" in line) and unseal(line) is None:
            self.garbled = True
            self.problem = "the checksum is wrong or missing"
            return
        for word in words:
            name, equals, value = word.partition("=")
            if not equals or name in self.arguments:
                self.problem = "arguments are name=value, each name once"
            self.arguments[name] = value

    def text(self, name: str) -> str:
        if name not in self.arguments:
            raise ValueError(f"{self.verb} needs {name}=")
        return self.arguments[name]

    def number(self, name: str, default: int | None = None) -> int:
        if default is not None and name not in self.arguments:
            return default
        value = whole_number(self.text(name))
        if value is None:
            raise ValueError(f"{name} must be a whole number")
        return value

    def reply(self, status: str, body: "Body") -> bytes:
        head = f"{self.tag} " if self.tag else ""
        pieces = [f"{head}{status} {self.verb} ".encode()]
        _add_json(pieces, body)
        return b"".join(pieces + [_checksum(pieces), b"\r\n"])  # copying is slow, so only once

    def refusal(self, code: str, message: str) -> bytes:
        return self.reply("error", {"code": code, "message": message})


def whole_number(text: str) -> int | None:
    digits = text[1:] if text.startswith("-") else text
    return int(text) if digits.isdigit() and len(digits) <= 12 else None


def seal(line: bytes) -> bytes:
    return line + _checksum([line])


def unseal(sealed: bytes) -> bytes | None:
    line = sealed[:-9]
    return line if seal(line) == sealed else None


def _checksum(pieces: list[bytes]) -> bytes:
    crc = 0
    for piece in pieces:
        crc = crc32(piece, crc)
    return f"*{crc:08x}".encode()


def _add_json(pieces: list[bytes], value: "Any") -> None:
    """Keys are sorted, since a MicroPython dict has no order of its own. Bytes go as base64."""
    if isinstance(value, bytes):
        pieces += (b'"', b2a_base64(value, newline=False), b'"')
    elif isinstance(value, dict) and value:
        for at, key in enumerate(sorted(value)):
            pieces += (b"," if at else b"{", json.dumps(key).encode(), b":")
            _add_json(pieces, value[key])
        pieces.append(b"}")
    else:
        pieces.append(json.dumps(value, separators=(",", ":")).encode())
