"""One table by every way in, the layouts of matrices and lists, and weights from each."""

import bz2
import datetime
import gzip
import io
import json
import lzma
import tarfile
import tempfile
import zipfile
from collections import Counter
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
import xgi
from hypothesis import given
from hypothesis import strategies as st
from network_files import contacts, pairs_in, read_quietly, save, table_text, weights
from scipy import io as scipy_io
from scipy import sparse

import cliquetrace as ct
from cliquetrace import _memory
from cliquetrace.cli import main

SHARED = Path(__file__).resolve().parents[3] / "shared" / "data" / "contacts"
NOVEL = nx.les_miserables_graph()
NOVEL_WEIGHTS = {frozenset((a, b)): w for a, b, w in NOVEL.edges(data="weight")}
people = st.sampled_from(["7", "12", "300", "41"])
records = st.lists(
    st.tuples(people, people | st.sampled_from(["", "-1"]), st.sampled_from([0, 0.5, 2, 30])),
    min_size=1,
    max_size=12,
)


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(Path(folder) / "book.xlsx")
    return Path(folder) / "book.xlsx"


@given(records)
def test_a_file_a_sheet_and_a_dataframe_are_one_table(rows):
    expected = Counter()
    for a, b, minutes in rows:
        if b not in ("", "-1", a):
            expected[frozenset((a, b))] += minutes
    with tempfile.TemporaryDirectory() as folder:
        path = save(folder, table_text([["i", "j", "minutes"], *rows]).encode())
        typed = [[int(a), int(b) if b else None, minutes] for a, b, minutes in rows]
        sheet = workbook(folder, badges=[["i", "j", "minutes"], *typed])
        frames = [pd.read_csv(path), pd.read_csv(path).convert_dtypes(), pl.read_csv(path)]
        frames += [pd.read_csv(path, dtype="category"), pd.read_csv(path, index_col="i")]
        options = {"columns": ["i", "j"], "weight": "minutes", "missing": [-1]}
        networks = [read_quietly(source, **options) for source in (path, sheet, *frames)]
    assert set(networks[0].labels) == {p for row in rows for p in row[:2]} - {"", "-1"}
    assert weights(networks[0]) == +expected
    assert {frozenset(network.labels) for network in networks} == {frozenset(networks[0].labels)}
    assert all(weights(network) == +expected for network in networks)


def test_a_frame_gives_the_runs_of_its_file(tmp_path):
    frame = nx.to_pandas_edgelist(NOVEL).sample(frac=1, random_state=1)
    frame.to_csv(tmp_path / "novel.csv", index=False)
    sources = tmp_path / "novel.csv", frame, pl.DataFrame(frame.to_dict("list"))
    assert len({read_quietly(s, weight=True)._fingerprint() for s in sources}) == 1
    assert weights(read_quietly(frame, columns=[0, 1], weight=2)) == NOVEL_WEIGHTS


@pytest.mark.parametrize("separator", ",;\t ")
@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("header", [True, False])
def test_an_adjacency_matrix_however_it_is_saved(tmp_path, separator, index, header):
    frame = nx.to_pandas_adjacency(NOVEL)
    frame.to_csv(tmp_path / "m", sep=separator, index=index, header=header)
    network = read_quietly(tmp_path / "m", format="adjacency", weight=True)
    names = dict(zip(network.labels, NOVEL, strict=True))
    assert {frozenset(map(names.get, p)): w for p, w in weights(network).items()} == NOVEL_WEIGHTS
    assert (network.labels == tuple(NOVEL)) == (index or header)


@pytest.mark.parametrize("graph", [NOVEL, nx.karate_club_graph(), nx.path_graph([5, 3, 4])])
def test_a_frame_of_adjacency_keeps_its_labels(graph):
    network = read_quietly(nx.to_pandas_adjacency(graph), format="adjacency")
    assert contacts(network) == pairs_in(map(str, edge) for edge in graph.edges)


