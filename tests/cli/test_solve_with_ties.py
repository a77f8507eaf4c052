import hashlib
import json
import shlex
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from stablematch import __version__
from stablematch.cli.main import cli
from tests.solvers.ties.small_markets import crowded

CLUBS = "Ben: (Judo Art)\nCy: Judo\n\nJudo: Ben Cy\nArt: Ben\n"


def run(command):
    return CliRunner().invoke(cli, shlex.split(command), catch_exceptions=False)


def save(market, **more):
    parts = {part: getattr(market, part) for part in ("proposers", "receivers", "capacities")}
    Path("market.json").write_text(json.dumps(parts | more))


def summary_of(path):
    return {label: value for label, value, *_ in openpyxl.load_workbook(path)["Summary"].values}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("clubs.txt").write_text(CLUBS)


def test_the_largest_possible_is_said_only_at_the_bound():
    assert run("solve clubs.txt --optimal largest").stdout.endswith("That is the largest possible.\n")
    save(crowded(200))
    result = run("solve market.json --optimal largest -o result.json")
    document = json.loads(Path("result.json").read_text())
    assert sum(map(bool, document["matching"].values())) == document["placed"] < document["at_most"]
    assert f"No stable matching places more than {document['at_most']};" in result.stderr
    assert "largest possible" not in result.stderr


def test_with_places_the_bound_is_on_pairs():
    save(crowded(12), places={"r0": 2, "r1": 3, "r2": 0})
    assert "12 places filled. That is the largest" in run("solve market.json --optimal largest").stdout


@pytest.mark.parametrize("name", ["result.json", "result.txt", "result.csv", "result.xlsx"])
def test_check_certifies_the_largest_in_any_form(name):
    assert run(f"solve clubs.txt --optimal largest --seed 5 -o {name}").exit_code == 0
    assert run(f"check clubs.txt --optimal largest --seed 5 --matching {name}").exit_code == 0


def test_there_is_none():
    result = run("solve clubs.txt --stability strong --format json")
    assert (result.exit_code, json.loads(result.stdout)["matching"]) == (1, None)
    assert run("solve clubs.txt --stability super -o result.xlsx").exit_code == 1
    assert not Path("result.xlsx").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--optimal largest --ties order", "Leave out --ties"),
        ("--stability super --ties lottery", "Leave out --ties"),
        ("--time-limit 5", "Add --optimal largest"),
        ("--optimal largest --time-limit nan", "Give a number of seconds"),
    ],
)
def test_refusals(options, message):
    result = run(f"solve clubs.txt {options}")
    assert result.exit_code == 2
    assert message in result.stderr


def test_the_summary_has_what_is_needed_to_repeat_a_drawn_lottery():
    save(crowded(40))
    result = run("solve market.json --ties lotteries --optimal receivers --invariants -o first.xlsx")
    facts = summary_of("first.xlsx")
    assert f"--seed {facts['Seed']}." in result.stderr
    assert facts["Version"] == f"stablematch {__version__}"
    assert facts["SHA-256 of market.json"] == hashlib.sha256(Path("market.json").read_bytes()).hexdigest()
    run(facts["Command"].removeprefix("stablematch") + " -o again.xlsx")
    first, again = (openpyxl.load_workbook(name) for name in ("first.xlsx", "again.xlsx"))
    assert [list(sheet.values) for sheet in first] == [list(sheet.values) for sheet in again]


def test_a_file_that_is_also_the_priority_has_one_hash():
    Path("students.csv").write_text("Name,Choice 1,Mark\nAna,Judo,70\nBen,Judo,80\n")
    Path("seats.csv").write_text("Club,Seats\nJudo,1\n")
    run("solve --proposers students.csv --priority students.csv --capacities seats.csv -o result.xlsx")
    labels = [row[0] or "" for row in openpyxl.load_workbook("result.xlsx")["Summary"].values]
    hashed = [label for label in labels if label.startswith("SHA")]
    assert hashed == ["SHA-256 of students.csv", "SHA-256 of seats.csv"]
