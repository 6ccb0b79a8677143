"""Tables that could mislead. Each stops, names the cause, and is read with its options."""

import json
import re
import shlex
import textwrap
from itertools import combinations, product

import networkx as nx
import pandas as pd
import pytest
from network_files import contacts, pairs_in, read_quietly

import cliquetrace as ct
from cliquetrace._commands._input import _as_flags
from cliquetrace.cli import main

CLUB = nx.karate_club_graph()
RING = [(f"P{k}", f"P{(k + 1) % 6}") for k in range(6)]


def lines(header, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [*[[header]] * bool(header), *rows])


def edges(*columns, **more):
    return {"format": "edges", "columns": list(columns), **more}


def memberships(*columns, **more):
    return {"format": "memberships", "columns": list(columns), **more}


def town(code, school="50"):
    """Twelve people in homes of two. Three share a school, one has another, and eight have none."""
    schools = [school if k % 4 == 0 else school + "1" if k == 1 else code for k in range(12)]
    return lines("pid,hh,school", [(k, 20 + k // 2, schools[k]) for k in range(12)])


# The text, words of the message, the right options, and the right people, contacts and groups.
MISLEADING = {
    "reference numbers before the people": (
        lines("lot,ref,sender_farm,buyer", [(900 + k, f"R{k}", *RING[k]) for k in range(6)]),
        "'buyer' +'P1'",
        edges("sender_farm", "buyer"),
        (6, 6, None),
    ),
    "a roster with no header": (
        lines("", [(700 + k, ["Elm", "Fir"][k // 3], "FM"[k % 2]) for k in range(6)]),
        "1 +'Elm', 'Fir'",
        memberships(0, 1),
        (6, 6, 2),
    ),
    "numbered people and groups": (
        "1 1\n2 1\n2 2\n3 2\n",
        "all numbers",
        {"format": "memberships"},
        (3, 2, 2),
    ),
    "names and groups": (
        "ann,home\nbob,home\ncy,work\n",
        "share no label",
        {"format": "memberships"},
        (3, 1, 2),
    ),
    "two modes under a known header": (
        lines("from,to", [(f"p{k}", f"film{k % 3}") for k in range(9)]),
        "share no label",
        {"format": "memberships"},
        (9, 9, 3),
    ),
    "two modes, both numbered from 1": (
        lines("source,target", [(k + 1, k % 3 + 1) for k in range(9)]),
        "as groups would",
        {"format": "memberships"},
        (9, 9, 3),
    ),
    "an unknown header": (lines("g,h", RING), "line 1 may be", edges("g", "h"), (6, 6, None)),
    "the header of pandas": ("0,1\n0,2\n2,1\n", "'0' +'0', '2'", edges("0", "1"), (3, 2, None)),
    "a row of data with a header's words": (
        "key,hhid,role,result\nk1,A,Index,Well\nk2,A,Index,Well\nk3,B,Contact,Case\nk4,B,Index,Ill\n",
        "line 4",
        memberships("key", "hhid"),
        (4, 2, 2),
    ),
    "symptoms that are no ties": (
        "case,infector,rash\nc1,c0,no\nc2,c0,yes\nc3,c2,no\n",
        "'rash'",
        edges("case", "infector"),
        (4, 3, None),
    ),
    "ties of 0": (
        lines("from,to,talks", [(a, b, int(b == a + 1)) for a, b in combinations(range(1, 6), 2)]),
        "whether, or how long, they met",
        edges("from", "to", weight="talks"),
        (5, 4, None),
    ),
    "ties of 0 in a declared edge list": (
        "% sym\na b 0.5\nb c 0.0\nc a 1.5\n",
        "has zeros",
        {"weight": 2},
        (3, 2, None),
    ),
    "a count of contacts": (
        lines("patient_id,contact_number,src", [(k, 2, k // 2) for k in range(2, 8)]),
        "'src'",
        edges("patient_id", "src"),
        (7, 6, None),
    ),
    "an unknown column of groups": (
        "id,home,age,firma\n1,7,30,A\n2,7,30,B\n3,8,41,A\n4,8,41,\n",
        "'firma'",
        memberships("id", "home", "firma"),
        (4, 3, 4),
    ),
    "from and to are times": (
        "name,room,from,to\nann,1,09:00,10:00\nbob,1,09:30,11:00\ncy,2,10:00,11:00\n",
        "'09:00'",
        memberships("name", "room"),
        (3, 1, 2),
    ),
    "names that pass for a pair": (
        "respondent,name1,name2\nann,bob,cy\nbob,ann,di\ncy,di,ann\ndi,bob,cy\n",
        "neighbours",
        {"format": "neighbours"},
        (4, 4, None),
    ),
    "a named matrix": (
        "who,b,a,c\na,1,,0\nb,,1,2\nc,2,0,\n",
        "adjacency",
        {"format": "adjacency"},
        (3, 2, None),
    ),
    "a matrix from R": (
        '"a" "b" "c"\n"a" NA 1 0\n"b" 1 NA 0\n"c" 0 0 NA\n',
        "adjacency",
        {"format": "adjacency"},
        (3, 1, None),
    ),
    "a matrix beside attributes": (
        "age,name,ANN,BO,CY\n9,Ann,0,1,0\n8,Bo,1,0,1\n9,Cy,0,1,0\n",
        "adjacency",
        {"format": "adjacency", "columns": ["name", "ANN", "BO", "CY"]},
        (3, 2, None),
    ),
    "ticks": (
        "name,Go,Chess\nann,x,\nbob,x,x\ncy,,x\ndi,,\n",
        "incidence",
        {"format": "incidence"},
        (4, 2, 2),
    ),
    "labels that look alike": (
        "from,to\nBob,ann\nann,BOB\n",
        "look alike",
        {"format": "edges"},
        (3, 2, None),
    ),
    "a rounded id": ("i,j\n1.23457E+11,5\n5,6\n", "rounded", {"format": "edges"}, (3, 2, None)),
    "empty cells below a person": (
        "from,to\nann,bob\n,cy\n,di\nbob,cy\n",
        "the person above",
        {"format": "edges"},
        (4, 2, None),
    ),
}

# The text, the options that are not enough, the codes, and the right counts.
CODES = {
    **{
        f"no school is {code}": (town(code), memberships(0, 1, 2), [code], (12, 9, 8))
        for code in ("X", "NA", "-9", "zz", "0", "999")
    },
    "a word among codes": (town("at home", "s5"), memberships(0, 1, 2), ["at home"], (12, 9, 8)),
    "a word among names": ("name,work\nal,Co\nbo,Co\ncy,Retired\n", {}, ["Retired"], (3, 1, 1)),
    "no infector": ("id,infected_by\nA1,?\nA2,A1\nA3,?\nA4,A3\n", {}, ["?"], (4, 2, None)),
    "an error that is no comment": ("i,j\n#N/A,5\n6,7\n7,8\n", {}, ["#N/A"], (4, 2, None)),
    "an error in a formula's name": ("i,j\n#NAME?,5\n6,7\n7,8\n", {}, ["#NAME?"], (4, 2, None)),
    "infector 0": ("infector,infectee\n0,1\n1,2\n0,3\n3,4\n3,5\n", {}, ["0"], (5, 3, None)),
    "empty scans": ("t,i,j\n0,5,-1\n0,6,7\n20,7,-2\n20,8,-1\n", {}, ["-1", "-2"], (4, 1, None)),
    "padded groups": ("member1,member2,member3\n1,2,3\n4,5,0\n6,0,0\n", {}, ["0"], (6, 4, 3)),
}


def counts(network):
    return network.n_people, network.n_contacts, network.n_groups


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "table").write_text(text)
        return tmp_path / "table"

    return write


def advice_on(source, **options):
    with pytest.raises(ct.ReadingDoubt) as caught:
        ct.read_network(source, **options)
    return str(caught.value)


def mended(file, *cases, **capitals):
    """The frame that comes of running the message's lines for these cases."""
    message, names = advice_on(file), {"ct": ct, "FILE": file, "BOOL": True, **capitals}
    for case in ("load it", *cases):
        exec(re.search(rf"{case}.*? (frame.*)", message)[1], names)
    return names["frame"]


def split_up(source, **options):
    """The frame that comes of running the lines of the message on lists in a cell."""
    names = {"ct": ct, "FILE": source, "BOOL": True, "frame": source}
    exec("\n".join(re.findall(r"\n  (.*)", advice_on(source, **options))), names)
    return names["frame"]


def inspected(capsys, path, flags):
    assert main(["inspect", str(path), *shlex.split(flags)]) == 0
    found = re.search(r"^people +(\d+)\ncontacts +(\d+)", capsys.readouterr().out, re.MULTILINE)
    return int(found[1]), int(found[2])


@pytest.mark.parametrize("name", MISLEADING)
def test_a_misleading_table_stops_until_it_has_its_options(write, capsys, name):
    text, cause, options, expected = MISLEADING[name]
    with pytest.raises(ct.ReadingDoubt, match=cause):
        ct.read_network(write(text))
    assert counts(read_quietly(write(text), **options)) == expected
    assert inspected(capsys, write(text), _as_flags("", **options)) == expected[:2]


@pytest.mark.parametrize("name", CODES)
def test_a_likely_missing_value_stops_until_missing_is_given(write, capsys, name):
    text, options, codes, expected = CODES[name]
    path = write(text)
    for source in (path, pd.read_csv(path, keep_default_na=False)):
        with pytest.raises(ct.ReadingDoubt, match=re.escape(f"missing={codes}".replace("'", '"'))):
            ct.read_network(source, **options)
        assert counts(read_quietly(source, **options, missing=codes)) == expected
        assert counts(read_quietly(source, **options, missing=[])) != expected
    flags = _as_flags("", **options)
    assert main(["inspect", str(path), *shlex.split(flags)]) == 1
    advice = re.search("if so, give (.*), and if not", capsys.readouterr().err)[1]
    assert inspected(capsys, path, f"{flags} {advice}") == expected[:2]


@pytest.mark.parametrize(
    ("first", "rows"),
    [("giver,taker", RING), ("0,1", [(0, 2), (2, 1)]), ("node1,node2", [("node3", "node4")])],
)
def test_a_first_row_that_may_be_a_header_stops_until_header_is_given(write, first, rows):
    path = write(lines(first, rows))
    with pytest.raises(ct.ReadingDoubt, match=r"line 1 .*header=True.*header=False"):
        ct.read_network(path, **edges(0, 1))
    assert ct.read_network(path, **edges(0, 1), header=True).n_contacts == len(rows)
    assert ct.read_network(path, **edges(0, 1), header=False).n_contacts == len(rows) + 1


@pytest.mark.parametrize("cell", ["2, 3", "2;3", "2|3", "2 3", "2 or 3", "2 oder 3", "'2', '3'"])
def test_several_contacts_in_one_cell_stop_until_each_has_a_row(cell):
    frame = pd.DataFrame({"case": ["1", "2", "3"], "c": [cell, None, "2"]})
    assert re.search("row 0 .* several labels", advice_on(frame, **edges("case", "c")))
    frame = split_up(frame, **edges("case", "c"))
    assert counts(ct.read_network(frame, **edges("case", "c"))) == (3, 3, None)


@pytest.mark.parametrize(
    "cells",
    [
        ["[2, 3]", "[3]", "[]"],
        ["['2', '3']", "['3']", ""],
        ["2;3", 3, None],
        ["c(2, 3)", "3", ""],
        ['["2", "3"]', '["3"]', "[]"],
        ["{2, 3}", "{3}", ""],
    ],
)
def test_lists_in_brackets_or_beside_numbers_are_split_whole(tmp_path, cells):
    frame = pd.DataFrame({"case": [1, 2, 3], "c": cells})
    frame.to_excel(tmp_path / "cases.xlsx", index=False)
    for source in (tmp_path / "cases.xlsx", frame):
        network = ct.read_network(split_up(source, **edges("case", "c")), **edges("case", "c"))
        assert (network.n_people, network.n_contacts) == (3, 3)


def test_groups_of_full_names_are_split_at_their_commas_and_keep_their_weights(write):
    path = write('who,met\n"Ada Lee, Bo Ng",yes\n"Cy Lee, Di Wu",no\n')
    frame = split_up(path, format="groups", columns=["who"], weight="met")
    network = ct.read_network(frame, format="groups", weight="met")
    assert (network.n_people, contacts(network)) == (4, pairs_in([["Ada Lee", "Bo Ng"]]))


@pytest.mark.parametrize(
    ("mark", "columns"), [(", ", ["c"]), (" ", ["c"]), (";", ["c"]), (";", ["leader", "c"])]
)
def test_a_whole_group_in_one_cell_is_split_into_columns_as_the_message_says(mark, columns):
    sightings = [["Echo", "Gus", "Bo"], ["Moe"], ["Bo", "Moe"]]
    frame = pd.DataFrame({"leader": ["Echo", "Moe", "Bo"], "c": map(mark.join, sightings)})
    network = ct.read_network(split_up(frame, format="groups", columns=columns), format="groups")
    assert (network.n_people, network.n_contacts) == (4, 4)


@pytest.mark.parametrize("header", ["house,no,note", "household,member"])
def test_an_id_in_two_parts_is_joined_as_the_message_says(write, header):
    rows = [(*row, "-")[: header.count(",") + 1] for row in product("PQRS", (1, 2))]
    house, no = header.split(",")[:2]
    frame = mended(write(lines(header, rows)), "starts again", PART=house, ID=no)
    assert counts(read_quietly(frame, **memberships(no, house))) == (8, 4, 4)


def test_several_people_beside_their_group_are_stacked_as_the_message_says(write):
    file = write("party,focal,seen\n1,Al,Bo\n1,Al,Cy\n2,Di,\n")
    frame = mended(file, "club1 and club2", KEPT="party", ONE="focal", OTHER="seen")
    assert counts(ct.read_network(frame, **memberships("each", "party"))) == (4, 3, 2)


def test_a_list_with_any_separator_is_split_as_the_question_says(write):
    frame = mended(write("day,focal,near\n1,Al,Bo/Cy\n2,Di,\n"), "lists several", COLUMN="near")
    assert counts(ct.read_network(frame, **edges("focal", "each"))) == (4, 2, None)


@pytest.mark.parametrize("mark", ["/", " / ", "+", " & ", " and ", " "])
def test_names_that_are_also_labels_alone_make_a_list_with_any_separator(mark):
    near = [mark.join(["Bo", "Cy"]), mark.join(["Al", "Cy"]), None]
    frame = split_up(pd.DataFrame({"a": ["Al", "Bo", "Cy"], "b": near}), **edges("a", "b"))
    assert counts(ct.read_network(frame, **edges("a", "b"))) == (3, 3, None)


@pytest.mark.parametrize(
    ("cell", "people"), [("A/1 A/2", ["A/1", "A/2"]), ("'Bo', 'Cy'", ["Bo", "Cy"])]
)
def test_joined_ids_and_quoted_names_make_a_list_too(cell, people):
    frame = pd.DataFrame({"a": ["A0", *people], "b": [cell, None, None]})
    network = ct.read_network(split_up(frame, **edges("a", "b")), **edges("a", "b"))
    assert contacts(network) == pairs_in(["A0", person] for person in people)


def test_a_double_name_and_a_joined_id_are_no_lists():
    frame = pd.DataFrame({"from": ["Mary", "Ann", "A/1"], "to": ["Mary Ann", "Mary", "A/2"]})
    assert ct.read_network(frame).n_people == 5


def test_rows_are_chosen_as_the_message_says(write):
    frame = mended(write("a,b,met\nAl,Bo,yes\nAl,Cy,no\n"), "only some rows", COLUMN="met")
    assert contacts(ct.read_network(frame, **edges("a", "b"))) == pairs_in([["Al", "Bo"]])


def test_a_roster_as_people_type_it_is_mended_as_the_message_says(write):
    file = write("village,house,age\nA,1,40\n,1,9\n,,\n,99,30\n,99,50\nB,1,35\n,1,33\n")
    cases = ("the one above", "but first", "starts again", "no id")
    frame = mended(file, *cases, COLUMN="village", PART="village", CODE="99", ID="house")
    assert counts(ct.read_network(frame, **memberships("person", "house"))) == (6, 2, 2)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("ego,alter,met\n1,2,0\n2,3,1\n", {"format": "edges"}),
        ("1,2,0\n2,3,1\n", {"format": "edges"}),
        ("id,home,work\n1,2,3\n", {"format": "memberships"}),
        (",haus,firma\n0,1,2\n1,1,3\n", {"format": "memberships", "header": True}),
        ("team,m1,m2\nRed,al,bo\nTan,bo,cy\n", {"format": "groups", "header": True}),
        ("wer,wo\n1,2\n2,3\n", {"columns": ["wer", "wo"]}),
    ],
)
def test_half_of_the_options_leave_nothing_to_a_guess(write, text, options):
    with pytest.raises(ct.ReadingDoubt, match="Say what each row holds"):
        ct.read_network(write(text), **options)


def test_the_message_depends_on_the_cells_only_for_the_values_it_shows(write):
    def advice(rows):
        with pytest.raises(ct.ReadingDoubt) as caught:
            ct.read_network(write(lines("p,q,r", rows)))
        return str(caught.value).partition("Say what")[2]

    assert (
        advice([(*pair, 1) for pair in RING]) == advice([(k, "x", k % 2) for k in range(9)]) != ""
    )


def test_a_message_is_spelled_for_its_caller_and_leaves_the_users_text_alone(write, capsys):
    path = write("p,q,r\nformat=1,columns=2,3\n")
    model = ["--model", "delayed-quarantine", "--transmission", "1", "--detection", "1"]
    first = path.with_name("first.edges")
    first.write_text("1 2\n2 3\n")
    for command, prefix in (
        (["inspect", str(path)], "--"),
        (["simulate", str(first), *model, "--trace-on", str(path)], "--trace-on-"),
    ):
        assert main(command) == 1
        message = capsys.readouterr().err
        assert f"{prefix}format edges {prefix}columns PERSON,OTHER\n" in message
        ours = message.replace("ct.read_table(FILE, header=BOOL)", "")
        assert re.findall(r"\b(?:format|columns|header|missing|weight)=.?", ours) == [
            "format=1",
            "columns=2",
        ]


@pytest.mark.parametrize(
    ("text", "people"),
    [
        (lines("source,target", CLUB.edges), 34),
        (lines("source,target", nx.barabasi_albert_graph(200, 2, seed=1).edges), 200),
        (lines("from,to", zip("uvwxy", "vwxyz", strict=True)), 6),
        (lines("person,household,age,sex", [(k, k // 3, k % 5, k % 2) for k in range(30)]), 30),
        (lines("pupil,class", [(k, ["1A", "1B", "Teachers"][k % 3]) for k in range(30)]), 30),
        ('name,club\nal,"Arts, Crafts, and Design"\n"Lee, Bo",Go\n', 2),
    ],
)
def test_sound_tables_raise_no_doubt(write, text, people):
    assert read_quietly(write(text)).n_people == people


def test_a_frame_whose_header_was_mistaken(write):
    path = write("5,6\n6,7\n7,5\n")
    with pytest.raises(ct.ReadingDoubt, match="header=False"):
        ct.read_network(pd.read_csv(path), format="edges")
    assert ct.read_network(pd.read_csv(path), format="edges", header=True).n_contacts == 2
    assert ct.read_network(pd.read_csv(path, header=None), format="edges").n_contacts == 3
    frame = pd.read_csv(write("from,to\nann,bob\nbob,cy\n"), header=None)
    with pytest.raises(ct.ReadingDoubt, match="may be a header"):
        ct.read_network(frame)
    assert ct.read_network(frame, header=False).n_contacts == 3


def test_a_superspreader_hides_no_code_for_a_missing_infector(tmp_path):
    infectors = [0, 0, 1, 1, 1, 1, 1, 999, 999, 3]
    rows = "".join(f"{infector},{case}\n" for case, infector in enumerate(infectors, 1))
    (path := tmp_path / "line.csv").write_text("infector,infectee\n" + rows)
    with pytest.raises(ct.ReadingDoubt, match=r'missing=\["0", "999"\]'):
        ct.read_network(path, format="edges", columns=["infector", "infectee"])
    network = ct.read_network(path, missing=["0", "999"])
    assert (network.n_people, network.n_contacts) == (10, 6)


@pytest.mark.parametrize(("yes", "no"), [("Y", "N"), ("present", "absent")])
def test_a_matrix_of_words_for_yes_and_no(tmp_path, yes, no):
    text = f"id,wedding,market\nA,{yes},{no}\nB,{yes},{yes}\nC,{no},{yes}\n"
    (path := tmp_path / "events.csv").write_text(text)
    network = ct.read_network(path, format="incidence", header=True)
    assert list(network.groups()) == [["A", "B"], ["B", "C"]]


def test_a_saved_index_with_no_header_is_not_taken_for_the_time(tmp_path):
    rows = "".join(f"{k},{20 * (k // 2)},p{k % 3},p{3 + k % 2}\n" for k in range(6))
    (path := tmp_path / "badges.csv").write_text(rows)
    with pytest.raises(ct.ReadingDoubt, match="column 0 may only number the rows"):
        ct.read_network(path, format="timed")
    network = read_quietly(path, format="timed", columns=[2, 3])
    assert (network.n_people, network.n_contacts) == (5, 6)


@pytest.mark.parametrize(
    "row", ["Total,6,6", "Grand total:,6,", "6,SUM,6", "All,,6", "Total: 6,,6"]
)
@pytest.mark.parametrize("missing", [None, [], ["NA"]])
def test_a_row_of_totals_stops_until_it_is_left_out_or_called_data(write, capsys, row, missing):
    path = write(lines("day,a,b", [(k, *pair) for k, pair in enumerate(RING)]) + row + "\n")
    for source in (pd.read_csv(path, dtype=str), path):
        with pytest.raises(ct.ReadingDoubt, match="row of totals") as caught:
            ct.read_network(source, **edges("a", "b"), missing=missing)
        totals, data = map(eval, re.findall(r"missing=(\[.*?\]|\{.*\})", str(caught.value)))
        network = read_quietly(source, **edges("a", "b"), missing=totals)
        assert counts(network) == (6, 6, None)
        assert "the totals on" in network.reading.dropped[0]
        assert "6" in read_quietly(source, **edges("a", "b"), missing=data).labels
    assert inspected(capsys, path, _as_flags("", **edges("a", "b"), missing=data))[0] > 6


def test_a_row_of_totals_is_no_person_of_a_matrix(write):
    path = write("name,Go,Art\nal,1,0\nbo,1,1\nTotals,2,1\n")
    options = {"format": "incidence", "columns": ["name", "Go", "Art"]}
    with pytest.raises(ct.ReadingDoubt, match=r"line 4 .* row of totals"):
        ct.read_network(path, **options)
    assert read_quietly(path, **options, missing=["Totals"]).labels == ("al", "bo")


def test_a_name_that_recurs_is_no_total(write):
    assert ct.read_network(write("from,to\nP1,P2\nP2,Sum\nSum,P1\n"), missing=[]).n_contacts == 3


@pytest.mark.parametrize("format", ["adjacency", "incidence"])
@pytest.mark.parametrize(
    ("no", "unknown", "codes"),
    [(2, 9, ["2", "9"]), (2, 2, ["2"]), (0, 99, ["99"]), (0, -1, ["-1"])],
)
def test_a_matrix_in_the_codes_of_a_survey_stops(write, format, no, unknown, codes):
    path = write(lines(",a,b,c", [("a", "", 1, no), ("b", 1, "", unknown), ("c", no, unknown, "")]))
    with pytest.raises(ct.ReadingDoubt, match=re.escape(f"missing={codes}".replace("'", '"'))):
        ct.read_network(path, format=format)
    contacts = read_quietly(path, format=format, missing=codes).n_contacts
    assert contacts == (1 if format == "adjacency" else 0)
    assert read_quietly(path, format=format, missing=[]).n_contacts > contacts


def test_a_survey_matrix_stops_again_if_only_unknown_is_listed(write):
    path = write(",a,b,c\na,0,1,2\nb,1,0,9\nc,2,9,0\n")
    with pytest.raises(ct.ReadingDoubt, match=re.escape('missing=["2", "9"]')):
        ct.read_network(path, format="adjacency", missing=["9"])
    assert ct.read_network(path, format="adjacency", weight=True).to_sparse().sum() == 24


@pytest.mark.parametrize("entries", [(0, 1, 2), (1, 3, 9), (0, 9, 9)])
def test_a_matrix_of_strengths_needs_no_answer(write, entries):
    ab, ac, bc = entries
    path = write(lines(",a,b,c", [("a", 0, ab, ac), ("b", ab, 0, bc), ("c", ac, bc, 0)]))
    assert read_quietly(path, format="adjacency").n_contacts == 3 - entries.count(0)


def test_the_advice_on_stays_links_only_those_who_overlap(write):
    stays = [
        ("a", "W", "2023-04-03 15:00", "2023-04-05 09:00"),
        ("b", "W", "2023-04-05 08:00", "2023-04-06 10:00"),
        ("later that day", "W", "2023-04-06 11:00", "2023-04-06 12:00"),
        ("still in", "W", "2023-04-06 11:30", ""),
        ("elsewhere", "V", "2023-04-01 08:00", "2023-04-09 10:00"),
        ("nowhere", "", "2023-04-01 08:00", "2023-04-09 10:00"),
        ("nowhere too", "", "2023-04-01 08:00", "2023-04-09 10:00"),
    ]
    path = write(lines("patient,ward,in,out", stays))
    names = {"pandas": pd, "frame": mended(path), "PLACE": "ward", "START": "in", "END": "out"}
    recipe = textwrap.dedent(advice_on(path).partition("dropped self-contacts:")[2])
    with pytest.raises(ValueError, match="match format"):
        exec(recipe.replace("%Y-%m-%d", "%d/%m/%Y"), names)
    exec(recipe, names)
    network = read_quietly(names["frame"], **edges("patient_x", "patient_y"))
    assert network.n_people == 7
    assert contacts(network) == pairs_in([("a", "b"), ("later that day", "still in")])


def test_the_reading_counts_the_rows_of_weight_0():
    frame = pd.DataFrame({"i": ["a", "b"], "j": ["b", "c"], "minutes": [3, 0]})
    assert "1 row of weight 0" in str(ct.read_network(frame, weight="minutes").reading)


def test_the_word_that_leaves_out_a_row_of_totals_leaves_out_their_column_too(write):
    path = write(",a,b,c,Total\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\nTotal,1,2,1,4\n")
    network = read_quietly(path, format="adjacency", missing=["Total"])
    assert (network.labels, network.n_contacts) == (("a", "b", "c"), 2)


def test_a_rare_code_is_listed_with_the_common_one(write):
    infectors = ["unbekannt", "unbekannt", "k.A.", *range(101, 108)]
    path = write(lines("fall,von", zip(range(101, 111), infectors, strict=True)))
    with pytest.raises(ct.ReadingDoubt) as caught:
        ct.read_network(path, **edges("fall", "von"))
    codes = eval(re.search(r"missing=(\[.*?\])", str(caught.value))[1])
    network = read_quietly(path, **edges("fall", "von"), missing=codes)
    assert (network.n_people, network.n_contacts) == (10, 7)


ATTENDANCE = "Name,Voice,3-Mar,9-Mar,Total\nAnn,A,x,,1\nBo,B,x,,1\nCy,A,,x,1\nTotal,,2,1,3\n"


def test_the_word_for_totals_leaves_out_their_column_among_named_ones_too(write):
    options = {"format": "incidence", "columns": [0, 2, 3, 4], "missing": ["Total"]}
    assert read_quietly(write(ATTENDANCE), **options).n_contacts == 1


def test_a_header_is_shown_as_one_although_its_total_recurs(write):
    with pytest.raises(ct.ReadingDoubt, match=r"0 +'Name' "):
        ct.read_network(write(ATTENDANCE))


def test_a_matrix_of_groups_by_people_is_turned_as_the_message_says(write):
    path = write(",Ann,Bo,Cy\nGo,1,1,0\nArt,0,1,1\n")
    network = ct.read_network(mended(path, "for each person", GROUP=""), format="incidence")
    assert (network.labels, network.n_contacts) == (("Ann", "Bo", "Cy"), 2)


def test_codes_among_numbered_friends_stop(write):
    path = write("id,friend1,friend2\n1,2,88\n2,88,99\n3,1,99\n4,99,99\n")
    assert 'missing=["99", "88"]' in advice_on(path, format="neighbours", header=True)
    network = ct.read_network(path, format="neighbours", header=True, missing=["88", "99"])
    assert counts(network) == (4, 2, None)


def test_a_matrix_of_letters_is_mended_as_the_message_says():
    frame = pd.DataFrame({"name": ["Ann", "Bo", "Cy"], "May": [*"PPA"], "June": [*"EPP"]})
    with pytest.raises(ValueError, match=r"has 'P' .* also 'E', 'A'") as caught:
        ct.read_network(frame, format="incidence")
    frame = eval(re.search("frame = (.*?);", str(caught.value))[1], {"frame": frame, "YES": "P"})
    assert counts(ct.read_network(frame, format="incidence", missing=["A", "E"])) == (3, 2, 2)


@pytest.mark.filterwarnings("error")
def test_columns_that_were_not_chosen_give_no_warning_unless_they_are_weights(write):
    network = ct.read_network(write("a,b,note\n1,2,x\n"), **edges("a", "b"))
    assert "column 'note' not chosen" in network.reading.details
    with pytest.warns(ct.ReadingWarning, match="dropped column 'weight'"):
        ct.read_network(write("a,b,weight\n1,2,5\n"), **edges("a", "b"))


def test_totals_and_codes_are_asked_about_together(write):
    path = write("id,household\nAda,h1\nBo,NA\nCy,NA\nDi,h1\nTotal,4\n")
    assert 'give missing=["Total", "NA"], and if not, give missing=["Total"]' in advice_on(path)
    assert counts(read_quietly(path, missing=["Total", "NA"])) == (4, 1, 1)


@pytest.mark.parametrize("code", ["A/NA", "A/-1", "A/n/a/3"])
def test_a_code_that_was_joined_to_a_place_stops(code):
    frame = pd.DataFrame({"id": [*"abcd"], "house": ["A/1", "A/1", code, code]})
    assert f'missing=["{code}"]' in advice_on(frame)


@pytest.mark.parametrize("remarks", [["Source: ward survey"], ["Made by our team", "as of 3 May"]])
def test_a_footnote_is_no_person(write, remarks):
    path = write("id,household\nAl Orr,h1\nBo,h1\nCy,\n,\n" + "".join(f"{x},\n" for x in remarks))
    assert f"missing={json.dumps(remarks)}" in advice_on(path)
    assert read_quietly(path, missing=remarks).labels == ("Al Orr", "Bo", "Cy")


def test_people_with_no_group_may_follow_an_empty_row(write):
    assert ct.read_network(write("id,household\nAl Orr,1\nBo,1\n\nCy Ray,\n")).n_people == 3


def test_a_row_that_starts_with_a_numbered_label_is_no_comment(write):
    assert "'#1' may be a label" in advice_on(write("household,id\n#1,a\n#1,b\nH2,c\n"))
    assert "'#1' may be a label" in advice_on(write("#1 #2\nA B\nB C\n"), format="edges")
    assert ct.read_network(write('household,id\n"#1",a\n"#1",b\n# 2,c\n')).n_people == 2


def test_a_colon_hides_no_person_from_the_check_for_codes(write):
    assert (
        ct.read_network(write("0:\n1: 0\n2: 0\n"), format="neighbours", header=False).n_contacts
        == 2
    )


def test_an_index_that_may_hold_people_stops():
    frame = pd.DataFrame.from_dict({1: [2, 3], 4: [5, 6]}, orient="index")
    advice = re.search(
        "hold the people; if so, use (.*), and", advice_on(frame, format="neighbours")
    )
    network = ct.read_network(eval(advice[1]), format="neighbours")
    assert contacts(network) == pairs_in(["12", "13", "45", "46"])
    frame = pd.DataFrame({"id": [*"ab"], "wave": 1, "Go": [1, 0]}).set_index(["id", "wave"])
    assert "several levels" in advice_on(frame, format="incidence")
    assert counts(ct.read_network(frame.droplevel("wave"), format="incidence")) == (2, 0, 1)


@pytest.mark.parametrize("kind", [list, tuple])
def test_a_column_of_lists_stops_only_a_read_that_needs_it(kind):
    frame = pd.DataFrame({"a": [1, 2], "b": [2, 3], "tags": [kind("xy"), kind("x")]})
    assert ct.read_network(frame, **edges("a", "b")).n_contacts == 2
    with pytest.raises(ValueError, match="explode"):
        ct.read_network(frame, **memberships("a", "tags"))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("flat,name\n1,Al\n1,Bo\n2,Cy\n\nSource: our survey,\n", memberships("name", "flat")),
        ("name,flat\nAl,1\nBo,1\n\nSource: our survey\nCy,\n", memberships("name", "flat")),
        (
            ",Al,Bo,Cy\nAl,0,1,0\nBo,1,0,0\nCy,0,0,0\n\nSource: our survey,,,",
            {"format": "adjacency"},
        ),
        ("name,Go\nAl,1\nBo,1\nCy,0\n\nSource: our survey,\n", {"format": "incidence"}),
        ("Source: our survey\nAl,Bo\nBo,Al\nCy\n", {"format": "groups", "header": False}),
    ],
)
def test_a_remark_is_left_out_of_any_layout_and_takes_nobody_with_it(write, text, options):
    assert 'give missing=["Source: our survey"];' in advice_on(write(text), **options)
    network = read_quietly(write(text), **options, missing=["Source: our survey"])
    assert (network.labels, network.n_contacts) == (("Al", "Bo", "Cy"), 1)


def test_a_short_table_above_a_footer_is_no_title(write):
    path = write("who,flat,firm\nAda,1,1\nBo,1,2\nCy,2,2\n\nExported,today\nBy,Ann\n")
    with pytest.raises(ValueError, match="line 6 is cut short"):
        ct.read_network(path, **memberships(0, 1), header=True)


def test_a_list_keeps_the_apostrophes_and_commas_of_its_names():
    for cell, name in (("""['Bo', "O'Neil"]""", "O'Neil"), ("Bo; Lee, Ann", "Lee, Ann")):
        frame = split_up(pd.DataFrame({"a": ["Al", "Bo"], "b": [cell, None]}), **edges("a", "b"))
        assert ct.read_network(frame, **edges("a", "b")).labels == ("Al", "Bo", name)


@pytest.mark.parametrize(("word", "sums"), [("Total present", "2,1"), ("Anwesend", "2,3")])
def test_totals_below_a_register_stop_by_their_word_or_their_sums(write, word, sums):
    path = write(f"name,May,June\nAl,x,x\nBo,x,x\nCy,,x\n{word},{sums}\n")
    assert f'missing=["{word}"]' in advice_on(path, format="incidence")
    assert read_quietly(path, format="incidence", missing=[word]).labels == ("Al", "Bo", "Cy")


def test_a_list_that_ends_in_its_separator_leaves_rows_that_the_message_drops(write):
    frame = mended(write("walk,day,crew\n1,5,Al/Bo/\n2,6,\n"), "lists several", COLUMN="crew")
    with pytest.raises(ValueError, match="has no person") as caught:
        ct.read_network(frame, **memberships("each", "walk"))
    frame = eval(str(caught.value).partition("frame = ")[2])
    assert counts(ct.read_network(frame, **memberships("each", "walk"))) == (2, 1, 1)


def test_a_long_name_alone_in_its_row_is_a_person_if_it_recurs_or_missing_is_empty(write):
    options = {"format": "groups", "header": False}
    assert ct.read_network(write("Mary Ann\nAl,Bo\nBo,Mary Ann\n"), **options).n_people == 3
    path = write("Mary Ann\nAl,Bo\nBo,Cy\n")
    assert advice_on(path, **options).endswith("real label, give missing=[]")
    assert ct.read_network(path, **options, missing=[]).n_people == 4
