"""Every public name and signature is a promise, listed in ``public_interface.txt``.

Lines may be added to that list, and a signature may gain optional parameters. To print the
current list, run this file.
"""

import argparse
import dataclasses
import functools
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import cliquetrace.papers
from cliquetrace import cli

PAPERS = [f"cliquetrace.papers.{m.name}" for m in pkgutil.iter_modules(cliquetrace.papers.__path__)]
MODULES = ["cliquetrace", "cliquetrace.book", *(name for name in PAPERS if "._" not in name)]


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    public = [p for p in parameters if p.name != "self" and not p.name.startswith("_")]
    text = str(inspect.Signature([p.replace(annotation=p.empty) for p in public]))
    return re.sub(r"<function (\w+) at \w+>", r"\1", text)


def describe(name, value):
    if inspect.ismodule(value):
        for member in sorted(value.__all__):
            yield from describe(f"{name}.{member}", getattr(value, member))
    elif inspect.isclass(value):
        yield name if issubclass(value, BaseException) else name + signature(value)
        own = {
            key for kind in value.__mro__ if "cliquetrace" in kind.__module__ for key in vars(kind)
        }
        if dataclasses.is_dataclass(value):
            own -= {field.name for field in dataclasses.fields(value)}
        for member in sorted(key for key in own if not key.startswith("_")):
            yield from describe(f"{name}.{member}", getattr(value, member))
    elif callable(value) and not isinstance(value, functools.cached_property):
        yield name + signature(value)
    else:
        yield name


def commands(name, parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, subparser in action.choices.items():
                yield from commands(f"{name} {command}", subparser)
        elif action.dest != "help":
            yield f"{name} {' '.join(action.option_strings) or action.metavar or action.dest}"


def interface():
    names = [line for name in MODULES for line in describe(name, importlib.import_module(name))]
    return [*names, *commands("$ cliquetrace", cli._parser())]


def test_the_public_interface_is_the_listed_one():
    listed = Path(__file__).with_name("public_interface.txt").read_text(encoding="utf-8")
    assert interface() == listed.splitlines()


if __name__ == "__main__":
    print("\n".join(interface()))
