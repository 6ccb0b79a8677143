"""Bounds on what a file may ask for, each well above real data."""

from cliquetrace.networks.readers._reading import Unreadable

UNPACKED_BYTES = 2**30
LINE_BYTES = 2**24
NESTING = 100
UNLISTED_PEOPLE = 10_000_000


def check_declared_people(declared: int, file_bytes: int) -> None:
    """Refuse a small file whose size line alone would fill the memory."""
    if declared > UNLISTED_PEOPLE + file_bytes:
        raise Unreadable(
            f"it declares {declared:,} people, and the limit on people who are declared "
            f"but never listed is {UNLISTED_PEOPLE:,}"
        )


def check_line(number: int, size: int) -> None:
    if size > LINE_BYTES:
        raise Unreadable(f"line {number} is longer than the limit of {LINE_BYTES:,} bytes")
