import json
from contextlib import chdir
from pathlib import Path

import pytest
from click.testing import CliRunner

from stablematch import read_market
from stablematch.cli.main import cli
from stablematch.teaching.lesson import lesson_page


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path):
    with chdir(tmp_path):
        yield


def run(*arguments):
    return CliRunner().invoke(cli, ["lesson", *arguments])


def market_file(size):
    Path("m.json").write_text(json.dumps({"proposers": {f"é{k}": [] for k in range(size)}, "receivers": {}}))
    return "m.json"


def test_without_a_market_it_writes_the_example_as_one_file():
    result = run("-o", "a.html", "--order", "last")
    assert (result.exit_code, result.stdout, result.stderr) == (
        0,
        "",
        "Wrote a.html. Open it in a browser.\n",
    )
    assert list(Path().iterdir()) == [Path("a.html")]
    expected = lesson_page(read_market(example="four-couples"), order="last")
    assert Path("a.html").read_text(encoding="utf-8").strip() == expected


def test_a_market_of_the_largest_size():
    assert run(market_file(12), "-o", "a.html").exit_code == 0
    assert "\\u00e911" in Path("a.html").read_text(encoding="utf-8")


def test_a_larger_market_is_refused_and_the_old_page_is_kept():
    Path("a.html").write_text("old")
    result = run(market_file(13), "-o", "a.html")
    assert result.exit_code == 2 and "stablematch trace" in result.stderr
    assert Path("a.html").read_text() == "old"


@pytest.mark.parametrize(
    ("options", "message"),
    [([], "--output"), (["-o", "m.json"], "also an input"), (["-o", "no/a.html"], "Cannot write")],
)
def test_a_bad_output(options, message):
    result = run(market_file(1), *options)
    assert result.exit_code == 2 and message in result.stderr
