import json
import re
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from stablematch.cli.main import cli

TIED = "A: (Y X)\nB: Y\nC: Y\n\nX: A\nY: B (A C)\n"


def solve(*arguments, market=None):
    return CliRunner().invoke(cli, ["solve", *arguments], input=market, catch_exceptions=False)


def one_couple(name):
    return json.dumps({"proposers": {name: [name]}, "receivers": {name: [name]}})


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_json_for_either_side():
    for side, partners in (("proposers", "YZX"), ("receivers", "ZXY")):
        result = solve("--example", "three-couples", "--optimal", side, "--format", "json", "--invariants")
        assert json.loads(result.stdout) == {
            "matching": dict(zip("ABC", partners, strict=True)),
            "ties": None,
        }
        assert result.stderr == ""


def test_the_table_counts_ranks_as_people_gave_them():
    assert solve("-", "--ties", "order", market=TIED).stdout.splitlines() == [
        "Proposer  Receiver  Choice  Ranked",
        "--------  --------  ------  ------",
        "A         X         1st     1st",
        "B         Y         1st     1st",
        "C         -",
        "",
        "2 placed, 1 unplaced; 2 got their first choice.",
    ]


def test_unbroken_ties_name_the_option():
    result = solve("-", market=TIED)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "--ties lottery" in result.stderr


def test_a_drawn_seed_is_printed_and_kept():
    result = solve("-", "--ties", "lottery", "--format", "json", market=TIED)
    seed = re.search(r"--seed (\d+)", result.stderr)[1]
    assert json.loads(result.stdout)["ties"] == {"method": "lottery", "seed": int(seed)}
    assert (
        solve("-", "--ties", "lottery", "--seed", seed, "--format", "json", market=TIED).stdout
        == result.stdout
    )


def test_tables_with_notes_on_standard_error():
    Path("p.csv").write_text("A,B\nX,X")
    Path("r.csv").write_text("X\nB\nA")
    tables = [
        "--proposers",
        "p.csv",
        "--receivers",
        "r.csv",
        "--transpose",
        "proposers",
        "--transpose",
        "receivers",
    ]
    result = solve(*tables, "--format", "json")
    assert json.loads(result.stdout) == {"matching": {"A": None, "B": "X"}, "ties": None}
    assert "2 proposers and 1 receiver" in result.stderr
    assert solve(*tables, "-o", "r.csv").exit_code == 2
    assert Path("r.csv").read_text() == "X\nB\nA"


def test_a_formula_stays_text():
    for name in ("out.csv", "out.xlsx"):
        assert solve("-", "-o", name, market=one_couple("=1+1")).stdout == ""
    assert (
        Path("out.csv").read_bytes() == b"\xef\xbb\xbfProposer,Receiver,Choice,Ranked\r\n'=1+1,'=1+1,1,1\r\n"
    )
    with zipfile.ZipFile("out.xlsx") as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")


def test_markup_and_control_characters_stay_text():
    assert '"[red]\\u001b[2J"' in solve("-", market=one_couple("[red]\x1b[2J")).stdout


def test_a_name_that_a_spreadsheet_would_lose_is_refused():
    result = solve("-", "-o", "out.xlsx", market=one_couple("long" * 10_000))
    assert (result.exit_code, list(Path().iterdir())) == (2, [])


@pytest.mark.parametrize("options", [["-o", "out.ods"], ["-o", "out.csv", "--format", "json"], ["-o", "."]])
def test_bad_outputs(options):
    assert solve("--example", "three-couples", *options).exit_code == 2
    assert not list(Path().iterdir())
