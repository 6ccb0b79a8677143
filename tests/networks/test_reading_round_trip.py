"""Random networks, written in every form and read back."""

import tempfile
from unittest.mock import patch

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from network_files import (
    contacts,
    document_bytes,
    pairs_in,
    read_quietly,
    save,
    table_rows,
    table_text,
)

import cliquetrace as ct
from cliquetrace.networks._formats import TABLES
from cliquetrace.networks.readers import _delimited
from cliquetrace.networks.readers._reading import Notes, Unreadable

AWKWARD = ["007", "7", "NA", "null", "Zoë", "O'Neil", "Lee, Ann", "de la Cruz", "a;b", "1e3", "x"]
NAMINGS = [
    [str(k) for k in range(1, 41)],
    [f"P{k:02}" for k in range(40)],
    [first + last for first in ("An", "Bé", "Ca", "Do", "El") for last in ("na", "ra", "lo", "ck")],
    AWKWARD,
]
packings = st.sampled_from(["plain", "gzip", "zip", "mac zip"])


@st.composite
def networks(draw, in_pairs):
    people = draw(st.sampled_from(NAMINGS))
    low, high = (2, 2) if in_pairs else (1, 6)
    group = st.lists(st.sampled_from(people), min_size=low, max_size=high, unique=True)
    return people, draw(st.lists(group, min_size=1, max_size=40))


@st.composite
def table_bytes(draw, rows):
    separator = draw(st.sampled_from(",;\t "))
    # Between spaces, a bare semicolon may be the separator, and the reader stops.
    is_unclear = separator == " " and any("a;b" in row for row in rows)
    text = table_text(rows, separator, quote_all=draw(st.booleans()) or is_unclear)
    text = draw(st.sampled_from(["", "# a remark, with a comma\n", "% it's one\n\n"])) + text
    text = text.replace("\n", draw(st.sampled_from(["\n", "\r\n", "\r", "\n\n"])))
    return text.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))


def assert_holds(network, groups):
    assert set(network.labels) == {person for group in groups for person in group}
    assert contacts(network) == pairs_in(groups)


@pytest.mark.parametrize("format", ["edges", "timed", "memberships"])
@given(data=st.data())
def test_a_table_reads_alike_however_it_is_saved(format, data):
    _, groups = data.draw(networks(in_pairs=format != "memberships"))
    rows = table_rows(format, groups, header=True)
    rows[0] = [data.draw(st.sampled_from([str.lower, str.upper, str]))(name) for name in rows[0]]
    options = {"columns": rows[0][-2:], "format": format, "missing": []}
    if data.draw(st.booleans(), label="extra column"):
        rows = [[*row, f"{k / 7:.2f}" if k else "duration"] for k, row in enumerate(rows)]
    if data.draw(st.booleans(), label="index"):
        rows = [[str(k - 1) if k else "", *row] for k, row in enumerate(rows)]
    if data.draw(st.booleans(), label="title"):
        rows = [["Ward 3 in March"], [], *rows]
    with tempfile.TemporaryDirectory() as folder:
        network = read_quietly(
            save(folder, data.draw(table_bytes(rows)), data.draw(packings)), **options
        )
    assert network.reading.format == format
    assert_holds(network, groups)


@pytest.mark.parametrize("format", ["edges", "timed", "groups", "memberships"])
@given(data=st.data())
def test_a_table_without_a_header_is_read_once_its_format_is_given(format, data):
    people, groups = data.draw(networks(in_pairs=format in ("edges", "timed")))
    # Rows of plain labels show the separator, which a lone "Lee, Ann" would not.
    groups = [*groups, *[people[:2]] * (len(groups) + 2)]
    content = data.draw(table_bytes(table_rows(format, groups, header=False)))
    with tempfile.TemporaryDirectory() as folder:
        path = save(folder, content, data.draw(packings))
        network = read_quietly(path, format=format, header=False, missing=[])
    assert_holds(network, groups)
    if format in ("groups", "memberships"):
        assert sorted(map(sorted, network.groups())) == sorted(map(sorted, groups))


@pytest.mark.parametrize("format", ["edges", "timed", "groups", "memberships"])
@given(data=st.data())
def test_with_no_option_the_reader_is_right_or_asks(format, data):
    _, groups = data.draw(networks(in_pairs=format in ("edges", "timed")))
    text = table_text(table_rows(format, groups, data.draw(st.booleans())), quote_all=True)
    with tempfile.TemporaryDirectory() as folder:
        try:
            network = read_quietly(save(folder, text.encode()))
        except ValueError as error:
            assert "format=" in str(error) or "missing=" in str(error)
        else:
            assert_holds(network, groups)


