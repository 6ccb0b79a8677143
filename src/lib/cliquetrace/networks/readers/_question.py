"""The message for a table that does not say what its columns are. It recommends none of them."""

import re
from collections import Counter

from cliquetrace.networks.readers import _cells, _header, _missing
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import listed, quoted
from cliquetrace.networks.readers._request import Placeholder, Request

_MOST_COLUMNS = 100
_DATE_OR_TIME = re.compile(r"\d+[-/. ]\w+[-/. ]\d+|\d\d?:\d\d")
_FORMS = (
    ("two people who met, or a case and infector", "edges", "PERSON OTHER"),
    ("a person and their household, class, ...", "memberships", "PERSON GROUP ..."),
    ("a person and their contacts", "neighbours", "PERSON CONTACT ..."),
    ("the ids of the members of one group", "groups", "MEMBER MEMBER ..."),
    ("a time and two people", "timed", "TIME PERSON OTHER"),
    ("a row of a matrix of people by people", "adjacency", "PERSON COLUMN ..."),
    ("a row of a matrix of people by groups", "incidence", "PERSON COLUMN ..."),
)
_LOADER = {"load it, after import cliquetrace as ct": "frame = ct.read_table(FILE, header=BOOL)"}
_REPAIRS = {
    "only some rows count": 'frame = frame[frame[COLUMN].isin(["yes", "maybe"])]',
    "an empty cell means the one above": "frame[COLUMN] = frame[COLUMN].ffill()",
    "a cell lists several people or groups": (
        'frame = frame.assign(each=frame[COLUMN].str.split("/")).explode("each")'
    ),
    "several columns hold a group's people, or": "",
    "  groups of one kind, as club1 and club2 do": (
        'frame = frame.melt(KEPT, [ONE, OTHER], value_name="each").dropna(subset="each")'
    ),
    "a person's or a group's id has two parts, or": "",
    "  starts again in each place or on each day": 'frame[ID] = frame[PART] + "/" + frame[ID]',
    "  but first empty any code for nobody in it": "frame[ID] = frame[ID].replace(CODE, None)",
    "people have no id": 'frame = frame.reset_index(names="person")',
    "a matrix has a column for each person": (
        'frame = frame.set_index(GROUP).T.reset_index(names="person")'
    ),
}
# A stay with no start or no end compares as false, and so overlaps all that it may.
_STAYS = """\
Are the rows stays, such as from admission to discharge? Then memberships would link people who \
were never there together. Pair the stays that overlap, with the format of your times; an empty \
end means still there. Read PERSON_x and PERSON_y as edges, and expect dropped self-contacts:
  import pandas
  frame["since"] = pandas.to_datetime(frame[START], format="%Y-%m-%d %H:%M")
  frame["until"] = pandas.to_datetime(frame[END], format="%Y-%m-%d %H:%M")
  frame = frame.merge(frame.dropna(subset=PLACE), on=PLACE, how="left")
  frame = frame.query("not (since_x > until_y or since_y > until_x)")"""


def text(cells: Cells, header: Header, request: Request) -> str:
    """The columns with some of their values, every form of the options, and repairs in pandas."""
    top, names, spell = _cells.head(cells, _cells.SAMPLE_ROWS), header.names, request.spell
    options = {}
    if not (header.is_of_frame or names) and request.header is None:
        line = _header.line_below_title(top)
        options[f"line {line} names the columns"] = spell(header=True)
        options[f"line {line} is data"] = spell(header=False)
        if _header.may_be_header(top, header, line):
            names, top = _cells.row(top, line), top.loc[line + 1 :]
    weight = spell(weight=Placeholder("COLUMN"))
    options["a column tells whether, or how long, they met"] = f"{weight} (0 or no is no contact)"
    codes = [Placeholder("CODE"), Placeholder("...")]
    options["codes such as NA or 99 mean nobody or unknown"] = spell(missing=codes)
    forms = {
        meaning: spell(format=format, columns=list(map(Placeholder, columns.split())))
        for meaning, format, columns in _FORMS
    }
    columns = range(max([len(names) - 1, *_cells.filled_columns(top)]) + 1)
    top = top[top.column < _MOST_COLUMNS].dropna()
    values = [Counter(top.text[top.column == column]) for column in columns[:_MOST_COLUMNS]]
    lines = [
        "Its columns, by position, with some of their values:",
        *_shown(values, names, header.index_width),
        *[f"  and {len(columns) - len(values):,} more"] * (len(columns) > len(values)),
        "Say what each row holds. For each word in capitals, put a column's name or position. "
        f"For a whole matrix or a plain list, leave out {spell(columns=...)}",
        *_aligned(forms),
        "Add what applies:",
        *_aligned(options),
        "If the table needs mending, use pandas, and read the frame or a file saved from it:",
        *_aligned(_REPAIRS if header.is_of_frame else _LOADER | _REPAIRS),
    ]
    has_times = [any(map(_DATE_OR_TIME.match, counts)) for counts in values]
    return "\n".join(lines + [_STAYS] * (sum(has_times) > 1))


def _aligned(answers: dict[str, str]) -> list[str]:
    return [f"  {case:47} {answer}".rstrip() for case, answer in answers.items()]


def _shown(values: list[Counter[str]], names: list[str], index_width: int) -> list[str]:
    """A line for each column, with its commonest values and any that may mean a missing one."""
    lines = []
    name_width = max(map(len, map(quoted, names[: len(values)])), default=0)
    for column, counts in enumerate(values):
        common = [value for value, _ in counts.most_common(4)]
        some = dict.fromkeys(common + _missing.by_spelling(counts)[:4])
        name = quoted(names[column]) if column < len(names) else ""
        position = column - index_width if column >= index_width else ""
        more = ", ..." if len(counts) > len(some) else ""
        lines.append(f"  {position:>2}  {name:{name_width}}  {listed(some) or '(empty)'}{more}")
    return lines
