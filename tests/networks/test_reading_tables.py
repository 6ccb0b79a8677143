"""Tables as people really save them: what is read, and what is refused as faulty."""

import networkx as nx
import pandas as pd
import pytest
from network_files import contacts, pairs_in, read_quietly, save

import cliquetrace as ct

TRIANGLE = [["ann", "bob"], ["bob", "cat"], ["cat", "ann"]]
EDGES = {"format": "edges"}
FIRST_TWO = {"format": "edges", "columns": [0, 1]}


@pytest.fixture
def write(tmp_path):
    return lambda text: save(tmp_path, text.encode())


@pytest.mark.parametrize(
    "text",
    [
        "ann bob\nbob   cat\n  cat\tann",
        "ann\tbob\nbob cat\ncat\tann\n",
        "ann , bob \nbob, cat\ncat,\u00a0ann\n",
        "ann,bob,\nbob,cat,\n,,\ncat,ann,\n   \n",
        "ann|bob\r\nbob|cat\rcat|ann\n",
        "ann bob # met at lunch\nbob cat\ncat ann\n",
        "Contacts\n\nann,bob\nbob,cat\ncat,ann\n",
        "sep=;\nFrom;To\nann;bob\nbob;cat\ncat;ann\n",
        "Ward, 3;;\nExported;today;\n;;\nfrom;to;weight\nann;bob;1,5\nbob;cat;2\ncat;ann;3",
        "Source and target of each contact\nsource target\nann bob\nbob cat\ncat ann\n",
        "weight,Target ID,Source ID\n1,ann,bob\n2,bob,cat\n3,cat,ann\n",
        "PERSON1,PERSON2\nann,bob\nbob,cat\ncat,ann\n",
        "name,contact,age\nann,bob,9\nbob,cat,9\ncat,ann,8\n",
        "date,from,to\n2020-03-01 09:00,ann,bob\n2020-03-01 09:05,bob,cat\n2020-03-02,cat,ann\n",
        ",from,to\n0,ann,bob\n1,bob,cat\n2,cat,ann\n",
        '"from" "to"\n"1" "ann" "bob"\n"2" "bob" "cat"\n"3" "cat" "ann"\n',
        ",,\n,from,to\n,ann,bob\n,bob,cat\n,cat,ann\n",
        "from,to\nann,bob\n\ufefffrom,to\nbob,cat\ncat,ann\n",
        "from,to\nann,bob\nFrom,To\nbob,cat\ncat,ann\n",
        "ann,bob,{}\n,,{}\nbob,cat,{}\ncat,ann,{}\n",
        "ann bob {'weight': 2, 'kind': 'x'}\nbob cat {}\ncat ann {'weight': 1}\n",
        "https://example.org\n# Nodes: 3\n# FromNodeId\tToNodeId\nann\tbob\nbob\tcat\ncat\tann\n",
        "% sym posweighted\n% 3 3 3\nann bob 3\nbob cat 1\ncat ann 2\n",
    ],
)
def test_a_triangle_that_needs_no_option(write, text):
    network = read_quietly(write(text))
    assert (len(network.labels), contacts(network)) == (3, pairs_in(TRIANGLE))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1 2\n2 3\n3 1\n", EDGES),
        ("1;2;0,5\n2;3;1,5\n3;1;2,5\n", FIRST_TWO),
        ("1 2 0,5\n2 3 1,5\n3 1 2,5\n", FIRST_TWO),
        ("1,2\n2,3,late\n3,1\n", FIRST_TWO),
        ('a,b,note\n1,2,"two\n# lines"\n2,3,\n3,1,"said ""hi"""\n', EDGES | {"columns": [*"ab"]}),
        ("Who met whom\nwho,whom\n1,2\n2,3\n3,1\n", EDGES | {"header": True}),
        ("Ward,3,\n,,\nwho,whom,why\n1,2,\n2,3,\n3,1,x\n", FIRST_TWO | {"header": True}),
        ("# who whom\n1 2\n2 3\n3 1\n", EDGES | {"header": True}),
        ("# who whom\n1 2\n2 3\n3 1\n", EDGES | {"columns": ["WHO", "whom"]}),
        ("140\t1\t2\tMED\tADM\n160\t2\t3\tADM\tNUR\n500\t3\t1\tNUR\tMED\n", {"format": "timed"}),
        ("31220\t1 2\n31240\t2 3\n31260\t3 1\n", {"format": "timed"}),
        (",1,2,3\n1,0,1,1\n2,1,0,1\n3,1,1,0\n", {"format": "adjacency"}),
        ("1: 2 3\n2: 3\n3:\n", {"format": "neighbours"}),
        ("id,n1,n2\n1,2,3\n2,3,\n", {"format": "neighbours", "header": True}),
    ],
)
def test_a_triangle_with_its_options(write, text, options):
    network = read_quietly(write(text), **options)
    assert (len(network.labels), contacts(network)) == (3, pairs_in(["12", "23", "31"]))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("ann bob cat\ncat dan\neve\n", {"format": "groups"}),
        ("ann,bob,cat\ncat,dan,\neve,,\n", {"format": "groups"}),
        ("Member 1,Member 2,Member 3\nann,bob,cat\ncat,dan,\neve,,\n", {}),
        (",0,1,2\n0,ann,bob,cat\n1,cat,dan,\n2,eve,,\n", {"format": "groups", "header": True}),
        ("h1,ann,bob,cat\nh2,cat,dan\nh3,eve\n", {"format": "groups", "columns": [1, 2, 3]}),
        ("CLASS;NAME\n1;ann\n1;bob\n1;cat\n2;cat\n2;dan\n3;eve\n1;ann\n", {}),
        ("ann 1\nbob 1\ncat 1\ncat 2\ndan 2\neve 3\n", {"format": "memberships"}),
    ],
)
def test_ways_to_write_groups(write, text, options):
    groups = sorted(map(sorted, read_quietly(write(text), **options).groups()))
    assert groups == [["ann", "bob", "cat"], ["cat", "dan"], ["eve"]]