@pytest.mark.parametrize("format", ["hif", "graphml", "gexf", "pajek", "matrix-market"])
@given(data=st.data())
def test_a_document_keeps_its_contacts_and_its_loners(format, data):
    people, groups = data.draw(networks(in_pairs=format != "hif"))
    text = document_bytes(format, people, groups).decode()
    text = text.replace("\n", data.draw(st.sampled_from(["\n", "\r\n"])))
    content = text.encode(data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))
    with tempfile.TemporaryDirectory() as folder:
        network = read_quietly(save(folder, content, data.draw(packings)))
    if format == "matrix-market":
        row = {person: str(k) for k, person in enumerate(people, 1)}
        people, groups = list(row.values()), [[row[p] for p in group] for group in groups]
    assert network.reading.format == format
    assert list(network.labels) == people
    assert contacts(network) == pairs_in(groups)


@given(
    st.lists(st.lists(st.text('ab1é ,"\n#%', max_size=10), min_size=1, max_size=4), max_size=9),
    st.sampled_from(",;\t"),
    st.integers(1, 9),
)
def test_cells_survive_quotes_comments_and_chunks(rows, separator, chunk):
    rows = [["x", *(cell.replace(" \n", "_\n") for cell in row)] for row in [["y"], *rows]]
    records = [table_text([row], separator, quote_all=True) for row in rows]
    text = "".join(f'{record}# an open " quote\n' for record in records)
    with patch.object(_delimited, "_BATCH_ROWS", chunk):
        cells, header = _delimited.parse(text.encode(), Notes(), separator)
    rows = [[cell.strip() for cell in row] for row in rows]
    found = cells.text.astype(object).fillna("").groupby("line").agg(list)
    assert found.tolist() == rows
    in_order = dict.fromkeys(cell for row in rows for cell in row if cell)
    assert cells.text.cat.categories.tolist() == list(in_order)
    assert found.index.tolist() == [1, *(line + 1 for line in header.comments)][:-1]


@given(networks(in_pairs=True), st.permutations(range(4)))
def test_other_columns_never_choose_the_people(network, order):
    _, pairs = network
    rows = [["giver", "taker", "lot", "delay"]]
    rows += [[a, b, f"L{k % 3}", f"L{k % 2}"] for k, (a, b) in enumerate(pairs)]
    with tempfile.TemporaryDirectory() as folder:
        path = save(folder, table_text([[row[k] for k in order] for row in rows]).encode())
        with pytest.raises(ct.ReadingDoubt, match="which columns to read"):
            ct.read_network(path)
        options = {"format": "edges", "columns": ["giver", "taker"], "missing": []}
        assert_holds(read_quietly(path, **options), pairs)


CELLS = ["", "0", "1", "1", "2", "3", "-1", "2.0", "0.5", "x", "NA", "a", "b", "a:", "{}", "1e+05"]
NAMES = ["", "id", "from", "to", "weight", "class", "home", "n1", "n2", "n3", "t", "a", "b", "type"]
some_options = st.fixed_dictionaries(
    {},
    optional={
        "format": st.sampled_from(TABLES),
        "columns": st.lists(st.integers(0, 3) | st.sampled_from(NAMES), min_size=2, max_size=3),
        "header": st.booleans(),
        "weight": st.sampled_from([True, False, "records", 0, 2, {"home": 2}]),
        "missing": st.sampled_from([[], ["0"], ["1", "a"], {"to": ["1"]}, {1: ["0"]}]),
    },
)


@given(
    st.lists(st.sampled_from(NAMES), max_size=5),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=7),
    st.booleans(),
    some_options,
)
def test_any_table_gives_a_network_or_an_error_of_ours(header, rows, padded, options):
    width = len(header) or 3
    full = [(row * width + [""] * width)[:width] for row in rows]
    with tempfile.TemporaryDirectory() as folder:
        path = save(folder, table_text([header, *(full if padded else rows)]).encode())
        for source in (path, pd.DataFrame(full, columns=header or range(width))):
            try:
                network = read_quietly(source, **options)
            except ValueError as error:
                assert isinstance(error.__context__, Unreadable | ct.ReadingDoubt)
            else:
                assert "" not in network.labels
                assert len(set(network.labels)) == network.n_people


@pytest.mark.filterwarnings("ignore::cliquetrace.ReadingWarning")
@pytest.mark.parametrize("format", ["edges", "timed", "groups", "memberships"])
@given(data=st.data())
def test_a_table_that_was_loaded_first_gives_the_network_of_its_file(format, data):
    _, groups = data.draw(networks(in_pairs=format in ("edges", "timed")))
    groups = [*groups, *[["p", "q"]] * (len(groups) + 2)]
    content = data.draw(table_bytes(table_rows(format, groups, header=False)))
    options = {"format": format, "header": False, "missing": []}
    with tempfile.TemporaryDirectory() as folder:
        frame = ct.read_table(save(folder, content, data.draw(packings)), **options)
    assert_holds(ct.read_network(frame, **options), groups)
