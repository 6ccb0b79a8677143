import json

import pytest

from cliquetrace.book import _run, _source
from cliquetrace.book._book import Options

pytestmark = pytest.mark.whole_book
every_chapter = pytest.mark.parametrize("key", _source.chapters(_source.find()))


@every_chapter
def test_claims_hold(run_of, key):
    assert run_of(key).failures() == []


@every_chapter
def test_every_data_figure_and_table_has_a_claim(run_of, key):
    assert run_of(key).unclaimed() == []


@every_chapter
def test_no_warning_or_uncaptioned_picture_reaches_the_page(run_of, key):
    stray = [
        (place, output.get("text", "a picture"))
        for place, output in run_of(key).outputs()
        if output.get("name") == "stderr" or "image/png" in output.get("data", {})
    ]
    assert stray == []


@every_chapter
def test_the_estimate_covers_every_sweep(book, run_of, key):
    estimates = book.estimate(key, Options(scale="paper"))
    assert {e["item"] for e in estimates} == {s["item"] for s in run_of(key).facts["sweeps"]}
    assert all(e["seconds"] > 0 and e["peak_bytes"] > 0 for e in estimates)


@every_chapter
def test_chapters_take_the_books_parameters(book, key):
    defaults = _run.declared_parameters(_run.read(book.chapters[key]))
    assert defaults.items() >= {"scale": "quick", "seed": 0, "figures": ""}.items()


def test_the_site_lists_every_claim(book, run_of, site):
    claims = json.loads((site / "claims.json").read_text(), parse_constant=pytest.fail)
    assert len(claims) == sum(len(run_of(key).records("claim")) for key in book.chapters)
    assert {claim["verdict"] for claim in claims} == {"reproduced", "differs"}
    papers = {"rizi2024", "valdez2023", "valdez2025", "kryven2021", "ours"}
    assert {claim["paper"] for claim in claims} == papers