@pytest.mark.parametrize("name", ["ring.edges", "ring.EDGELIST"])
def test_an_extension_declares_an_edge_list(tmp_path, name):
    (tmp_path / name).write_text("1 2 5\n2 3 4\n")
    assert contacts(read_quietly(tmp_path / name)) == pairs_in(["12", "23"])
    (tmp_path / name).write_text("% bip unweighted\n1 1\n2 1\n1 2\n")
    with pytest.raises(ct.ReadingDoubt):
        ct.read_network(tmp_path / name)


@pytest.mark.parametrize(
    "pairs",
    [
        [["007", "7"], ["7", "NA"], ["NA", "1e3"]],
        [["from", "to"], ["i", "j"]],
        [["Ng", "李"], ["李", "Bo"]],
        [["Ann Lee", "Lee, Bob"], ["Lee, Bob", "ann lee"]],
        [["(0, 1)", "(1, 1)"], ["#1", "%2"]],
    ],
)
def test_labels_stay_as_typed(write, pairs):
    text = "".join(f'"{a}","{b}"\n' for a, b in pairs)
    network = ct.read_network(write(text), format="edges", header=False, missing=[])
    assert contacts(network) == pairs_in(pairs)


@pytest.mark.parametrize("text", ["1,\n2,1.0\n3,2.0\n", "99999,1e+05\n100000,7\n"])
def test_a_whole_number_in_two_spellings_is_one_label(write, text):
    network = ct.read_network(write("case,infector\n" + text))
    assert (network.n_people, network.n_contacts) == (3, 2)


def test_people_are_in_the_order_in_which_their_labels_first_appear_in_any_column(write):
    """A seed's runs depend on this order, so it must not change."""
    network = ct.read_network(write("20 7 8\n40 8 20\n60 40 7\n"), format="timed")
    assert network.labels == ("20", "7", "8", "40")


def test_a_row_that_repeats_a_header_of_numbers_is_data(write):
    for text in ("0,1\n0,1\n1,2\n", ",0,1\n0,0,1\n1,1,2\n"):
        network = ct.read_network(write(text), format="edges", columns=["0", "1"])
        assert contacts(network) == pairs_in(["01", "12"])


