"""The line protocol on USB serial: see docs/protocol.md."""
