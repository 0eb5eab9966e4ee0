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
        return seal(f"{head}{status} {self.verb} {_json(body)}".encode()) + b"\r\n"

    def refusal(self, code: str, message: str) -> bytes:
        return self.reply("error", {"code": code, "message": message})


def whole_number(text: str) -> int | None:
    digits = text[1:] if text.startswith("-") else text
    return int(text) if digits.isdigit() and len(digits) <= 12 else None


def base64_text(data: bytes) -> str:
    return b2a_base64(data).decode().strip()


def seal(line: bytes) -> bytes:
    return line + f"*{crc32(line):08x}".encode()


def unseal(sealed: bytes) -> bytes | None:
    line = sealed[:-9]
    return line if seal(line) == sealed else None


def _json(value: "Any") -> str:
    """With keys sorted, since a MicroPython dict has no order of its own."""
    if isinstance(value, dict):
        return "{" + ",".join([f"{json.dumps(k)}:{_json(value[k])}" for k in sorted(value)]) + "}"
    return json.dumps(value, separators=(",", ":"))
