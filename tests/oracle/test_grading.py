"""A whole class at once."""

import csv
import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from stablematch.oracle.reports.gradebook import Grade, spreadsheet
from tests.oracle.classroom import STYLES, can_run, hand_in
from tests.oracle.test_styles import solver


def grade(*words):
    done = subprocess.run(
        [sys.executable, "-m", "stablematch", "grade", *words], capture_output=True, text=True
    )
    assert "Traceback" not in done.stderr
    return done


def test_no_submission_spoils_another():
    folder = Path("class")
    hand_in("demo_at_top.py", True, folder)
    hand_in("with_helpers", False, folder)
    (folder / "collections.py").write_text("raise SystemExit('not the standard one')")
    (folder / "litters.py").write_text(
        "open('litter', 'w')\nprint('noise' * 10**5)\ndef gs(a, b): return 1 / 0"
    )
    (folder / "essay.pdf").write_bytes(b"%PDF")
    (folder / ".DS_Store").touch()
    done = grade(
        "class", "--max-size=2", "-o", "class/grades.csv", "--feedback", "letters", "--junit", "out.xml"
    )
    rows = list(csv.reader(Path("class/grades.csv").read_text("utf-8-sig").splitlines()))
    assert done.returncode == 0 and [row[:4] for row in rows[1:]] == [
        ["collections.py", "not-judged", "", ""],
        ["essay.pdf", "not-judged", "", ""],
        ["litters.py", "failed", "crash", "1"],
        ["right_demo_at_top.py", "passed", "", ""],
        ["wrong_with_helpers", "failed", "unstable", "2"],
    ]
    assert float(rows[3][4]) == 0 < float(rows[5][4]) < 1 == float(rows[4][4])
    assert "blocking pair" in Path("letters/wrong_with_helpers.txt").read_text()
    assert len(list(Path("letters").iterdir())) == 5 and not list(Path().rglob("litter"))
    assert ElementTree.parse("out.xml").getroot().attrib == {"tests": "5", "failures": "2", "errors": "2"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--max-size=0"], "from 1 to"),
        (["-o", "grades.pdf"], "End the name"),
        (["--feedback", "class"], "of its own"),
    ],
)
def test_a_bad_option_stops_it_before_the_work(words, message):
    hand_in("leetcode.py", True, Path("class"))
    done = grade("class", *words)
    assert done.returncode == 2 and message in done.stderr


def test_a_students_name_stays_text():
    grades = [Grade.not_judged("=HYPERLINK(1).py", "@note")]
    assert b"'=HYPERLINK(1).py,not-judged,,,,'@note" in spreadsheet(grades, ".csv")
    Path("grades.xlsx").write_bytes(spreadsheet(grades, ".xlsx"))
    cell = openpyxl.load_workbook("grades.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=HYPERLINK(1).py", "s")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("is_right", "sizes"),
    [
        (False, []),
        (True, ["--min-size=4", "--max-size=4"]),
        pytest.param(True, [], marks=pytest.mark.longest),
    ],
    ids=["wrong", "right at one size", "right"],
)
def test_a_class_in_every_style_is_graded(is_right, sizes):
    expected = {
        hand_in(style, is_right, Path("class")): "passed" if is_right else "failed"
        for style in filter(can_run, STYLES)
    }
    submissions = json.loads(grade("class", "--format", "json", *sizes).stdout)["submissions"]
    assert {one["name"]: one["verdict"] for one in submissions} == expected


@pytest.mark.slow
def test_what_passes_may_also_be_proved():
    pytest.importorskip("z3")
    hand_in("matcher_class.py", True, Path("class"))
    Path("class/ana.py").write_text(solver("gale_shapley"))
    Path("class/bo.py").write_text(solver("gale_shapley") + "\nimport numpy\nnumpy.seterr()\n")
    submissions = json.loads(grade("class", "--prove", "--max-size=2", "--format=json").stdout)["submissions"]
    assert [one["proof"] for one in submissions] == ["proved", "unknown", "proved"]
