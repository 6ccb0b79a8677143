"""Every Python example in the README, the manual and the docstrings runs."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import matplotlib
import pytest

import cliquetrace

ROOT = Path(__file__).parents[1]


def python_blocks(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


PAGES = [ROOT / "README.md", ROOT / "book" / "intro.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", [*filter(python_blocks, PAGES)], ids=lambda page: page.name)
def test_a_pages_examples_run_and_print_what_it_says(page, tmp_path, monkeypatch, capsys):
    """A comment of the form ``# -> text`` promises that the text is printed."""
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    with matplotlib.rc_context():
        for block in python_blocks(page):
            exec(compile(block, page.name, "exec"), namespace)
            printed = capsys.readouterr().out.splitlines()
            assert set(re.findall(r"# -> (.*)", block)) <= set(printed)


def test_docstring_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    for found in pkgutil.walk_packages(cliquetrace.__path__, "cliquetrace."):
        if found.name.endswith("__main__"):
            continue
        module = importlib.import_module(found.name)
        if ">>>" in Path(module.__file__).read_text(encoding="utf-8"):
            for example in doctest.DocTestFinder().find(module):
                runner.run(example)
    assert runner.tries and not runner.failures
