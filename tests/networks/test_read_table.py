"""`read_table` gives pandas the table that `read_network` sees."""

import subprocess
import sys

import pandas as pd
import pytest
from network_files import read_quietly, save

import cliquetrace as ct

NAMES = ["giver", "taker", "ward"]
ROWS = [["NA", "007", "W1"], ["007", "7", "W1"], ["7", "Zoë", "W2"]]
TEXT = "giver,taker,ward\nNA,007,W1\n007,7,W1\n7,Zoë,W2\n"
SAVED = {
    "clean": TEXT,
    "semicolons": TEXT.replace(",", ";"),
    "spaces": TEXT.replace(",", "  "),
    "spaces beside the commas": TEXT.replace(",", " , "),
    "a comma after each row": TEXT.replace("1\n", "1,\n").replace("2\n", "2,\n"),
    "a title": "Ward 3\n\n" + TEXT,
    "empty rows and a comment": TEXT.replace("\n7", "\n,,\n# noon\n\n7"),
    "two files joined": TEXT.replace("\n7", "\ngiver,taker,ward\n7"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAVED)
@pytest.mark.parametrize(("encoding", "packing"), [("utf-8", "plain"), ("utf-16", "zip")])
def test_a_table_loads_alike_however_it_is_saved(tmp_path, name, encoding, packing):
    path = save(tmp_path, SAVED[name].encode(encoding), packing)
    frame = ct.read_table(path, header=True)
    assert (list(frame), frame.values.tolist()) == (NAMES, ROWS)
    options = {"format": "edges", "columns": NAMES[:2], "missing": []}
    assert len({read_quietly(source, **options)._fingerprint() for source in (path, frame)}) == 1


def test_a_sheet_below_a_title(tmp_path):
    pd.DataFrame(ROWS, columns=NAMES).to_excel(tmp_path / "log.xlsx", startrow=2, index=False)
    assert ct.read_table(tmp_path / "log.xlsx", header=True).values.tolist() == ROWS


def test_short_rows_and_codes_give_empty_cells(tmp_path):
    frame = ct.read_table(save(tmp_path, b"1 2\n2 99 3\n"), format="groups", missing=[99])
    assert frame.fillna("").to_dict("list") == {0: ["1", "2"], 1: ["2", ""], 2: ["", "3"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ada,Bo\nCy,Di\n", "line 1 .* may be a header"),
        ("from,to\na,b\nTotal,1\n", "row of totals"),
        ("from,to\nLee, Ann,bob\n", "line 2 is too long"),
        ("20 1 2\n1 3\n60 3 4\n", "line 2 is cut short"),
        ("name,home\nAda,1\n\nSource: our survey,\n", "may be a remark"),
        ("*Vertices 2\n", "it is pajek and no table"),
    ],
)
def test_what_would_mislead_stops(tmp_path, text, message):
    path = save(tmp_path, text.encode())
    with pytest.raises(ValueError, match=message) as caught:
        ct.read_table(path)
    assert str(caught.value).startswith(f"{path}: ")


def test_whole_numbers_that_pandas_saved_with_a_point_can_be_joined(tmp_path):
    path = save(tmp_path, b",from,to,km\n0,1,2.0,1.0\n1,2,,0.5\n")
    assert ct.read_table(path).fillna("").to_dict("list") == {
        "": ["0", "1"],
        "from": ["1", "2"],
        "to": ["2", ""],
        "km": ["1.0", "0.5"],
    }


def test_lines_that_are_left_out_give_a_warning(tmp_path):
    with pytest.warns(ct.ReadingWarning, match="the text above line 3"):
        assert len(ct.read_table(save(tmp_path, b"by,us\n\n1,2,3\n2,3,4\n"))) == 2


def test_a_program_that_reads_nothing_does_not_wait_for_pandas():
    code = (
        "import sys, cliquetrace as ct; ct.simulate, ct.Experiment; print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
