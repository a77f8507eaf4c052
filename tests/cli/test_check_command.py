import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from stablematch.cli.main import cli

EXAMPLE = ["--example", "three-couples"]


def run(*arguments, given=None):
    return CliRunner().invoke(cli, list(map(str, arguments)), input=given, catch_exceptions=False)


def judged(claim, market=EXAMPLE):
    result = run("check", *market, "--matching", "-", "--format", "json", given=claim)
    verdict = json.loads(result.stdout)
    assert result.exit_code == (verdict["status"] != "stable")
    return verdict


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["out.txt", "out.json", "out.csv", "out.tsv", "out.xlsx"])
def test_whatever_solve_writes(name):
    run("solve", *EXAMPLE, "-o", name)
    result = run("check", *EXAMPLE, "--matching", name)
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "It is the best one for the proposers.")
    assert run("check", *EXAMPLE, "--matching", name, "-o", name).exit_code == 2


@pytest.mark.parametrize(
    "claim",
    [
        '{"A": "Y", "B": "Z", "C": "X"}',
        '[["A", "Y"], ["B", "Z"], ["C", "X"]]',
        "A,Y\nB,Z\nC,X",
        "Results\n\nStudent;School\n a;y \nB;Z\nC;X",
        "Y\tA\nZ\tB\nX\tC",
        ",Name,Year,Assigned\n0,A,4,Y\n1,B,4,Z\n2,C,5,X",
        "A Y\nB Z\nC X",
        "Student,School\n,-\nA,Y\nB,Z\nC,X\nTotal,3",
        "A -> Y\nB: Z\nC → X",
    ],
)
def test_other_peoples_files(claim):
    assert judged(claim) == {
        "status": "stable",
        "blocking_pairs": [],
        "problems": [],
        "optimal_for": ["proposers"],
    }


@pytest.mark.parametrize(
    ("claim", "problem"),
    [
        ('{"A": "X", "A": "Y", "B": "Z", "C": "X"}', "more than once"),
        ("A,Y\nB,Z\nC,X\na,Y", "more than once"),
        ("Q,Nowhere\nA,Y\nB,Z\nC,X", '"Q" is not a proposer'),
        ("Student 9,School 9\nA,Y\nB,Z\nC,X", '"Student 9" is not a proposer'),
        ("A,Y\nB,Z\nC,X\nQ,", '"Q" is not a proposer'),
        ("A,Y\nB,Z\nC,X\n,X", '"" is not a proposer'),
        ("A,Q\nB,Z\nC,X", '"Q" is not a receiver'),
        ("A,X\nB,Z\nC,X", "1 seat"),
    ],
)
def test_no_row_is_dropped(claim, problem):
    verdict = judged(claim)
    assert verdict["status"] == "invalid"
    assert problem in verdict["problems"][0]


@pytest.mark.parametrize(
    "claim",
    ["", "A,Y,Z\nB,Z\nC,X", '{"A": ["Y"]}', '{"A": "Y",}', "Proposer Receiver Choice Ranked\n--\nA Y"],
)
def test_what_is_no_matching_is_bad_input(claim):
    assert run("check", *EXAMPLE, "--matching", "-", given=claim).exit_code == 2


@pytest.mark.parametrize(
    ("claim", "code", "message"),
    [
        ("A,1\nB,NA", 0, "Stable"),
        ("A,1\nB,NA\nC,NA ", 1, "1 seat"),
        ("A,1\nB,NA\nC,na", 2, 'could be "NA" or nobody'),
        ('{"matching": {"A": "1", "B": "NA"}, "C": "1"}', 2, 'outside "matching"'),
        ('[{"A": "1"}]', 2, "not a pair of names"),
        ("Receiver,Proposer,Also\n1,A,C\nNA,B", 2, '"C" stands beside a pair'),
        ("Proposer,Receiver,Choice,Ranked\nA,1,C,1\nB,NA,1,1", 2, '"C" stands beside a pair'),
        ("Student,School,Rank\nA,Q,1", 1, '"Q" is not a receiver'),
        ("Proposer,Receiver,Round\nA,,1", 1, "A and 1 would both rather"),
    ],
)
def test_no_claim_is_lost_or_taken_from_another_column(claim, code, message):
    Path("market").write_text("A: 1\nB: NA\nC: 1 NA\n\n1: A C\nNA: B C")
    result = run("check", "market", "--matching", "-", given=claim)
    assert result.exit_code == code
    assert message in result.output


def test_an_unstable_matching_is_explained():
    result = run("check", *EXAMPLE, "--matching", "-", given="A,Y\nB,NA")
    assert result.exit_code == 1
    assert "B and Z would both rather be together" in result.stdout
    assert 'taken as unmatched: "C"' in result.stderr


def test_with_numbers_for_names_the_header_says_who_is_who():
    Path("market").write_text("1: 2\n2: 3\n3: 1\n\n1: 3\n2: 1\n3: 2")
    assert judged("school,student\n2,1\n3,2\n1,3", ["market"])["status"] == "stable"
    assert judged("2,1\n3,2\n1,3", ["market"])["status"] == "invalid"
    assert run("check", "market", "--matching", "-", given="id,a,b\n1,1,2").exit_code == 2


def test_ties_are_judged_as_given_even_with_the_option():
    Path("market").write_text("A: X\nB: X\n\nX: (A B)")
    verdict = judged("B,X", ["market", "--ties", "order"])
    assert (verdict["status"], verdict["optimal_for"]) == ("stable", [])


def test_a_real_market_is_certified_and_a_tampered_copy_refuted(datasets):
    market = datasets / "wpi/2017-2018/market.json"
    matching = json.loads(run("solve", market, "--format", "json").stdout)["matching"]
    assert matching == json.loads(market.with_name("expected.json").read_bytes())
    assert judged(json.dumps(matching), [market])["status"] == "stable"
    assert ["1", matching["1"]] in judged(json.dumps(matching | {"1": None}), [market])["blocking_pairs"]