def test_person_0_outlives_the_code_0_for_no_group():
    frame = pd.DataFrame({"home": [1, 1, 2], "school": [0, 5, 5]}).reset_index()
    options = {"format": "memberships", "columns": ["index", "home", "school"]}
    assert contacts(ct.read_network(frame, **options, missing=[0])) == pairs_in(["01", "12"])
    assert read_quietly(frame, **options, missing={"index": [0]}).labels == ("1", "2")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "it is empty"),
        ("# nothing\n,,\n", {}, "it is empty"),
        ("source,target\n", {}, "line 1 is a header"),
        ("1 2\n\n# remark\n2 3\n3\n4 5\n", EDGES, "line 5 is cut short"),
        ("1\n2 3\n4 5\n", EDGES, "line 1 is cut short"),
        ("20 1 2\n40 2 3\n60 1", {"format": "timed"}, "line 3 is cut short"),
        ("from,to,weight\na,b,1\nb,c\n", {}, "line 3 is cut short"),
        ('i,j,note\n1,2,"two\nlines"\n2,3\n', FIRST_TWO, "line 4 is cut short"),
        ("name,class\r\na,1\r\n,1\r\n", {}, "line 3 has no person in column 'name'"),
        ("from,to\nann,bob\nLee, Ann,bob\n", {}, "line 3 is too long"),
        ("from,to\nann,bob\nLee, Ann,bob\n", FIRST_TWO, "line 3 is too long"),
        ("from to\nAnn Lee Bob Ray\n", {}, "line 2 is too long"),
        ('a,b\n"c,d\ne,f\n', {}, "line 2 has a misplaced quote"),
        ('from,to\na,"b\nc,d"\n', {}, "line 2 .* is a quote open"),
        ("ann,#12\n#12,bob\n", {}, "line 2 looks like a comment"),
        ("ann,bob\nfrom,to\nbob,ann\n", {}, "line 1 looks like data"),
        ("by,us\nfrom,to\nann,bob\n", EDGES | {"header": True}, "above the header on line 2"),
        ("Ward\nann,bob\nbob,cy\n", EDGES | {"header": True}, "line 1 is a title"),
        ("(0, 0) (0, 1)\n(0, 1) (1, 1)\n", {"format": "neighbours"}, "cut at a separator"),
        (
            "Al Orr\nCy Ray,Al Orr\nDi Orr\nEd Orr\nCy Ray,Di Orr\nFay Orr\n",
            {},
            "spaces or by commas",
        ),
        ("graph [\n  node [ id 1 \n", {}, "GML"),
    ],
)
def test_a_faulty_table_is_refused_with_its_name_and_the_cause(write, text, options, message):
    path = write(text)
    with pytest.raises(ValueError, match=message) as caught:
        ct.read_network(path, **options)
    assert str(caught.value).startswith(f"{path}: ")
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "csv"}, "format must be one of edges"),
        ({"columns": "from,to"}, "columns must list"),
        ({"columns": (0, -1)}, "columns must list"),
        ({"columns": (0, 5)}, "column 5"),
        ({"columns": ("from", 0)}, "twice"),
        ({"columns": ("from", "whom")}, "no header has .*'whom'"),
        ({"columns": (0, 1), "format": "hif"}, "for tables"),
        ({"header": 0}, "header must be left out, or be header=True"),
        ({"encoding": "klingon"}, "not a known text encoding"),
    ],
)
def test_bad_options(write, options, message):
    with pytest.raises(ValueError, match=message):
        ct.read_network(write("from,to\nann,bob\n"), **options)


def test_what_is_dropped_is_said_once(write):
    with pytest.warns(ct.ReadingWarning) as caught:
        network = ct.read_network(write("from,to,weight\na,b,1\nb,a,2\na,b,3\nc,c,4\n"))
    assert (network.labels, network.n_contacts) == (("a", "b", "c"), 1)
    assert len(caught) == 1
    assert caught[0].filename == __file__
    for text in (str(caught[0].message), str(network.reading)):
        assert "'weight'" in text
        assert "1 self-contact" in text
    assert "2 repeat a pair" in str(network.reading)


@pytest.mark.filterwarnings("error")
def test_a_clean_file_gives_no_warning_and_keeps_people_without_a_group(write):
    network = ct.read_network(write("name,household\nann,1\nbob,1\ncat,\n"))
    assert (network.labels, network.n_groups, network.n_contacts) == (("ann", "bob", "cat"), 1, 1)
    assert ct.Network.from_edges([(1, 2)]).reading is None


@pytest.mark.parametrize("writer", [nx.write_edgelist, nx.write_weighted_edgelist])
@pytest.mark.parametrize("graph", [nx.les_miserables_graph(), nx.grid_graph([30])])
def test_the_edge_lists_of_networkx(tmp_path, writer, graph):
    writer(graph, tmp_path / "graph.edgelist")
    expected = pairs_in([str(a), str(b)] for a, b in graph.edges())
    assert contacts(read_quietly(tmp_path / "graph.edgelist")) == expected


def test_a_huge_group_is_neither_expanded_nor_pads_the_other_rows(write):
    text = " ".join(map(str, range(100_000))) + "".join(f"\n{k} x{k}" for k in range(100_000))
    network = ct.read_network(write(text), format="groups")
    assert (network.n_groups, network.n_contacts) == (100_001, 100_000 * 99_999 // 2 + 100_000)


@pytest.mark.parametrize("text", ["graph G {\n a -- b\n}\n", "dl n=3\ndata:\n1 2\n2 3\n"])
def test_graphviz_and_ucinet_do_not_pass_for_edge_lists(write, text):
    with pytest.raises(ct.ReadingDoubt):
        ct.read_network(write(text))