@pytest.mark.parametrize("name", [str, int])
def test_people_by_groups_in_a_frame_a_file_and_matrix_market(tmp_path, name):
    rows = [(name(p), g) for p, g in [(11, 1), (12, 1), (12, 2), (13, 2), (14, 3), (15, 1)]]
    table = pd.crosstab(*pd.DataFrame(rows, columns=["person", "club"]).T.to_numpy())
    table.to_csv(tmp_path / "clubs.csv", index_label="person")
    expected = pairs_in([["11", "12", "15"], ["12", "13"]])
    unnamed, named = table.rename_axis(index=None), table.rename_axis("person").reset_index()
    for source in (table, unnamed, named, table > 0, tmp_path / "clubs.csv"):
        assert contacts(read_quietly(source, format="incidence", header=True)) == expected
    scipy_io.mmwrite(tmp_path / "clubs.mtx", sparse.coo_array(table.to_numpy()))
    for source in (tmp_path / "clubs.mtx", pd.DataFrame(table.to_numpy())):
        network = read_quietly(source, format="incidence")
        assert (network.n_people, network.n_contacts, network.n_groups) == (5, 4, 3)


WRITERS = {
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "pajek": nx.write_pajek,
    "edges": nx.write_edgelist,
    "gml of igraph": lambda graph, path: named_igraph(graph).write_gml(str(path)),
    "pajek of igraph": lambda graph, path: named_igraph(graph).write_pajek(str(path)),
}


def named_igraph(graph):
    converted = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    converted.vs["id"] = converted.vs["name"]
    return converted


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("format", WRITERS)
def test_weights_in_what_other_libraries_write(tmp_path, format):
    WRITERS[format](NOVEL, tmp_path / "novel")
    assert weights(read_quietly(tmp_path / "novel", weight="weight")) == NOVEL_WEIGHTS
    plain = read_quietly(tmp_path / "novel")
    assert set(weights(plain).values()) == {None}
    assert "weights" in plain.reading.dropped[0]


