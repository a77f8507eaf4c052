"""JSON, text and the numeric forms, and the options of `read_market`."""

import json

import pytest

from stablematch import Market, MarketError, read_market
from stablematch.formats.loading import MOST_BYTES
from tests.formats.samples import MARKET, PROPOSERS, RECEIVERS, read

OURS = "Ana: Judo, Art room\nJo Wu: Art room, Café, Judo\nNoël: Café\n"
THEIRS = "Judo: Jo Wu, Ana\nArt room: Ana, Jo Wu\nCafé: Noël, Jo Wu\n"
JSON = json.dumps({"proposers": PROPOSERS, "receivers": RECEIVERS}, ensure_ascii=False)


def document(proposers='{"A": ["X"]}', more=""):
    return f'{{"proposers": {proposers}, "receivers": {{"X": ["A"]}}{more}}}'


@pytest.mark.parametrize(
    "content",
    [
        JSON,
        JSON.encode("utf-16"),
        JSON.encode("cp1252"),
        f"```json\n{JSON}\n```\n",
        JSON.replace('["Café"]', '[" café"]'),
        f"{OURS}\n{THEIRS}",
        f"Men\n{OURS}Women\n{THEIRS}",
        f"Students:\n{OURS}Clubs:\n{THEIRS}",
        f"Juniors:\n{OURS}\nEvenings:\n{THEIRS}",
        f"Our clubs this year\n\n[pupils]\n{OURS}[clubs]\n{THEIRS}",
        f"# Receivers\n{THEIRS}# Proposers\n{OURS}",
        f"Proposers' ranking of receivers\n{OURS}Receivers' ranking of proposers\n{THEIRS}",
        f"Proposer:\n{OURS}\nReceiver:\n{THEIRS}",
        f"Juniors\n{OURS}Evenings\n{THEIRS}",
        f"# a comment\n{OURS}---\n{THEIRS}".replace("\n", "\r"),
        f"{OURS}{THEIRS}".replace("\n", "\n\n"),
        f"{OURS}\n{THEIRS}".replace(",", " >"),
    ],
)
def test_json_and_text(tmp_path, content):
    assert read(tmp_path, market=content) == MARKET


def test_text_with_ties_empty_lists_and_capacities(tmp_path):
    market = read(tmp_path, market="D:\nA: Y (X Z)\nB: -\n\nX: A\nY: (A, B)\nZ:\n\nCapacities\nX: 2")
    assert market == Market(
        {"D": [], "A": ["Y", ["X", "Z"]], "B": []}, {"X": ["A"], "Y": [["A", "B"]], "Z": []}, {"X": 2}
    )


@pytest.mark.parametrize("name", ["Max", "Name", "Student", "James", "10:30"])
@pytest.mark.parametrize(
    "text", ["{0}:\nA: X\n\nX: A", "A: X\n{0}:\n\nX: A", "Men:\n{0}:\nA: X\nWomen:\nX: A"]
)
def test_somebody_with_an_empty_list_is_no_heading(tmp_path, name, text):
    assert read(tmp_path, market=text.format(name)).proposers == {name: [], "A": ["X"]}


