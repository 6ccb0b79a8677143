"""The ``cliquetrace`` command."""

import argparse
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version
from typing import NoReturn

__all__ = ["main"]

# Each module has add_parser(subparsers), whose parser sets a default run(args) -> int.
_COMMANDS = ("cliquetrace.book._command",)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line with these arguments, and return its exit status."""
    parser = _Parser(prog="cliquetrace")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('cliquetrace')}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        import_module(module).add_parser(subparsers)
    args = parser.parse_args(argv)
    return int(args.run(args))