def test_lists_of_neighbours_and_hypergraphs_that_others_write(tmp_path):
    nx.write_adjlist(NOVEL, tmp_path / "novel.adjlist")
    assert contacts(ct.read_network(tmp_path / "novel.adjlist")) == set(NOVEL_WEIGHTS)
    hypergraph = xgi.Hypergraph([[1, 2, 3], [3, 4]])
    hypergraph.add_node(9)
    hypergraph.set_edge_attributes({0: 2, 1: 0.5}, name="hours")
    (tmp_path / "x").write_text(json.dumps(xgi.to_hypergraph_dict(hypergraph)))
    (tmp_path / "h").write_text(json.dumps(xgi.to_hif_dict(hypergraph)))
    for name in "xh":
        network = read_quietly(tmp_path / name, weight="hours")
        assert (network.n_people, sorted(weights(network).values())) == (5, [0.5, 2, 2, 2])


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (
            "20 1 2\n40 2 1\n60 2 3\n80 1 2\n",
            {"format": "timed", "weight": "records"},
            {"12": 3, "23": 1},
        ),
        ("a;b;1,5\nb;c;2\n", {"weight": 2}, {"ab": 1.5, "bc": 2}),
        (
            "minutes,wer,wen\n5,a,b\n7,b,c\n",
            {"format": "edges", "weight": "minutes"},
            {"ab": 5, "bc": 7},
        ),
        ("i,j,weight\na,b,0\nb,c,9\n", {"weight": False}, {"ab": None, "bc": None}),
        ("i,j,weight\na,b,0\nb,c,9\n", {"weight": "records"}, {"bc": 1}),
        ("i,j,n\n1,0,0\n1,2,0\n2,3,4\n", {"weight": "n", "missing": ["0"]}, {"23": 4}),
        (
            "name,home,work\na,1,1\nb,1,1\nc,2,1\n",
            {"weight": {"home": 3, "work": 0.5}},
            {"ab": 3.5, "ac": 0.5, "bc": 0.5},
        ),
        ("name,club,h\na,1,2\nb,1,2\nc,1,0\n", {"weight": "h"}, {"ab": 2}),
        (
            ",a,b,c\na,0,2,0\nb,0,0,3\nc,0,0,0\n",
            {"format": "adjacency", "weight": True},
            {"ab": 2, "bc": 3},
        ),
        ("*Vertices 2\n*Matrix\n0 4\n4 0\n", {"weight": True}, {"12": 4}),
        ("*Vertices 3\n*Edges\n1 2 0\n2 3 0.0\n1 3\n", {}, {"13": None}),
        ("*Vertices 3\n*Arcs\n2: 1 3 5\n", {"weight": True}, {"13": 5}),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 0.25D+02\n3 2 5d-1\n",
            {"weight": True},
            {"12": 25, "23": 0.5},
        ),
        (
            '<gexf><graph><attributes class="edge"><attribute id="w" title="weight"/></attributes>'
            '<nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges>'
            '<edge source="a" target="b" weight="3"><attvalues><attvalue for="w" value="8"/>'
            '</attvalues></edge><edge source="b" target="c" weight="3"/>'
            '<edge source="a" target="c"/></edges></graph></gexf>',
            {"weight": True},
            {"ab": 8, "bc": 3, "ac": 1},
        ),
        (
            "*Vertices 3\n*Matrix\n0 1 0\n1 0 0\n0 0 0\n*Edges\n2 3 4\n1 3 c Red\n1 3 [2-5]\n",
            {"weight": True},
            {"12": 1, "23": 4, "13": 2},
        ),
        (
            "%%MatrixMarket MATRIX Coordinate REAL general\n\n 3 3 2\n\n2 1 +4\n3\t2 +.5E+01\n",
            {"weight": True},
            {"12": 4, "23": 5},
        ),
        *(
            (
                '<graphml><key id="0" for="edge" attr.name="Weight"/>'
                '<key id="1" for="edge" attr.name="weight"/><graph><node id="a"/><node id="b"/>'
                '<edge source="a" target="b"><data key="0">2</data><data key="1">3</data></edge>'
                "</graph></graphml>",
                {"weight": name},
                {"ab": weight},
            )
            for name, weight in (("Weight", 2), ("weight", 3))
        ),
        (
            "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 Weight 2 weight 3 ] ]",
            {"weight": True},
            {"12": 3},
        ),
        (
            '<graphml><key id="0" for="edge" attr.name="weight"><default>2</default></key>'
            '<key id="1" for="hyperedge" attr.name="weight"><default>5</default></key><graph>'
            '<node id="a"/><node id="b"/><node id="c"><port name="p"/></node>'
            '<edge source="a" target="c" targetport="p"/>'
            '<hyperedge><endpoint node="a"/><endpoint node="b"/></hyperedge></graph></graphml>',
            {"weight": True},
            {"ac": 2, "ab": 5},
        ),
        ("*Vertices 4 3\n*Matrix\n1\n0\n1\n", {}, {"13": None}),
        ("A note\n*Vertices 5 3\n*Edgeslist\n4 1 2\n5 2 3\n", {}, {"12": None, "23": None}),
        (
            "*Network a\n*Vertices 2\n*Edges\n1 2\n*Vector v\n*Vertices 2\n1\n2\n"
            "*Network b\n*Vertices 3\n*Edges\n2 3\n",
            {"member": "b"},
            {"23": None},
        ),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 4\n",
            {"weight": True},
            {"12": 4},
        ),
        (
            'Creator "x"\ngraph\n[\n node [ id 1 label "é" x NaN ] node [ id 2 label "é" ]\n'
            " edge [ source 1 target 2 value 1e-05 ] edge [ source 2 target 1 value 1 ] ]",
            {"weight": "value"},
            {"12": 1.00001},
        ),
        (
            '<g:graphml xmlns:g="x"><g:key id="k" for="edge" attr.name="Weight" attr.type="int">'
            '<g:default>3</g:default></g:key><g:graph><g:node id="a"><g:data key="?"><node/>'
            '</g:data><g:graph><g:node id="b"/></g:graph></g:node><g:node id="c"/>'
            '<g:edge source="a" target="b"/><g:edge source="b" target="c"><g:data key="k">0.5'
            "</g:data></g:edge></g:graph></g:graphml>",
            {"weight": "weight"},
            {"ab": 3, "bc": 0.5},
        ),
        (
            '<graphml><graph><node id="a"/><node id="b"/><node id="c"/><hyperedge>'
            '<endpoint node="a"/>'
            '<endpoint node="b"/><endpoint node="c"/></hyperedge></graph></graphml>',
            {},
            dict.fromkeys(["ab", "ac", "bc"]),
        ),
        (
            '<gexf version="9"><graph><attributes class="node"><attribute id="0" title="weight" '
            'type="listfloat"/></attributes><attributes class="edge">'
            '<attribute id="0" title="min"/></attributes><nodes><node id="a"><attvalues>'
            '<attvalue for="0" value="[1, ?]"/></attvalues></node><node id="b"/></nodes>'
            '<edges><edge source="a" target="b" type="mutual"><attvalues>'
            '<attvalue for="0" value="2" start="1"/><attvalue for="0" value="3" start="2"/>'
            "</attvalues></edge></edges></graph></gexf>",
            {"weight": "min"},
            {"ab": 5},
        ),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_contacts_and_their_weights(tmp_path, text, options, expected):
    network = read_quietly(save(tmp_path, text.encode()), **options)
    assert weights(network) == {frozenset(pair): weight for pair, weight in expected.items()}