def test_names_in_json_are_text(tmp_path):
    content = (
        '{"proposers": {"1": [1.0, "01"]}, "receivers": {"1.0": [1], "01": []}, "capacities": {"1": 2.0}}'
    )
    assert read(tmp_path, market=content) == Market({"1": ["1", "01"]}, {"1": ["1"], "01": []}, {"1": 2})
    assert read(tmp_path, market='{"proposers": [[0]], "receivers": [[0]]}').proposers == {"0": ["0"]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (document('{"A": ["X"], "A": []}'), '"A" appears twice'),
        (document('{"A": [], "1": [], "1.0": []}'), '"1.0" appears twice'),
        (document('{"A": ["X", "X"]}'), '"A" lists "X" twice'),
        (document('{"A": ["Xx"]}'), '"A" lists "Xx".*Did you mean "X"'),
        (document('{"A": "X"}'), '"A" has "X" for a list'),
        (document('{"A": [null]}'), "null in 1st place"),
        (document('{"A": [[["X"]]]}'), "a tie inside a tie"),
        (document('{"A": [{"X": 1}]}'), "an object in 1st place"),
        (document('{"a ": [], " a": []}'), 'could be "a " and " a"'),
        (document("3"), '"proposers" is "3"'),
        (document(more=', "capacity": {"X": 2}'), 'Did you mean "capacities"'),
        (document(more=', "capacities": {"X": 2, "X": 3}'), "two capacities"),
        *((document(more=f', "capacities": {{"X": {c}}}'), "whole number") for c in (-1, 1.5, "true", "NaN")),
        (document('{"A": ["Q"]}', ', "capacities": {"X": -1}'), "2 faults"),
        (document(more=",\n"), "line [12], column .*not valid JSON"),
        ('{"proposers": {}}', 'needs an object with "proposers" and "receivers"'),
        pytest.param("[" * 200_000, "nested too deeply", id="deep"),
        (OURS, "only one side"),
        (f"{OURS}Eve Judo Café\n\n{THEIRS}", "line 4.*no colon"),
        (f"Eve Judo\n{OURS}\n{THEIRS}", "line 1.*no colon"),
        (f"{OURS}Max\n\n{THEIRS}", "line 4.*no colon"),
        (f"{OURS}Eve Art room\nIda: Judo\n\n{THEIRS}", "line 4.*no colon"),
        (f"{OURS}\nYoga:\n\n{THEIRS}", "unclear where the second side starts"),
        (f"{OURS}Ana: Judo\n\n{THEIRS}", "line 4.*twice.*line 1"),
        ("A: (X Y\n\nX: A\nY: A", r'"\(X Y"'),
        ("A: X, Y Z\n\nX: A\nY: A\nZ: A", '"Y Z"'),
        ("2\n0 1\n1 0\n0 1\n1 0", "Count from 1"),
        ("999999999 2\n1 1", "promises 1,000,000,001 lists"),
        (
            "2 1\n1 1\n2 1\n1 2 1\n".replace("2 1\n1 2", "2\n1 2").replace("1 1\n", "1\n"),
            "--input-format glasgow-hr",
        ),
        ("1 1\n1 5\n1 1", 'line 2: proposer "1" lists "5"'),
        ("", "is empty"),
    ],
)
def test_faults(tmp_path, content, message):
    with pytest.raises(MarketError, match=message):
        read(tmp_path, market=content)


@pytest.mark.parametrize(
    "content",
    [
        "2\n2 1\n1 2\n\n1 2\n1 2\n",
        "2 2\n1 2 1\n2 1 2\n1 1 2\n2 1 2",
        "0\n2\n2\n1: 2 1\n2: 1 2\n1: 1 2\n2: 1 2",
    ],
)
def test_numeric_forms(tmp_path, content):
    expected = Market({"1": ["2", "1"], "2": ["1", "2"]}, {"1": ["1", "2"], "2": ["1", "2"]})
    assert read(tmp_path, market=content) == expected


def test_glasgow_with_capacities(tmp_path):
    assert read(tmp_path, market="2 1\n1 1\n2 1\n1 2 (2 1)") == Market(
        {"1": ["1"], "2": ["1"]}, {"1": [["2", "1"]]}, {"1": 2}
    )
    either = "2 1\n1 1\n2 1\n1 2 1"
    assert read(tmp_path, market=either, input_format="glasgow-hr").capacities == {"1": 2}
    assert read(tmp_path, market=either, input_format="glasgow-sm").receivers == {"1": ["2", "1"]}


def test_the_library_prints_nothing_and_breaks_ties_when_asked(tmp_path, capfd):
    path = tmp_path / "tied.txt"
    path.write_text("A: (Y X)\n\nX: A\nY:")
    assert read_market(path).proposers == {"A": [["Y", "X"]]}
    assert read_market(path, ties="lottery", seed=3) == read_market(path).break_ties("lottery", 3)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "No market"),
        ({"path": "a", "example": "three-couples"}, "More than one"),
        ({"path": "missing.json"}, "Cannot read missing.json"),
        ({"path": "."}, "Cannot read"),
        ({"path": {"A": []}}, "not the name of a file"),
        ({"example": "../x"}, "three-couples"),
        ({"proposers": "a"}, "--receivers"),
        ({"proposers": "-", "receivers": "-"}, "Only one"),
        ({"proposers": "a", "receivers": "b", "layout": "row"}, 'Did you mean "rows"'),
        ({"example": "three-couples", "layout": "ranks"}, "one for each side"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(MarketError, match=message):
        read_market(**options)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    with pytest.raises(MarketError, match="limit of 1 GiB"):
        read_market(tmp_path / "huge")
