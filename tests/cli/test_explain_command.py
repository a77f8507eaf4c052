import json

import pytest
from click.testing import CliRunner

from stablematch import explain, read_market
from stablematch.cli.main import cli

EXAMPLE = ["--example", "three-couples"]


def run(*arguments):
    return CliRunner().invoke(cli, ["explain", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def numbered(tmp_path):
    path = tmp_path / "market.json"
    path.write_text('{"proposers": {"1": [1], "2": [1]}, "receivers": {"1": [[1, 2]]}}')
    return path


def test_text_is_the_librarys():
    told = explain(read_market(example="three-couples"), who="A", optimal="receivers")
    assert run(*EXAMPLE, "--who", "a", "--optimal", "receivers").stdout == f"{told}\n"


def test_json(numbered):
    assert json.loads(run(numbered, "--who", "2.0", "--ties", "order", "--format", "json").stdout) == {
        "who": "2",
        "side": "proposers",
        "optimal": "proposers",
        "seats": 1,
        "partners": [],
        "better_choices": [
            {"name": "1", "rank": 1, "reason": "tie-break", "seats": 1, "cutoff": 1, "your_rank": 1}
        ],
        "tied_choices": [],
        "best": [],
        "worst": [],
        "ties": {"method": "order", "seed": None},
    }


def test_a_lottery_without_its_seed_gets_a_warning(numbered):
    options = [numbered, "--who", 2, "--ties"]
    assert "new draw" in run(*options, "lottery").stderr
    assert "new draw" not in run(*options, "lottery", "--seed", 0).stderr + run(*options, "order").stderr


def test_a_name_on_both_sides(numbered):
    options = [numbered, "--ties", "order", "--who", 1]
    result = run(*options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "--side" in result.stderr
    assert "You ranked 2 equally with 1" in run(*options, "--side", "receivers").stdout


@pytest.mark.parametrize("options", [[], ["--who", "Q"], ["--who", ""], ["--who", "A", "--side", "left"]])
def test_bad_usage(options):
    result = run(*EXAMPLE, *options)
    assert (result.exit_code, result.stdout) == (2, "")


@pytest.mark.parametrize("form", ["text", "json"])
def test_never_writes_over_the_market(numbered, form):
    before = numbered.read_bytes()
    result = run(numbered, "--ties", "order", "--who", 2, "--format", form, "-o", numbered)
    assert (result.exit_code, numbered.read_bytes()) == (2, before)