@pytest.mark.skipif(not SHARED.is_dir(), reason="../shared/data is absent")
def test_published_records_add_up():
    path = SHARED / "workplace_InVS15_tij.dat.gz"
    pairs = Counter(frozenset(line.split()[1:]) for line in gzip.open(path, "rt"))  # noqa: SIM115
    assert weights(ct.read_network(path, format="timed", weight="records")) == pairs


@pytest.mark.parametrize(
    "text",
    [
        '<gexf><graph><nodes><node id="ward"><nodes><node id="a"><nodes><node id="b"/></nodes>'
        '</node><node id="c"/></nodes></node></nodes><edges>@</edges></graph></gexf>',
        '<gexf><graph><nodes><node id="a" pid="ward"/><node id="b" pid="a"/><node id="ward"/>'
        '<node id="c"/></nodes><edges>@</edges></graph></gexf>',
        '<graphml><graph><node id="ward"><graph><node id="a"/><node id="b"/></graph></node>'
        '<node id="c"/>@</graph></graphml>',
    ],
)
def test_a_node_that_only_encloses_others_is_no_person(tmp_path, text):
    path = save(tmp_path, text.replace("@", '<edge source="a" target="b"/>').encode())
    assert read_quietly(path).labels == ("a", "b", "c")


def clubs(attribute="bipartite", person=0, group=1):
    graph = nx.Graph()
    graph.add_nodes_from(["Go", "Art"], **{attribute: group})
    graph.add_nodes_from("abcde", **{attribute: person})
    graph.add_edges_from([("Go", "a"), ("b", "Go"), ("c", "Go")], weight=2)
    graph.add_edges_from([("c", "Art"), ("d", "Art")], weight=5)
    return graph


@pytest.mark.parametrize("format", ["graphml", "gexf", "gml", "networkx", "igraph"])
def test_nodes_of_a_second_mode_are_groups(tmp_path, format):
    if format in WRITERS:
        WRITERS[format](clubs(), tmp_path / "clubs")
        network = read_quietly(tmp_path / "clubs", weight=True)
    else:
        graph = clubs() if format == "networkx" else named_igraph(clubs("type", False, True))
        network = ct.Network.from_networkx(graph, weight="weight")
    assert (network.labels, list(network.groups())) == (tuple("abcde"), [[*"abc"], [*"cd"]])
    assert sorted(weights(network).values()) == [2, 2, 2, 5]


