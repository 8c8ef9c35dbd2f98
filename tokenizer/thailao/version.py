"""The release's number, where any module can import it."""

VERSION = "0.2.0"
