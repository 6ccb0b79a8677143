"""The network file, and the options that settle how it is read."""

from __future__ import annotations

import argparse
import re
import warnings

import cliquetrace as ct
from cliquetrace.networks._formats import FORMATS


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="contacts or groups; plain, gzipped or zipped")
    group = parser.add_argument_group("reading the file", "Most files need none of these.")
    group.add_argument(
        "--format",
        metavar="NAME",
        help=f"{', '.join(FORMATS[:-1])} or {FORMATS[-1]}",
    )
    group.add_argument(
        "--columns",
        type=_columns,
        metavar="A,B",
        help="the columns of a table, by name or by position from 0",
    )
    group.add_argument("--encoding", metavar="NAME", help="such as shift_jis")


def read(args: argparse.Namespace) -> ct.Network:
    with warnings.catch_warnings():
        # The commands print the whole reading, which says all that the warning does.
        warnings.simplefilter("ignore", ct.ReadingWarning)
        try:
            return ct.read_network(
                args.file, format=args.format, columns=args.columns, encoding=args.encoding
            )
        except ValueError as error:
            raise ValueError(_with_flags(str(error), args.file)) from None


def _columns(text: str) -> list[str | int]:
    entries = (entry.strip() for entry in text.split(","))
    return [int(entry) if entry.isdecimal() else entry for entry in entries]


def _with_flags(message: str, file: str) -> str:
    """Turn the advice to give format="timed" into advice to give --format timed."""
    advice = message.removeprefix(file)
    name = message[: len(message) - len(advice)]
    advice = re.sub(r"""\b(format|encoding)=["']([^"']*)["']""", r"--\1 \2", advice)
    return name + re.sub(r"\b(format|columns|encoding)=", r"--\1", advice)