@pytest.mark.parametrize("marks", [("bipartite", "person", "club"), ("type", "person", "club")])
def test_two_modes_that_do_not_say_which_is_the_people_stop(tmp_path, marks):
    nx.write_graphml(clubs(*marks), tmp_path / "clubs")
    with pytest.raises(ct.ReadingDoubt, match="bipartite=0"):
        ct.read_network(tmp_path / "clubs")
    with pytest.raises(ct.ReadingDoubt, match="bipartite=0"):
        ct.Network.from_networkx(clubs(*marks), weight=False)


def test_a_type_that_edges_do_not_cross_is_no_mode():
    graph = clubs("type", False, True)
    graph.add_edge("a", "b")
    assert ct.Network.from_networkx(graph, weight=False).n_people == 7


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ('<node id="a"/>', "'b', which is not among the nodes"),
        (
            '<node id="a"><graph><node id="b"/></graph></node><node id="b"/>',
            "nodes have the id 'b'",
        ),
    ],
)
def test_naming_the_format_accepts_a_documents_faulty_ids(tmp_path, content, fault):
    text = f'<graphml><graph>{content}<edge source="a" target="b"/></graph></graphml>'
    with pytest.raises(ct.ReadingDoubt, match=f'{fault}.*format="graphml"'):
        ct.read_network(save(tmp_path, text.encode()))
    assert ct.read_network(save(tmp_path, text.encode()), format="graphml").labels == ("a", "b")


def test_a_number_and_its_text_are_two_nodes_of_hif(tmp_path):
    text = '{"incidences": [{"edge": 0, "node": 1}, {"edge": 0, "node": "1"}]}'
    assert ct.read_network(save(tmp_path, text.encode()), format="hif").labels == (1, "1")


def test_kinds_survive_reading():
    frame = pd.DataFrame({"id": range(3000), "home": np.arange(3000) // 3})
    frame["office"] = np.random.default_rng(1).permutation(3000) // 10
    network = ct.read_network(frame, columns=["id", "home", "office"])
    assert network.kinds == ("home", "office")
    chance = ct.outbreak_probability(
        ct.ContactTracing(0.14, 0), ct.Population.from_network(network)
    )
    assert chance == pytest.approx(0.131, abs=0.001)


def test_a_workbook_as_people_keep_it(tmp_path):
    rows = [["Class lists", datetime.date(2020, 3, 1)], [], ["Class", "Pupil"]]
    rows += [["3A", 7], [None, 8], [None, "Lee, Ann"], ["3B", 9]]
    path = workbook(tmp_path, notes=[["by", "us"]], pupils=rows)
    book = openpyxl.load_workbook(path)
    book["pupils"].merge_cells("A4:A6")
    book["pupils"]["B4"].number_format = "000"
    book.save(path)
    with pytest.raises(ValueError, match='2 sheets; give sheet="notes" or sheet="pupils"'):
        ct.read_network(path)
    network = read_quietly(path, sheet="pupils")
    assert list(network.groups()) == [["007", "8", "Lee, Ann"], ["9"]]


def test_a_formula_with_no_value_stops_only_a_read_that_needs_it(tmp_path):
    path = workbook(tmp_path, a=[["from", "to", "next"], [1, 2, "=B2+1"], [2, 3, 1]])
    assert read_quietly(path, columns=["from", "to"]).n_contacts == 2
    with pytest.raises(ValueError, match=r"line 2 has .*formula with no value.* save it"):
        ct.read_network(path, format="edges", columns=["from", "next"])


def test_formatted_and_merged_cells_add_nothing_to_a_sheet(tmp_path, monkeypatch):
    path = workbook(tmp_path, a=[["case", "infector", "notes"], [1, 2, "x", "y"], [2, 3]])
    book = openpyxl.load_workbook(path)
    book["a"].merge_cells("C1:D1")
    book["a"]["XFD50000"].number_format = "0.00"
    book.save(path)
    # The 800 million cells up to the formatted one would not fit in this.
    monkeypatch.setattr(_memory, "available", lambda: (1e8, "here"))
    assert contacts(read_quietly(path, columns=[0, 1])) == pairs_in(["12", "23"])


def test_a_strict_workbook_is_to_be_saved_again(tmp_path):
    with zipfile.ZipFile(workbook(tmp_path, a=[["from", "to"], [1, 2]])) as book:
        usual = b"schemas.openxmlformats.org/spreadsheetml/2006"
        strict = b"purl.oclc.org/ooxml/spreadsheetml"
        parts = {name: book.read(name).replace(usual, strict) for name in book.namelist()}
    with pytest.raises(ValueError, match=r"Strict Open XML.* save it again"):
        ct.read_network(save(tmp_path, archive("zip", parts)))


def archive(kind, files):
    stream = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(stream, "w") as packed:
            for name, data in files.items():
                packed.writestr(name, data)
    else:
        with tarfile.open(fileobj=stream, mode=f"w:{kind}") as packed:
            for name, data in files.items():
                entry = tarfile.TarInfo(name)
                entry.size = len(data)
                packed.addfile(entry, io.BytesIO(data))
    return stream.getvalue()


@pytest.mark.parametrize("kind", ["zip", "", "gz", "bz2", "xz"])
def test_a_member_of_an_archive(tmp_path, kind):
    files = {"d/README.txt": b"Ours.", "d/monday.gz": gzip.compress(b"% sym\n1 2\n")}
    assert ct.read_network(save(tmp_path, archive(kind, files))).n_people == 2
    files["d/book.xlsx"] = workbook(tmp_path, a=[["i", "j"], [1, 2], [2, 3]]).read_bytes()
    path = save(tmp_path, archive(kind, files))
    with pytest.raises(ValueError, match=r'give member="d/monday.gz" or member="d/book.xlsx"'):
        ct.read_network(path)
    assert ct.read_network(path, member="book.xlsx", sheet="a").n_people == 3
    with pytest.raises(ValueError, match="cut short"):
        ct.read_network(save(tmp_path, archive(kind, files)[:3000]), member="book.xlsx")


@pytest.mark.parametrize("compress", [bz2.compress, lzma.compress])
def test_other_compressions(tmp_path, compress):
    assert ct.read_network(save(tmp_path, compress(b"a b\nb c\n"))).n_contacts == 2


def test_a_table_of_nodes_beside_the_edges_adds_those_without_contacts(tmp_path):
    files = {"edges.csv": b"Source,Target\na,b\n", "nodes.csv": b"Id,Label\na,Ann\nb,Bo\nc,Cy\n"}
    path = save(tmp_path, archive("zip", files))
    network = ct.read_network(path)
    assert network.labels == ("a", "b", "c")
    assert ct.simulate(ct.ContactTracing(1, 0), network, first_cases=["c"]).infected == 1
    assert ct.read_network(path, member="edges.csv").n_people == 2


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("i,j,w\n1,2,-3\n", {"weight": "w"}, "line 2 has '-3' in column 'w'"),
        ("i,j,w\n1,2,1\n2,3,\n", {"weight": "w"}, "line 3 has '' in column 'w'"),
        ('i,j,w\n1,2,"1,200"\n', {"weight": "w"}, "decimal comma or a thousands"),
        ("i;j;w\n1;2;1.200\n2;3;0,5\n", {"weight": "w"}, "'1.200' may have"),
        ("i,j,w\n1,2,3\n", {"weight": "km"}, "named 'km'.* the names are 'i', 'j', 'w'"),
        ("i,j,w\n1,2,3\n", {"weight": "j", "columns": [0, 1]}, "both people and weights"),
        (
            "i,j,w\n1,2,3\n",
            {"weight": {"w": 2}, "format": "edges", "columns": [0, 1]},
            "is for memberships",
        ),
        ("i,j,w\n1,2,3\n", {"weight": 1.5}, "weight must be a column"),
        ("i,j\n1,2\n", {"missing": [None]}, "missing must list"),
        ("i,j\n1,2\n", {"sheet": "a"}, "for a workbook"),
        ("i,j\n1,2\n", {"member": "a"}, "for an archive"),
        ("name,club,h\na,1,2\nb,1,3\n", {"weight": "h"}, "different weights"),
        ("id,home,work\n1,1,1\n", {"columns": [0, 1, 2], "weight": {"home": 1}}, "each kind"),
        (",a,b\na,0,NA\nb,1,0\n", {"format": "adjacency"}, r"line 2 has \'NA\'.*missing=\[NO"),
        (",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,2\n", {"format": "adjacency"}, "row of totals"),
        (",Go,Total\na,0,0\nb,1,1\n", {"format": "incidence"}, "'Total' may be"),
        (",b,c,x\na,0,1,1\nb,1,0,1\nc,1,1,0\n", {"format": "adjacency"}, "no row is called 'x'"),
        ("wer,Go\n5,1\n6,0\n", {"format": "incidence"}, "'wer' may hold the people"),
        ("id,7,8\n5,1,0\n6,0,1\n", {"format": "incidence"}, "line 1 .* may name the columns"),
        ("i,j,w\n1,2,3\n2,1,3\n2,3,1\n3,2,1\n", {"weight": "w"}, "listed both ways"),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n2 1 4\n1 2 4\n",
            {"weight": True},
            "each pair once",
        ),
        (pd.DataFrame({"i": [1], "j": [2]}), {"header": False}, "where you load it"),
        ("0 1 0\n1 0 0\n", {"format": "adjacency"}, "2 by 3"),
        (",a,b\nx,0,1\nx,1,0\n", {"format": "incidence"}, "name 'x'"),
        ("graph [ node [ id 1 ] edge [ source 1 target 1 value 2 ] ]", {"weight": True}, '"value"'),
        ("*Vertices 3\n*Edges\n1 2 NaN\n2 3 2\n", {"weight": True}, "not a number in 1 of 2"),
        ("*Network a\n*Vertices 1\n*Network b\n*Vertices 1\n", {}, 'member="a" or member="b"'),
        ("%%MatrixMarket matrix coordinate real general\n% 3 3 1\n3 3 1\n", {}, "size line"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 1\n", {}, "size line"),
        (pd.DataFrame({"i": [], "j": []}), {}, "the DataFrame: it is empty"),
        (pd.DataFrame({"i": [1], "j": [[2, 3]]}), {}, "'j' holds lists"),
        (pl.DataFrame({"i": [1], "j": [[2, 3]]}), {}, "'j' holds lists"),
        (pd.DataFrame({1: [5], 2: [6], 3: [7]}), {"columns": [1, 2]}, "name or its position"),
        (pd.DataFrame({"i": [1], "j": [2], "w": [np.nan]}), {"weight": "w"}, "row 0 has ''"),
        (np.ones((2, 2)), {}, "a path or a DataFrame"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_faults_are_named(tmp_path, source, options, message):
    source = save(tmp_path, source.encode()) if isinstance(source, str) else source
    with pytest.raises(ValueError, match=message):
        ct.read_network(source, **options)


def test_the_commands_take_the_same_options(tmp_path, capsys):
    rows = [["name", "home", "work"], ["a", 1, -1], ["b", 1, -2], ["c", 2, 5], ["d", 3, 5]]
    book = workbook(tmp_path, town=rows, notes=[[1, 2]]).read_bytes()
    path = save(tmp_path, archive("zip", {"town.xlsx": book, "other": b"1 2"}))
    options = "--member town.xlsx --sheet town --missing -1,-2 --weight home=1e9,work=1e-9"
    model = "--model contact-tracing --transmission 0.5 --tracing 0 --large 1"
    for start, infected in (("a", 2), ("c", 1)):
        words = f"{options} {model} --start-with {start}".split()
        assert main(["simulate", str(path), *words, "-o", str(tmp_path / "out.json")]) == 0
        saved = json.loads((tmp_path / "out.json").read_text())
        assert (saved["results"][0]["infected"], saved["weight"]["home"]) == (infected, 1e9)
    assert capsys.readouterr().err == ""
