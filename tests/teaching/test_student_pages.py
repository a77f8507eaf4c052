"""The pages for students quote the source, and must keep up with it."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def text_of(*patterns):
    return "".join(file.read_text(encoding="utf-8") for pattern in patterns for file in ROOT.glob(pattern))


def test_every_contract_that_is_named_exists():
    named = set(re.findall(r"`([a-z]+(?:_[a-z]+){2,})`", text_of("docs/theorems.md", "docs/exercises.md")))
    defined = set(re.findall(r"^def (\w+)", text_of("stablematch/core/*.py", "proofs/*.py"), re.MULTILINE))
    assert named and named - defined == set()


def test_every_edit_for_the_prover_applies_in_one_place():
    edits = re.findall(r"^(?:Change|Delete the line) `([^`]+)`", text_of("docs/exercises.md"), re.MULTILINE)
    assert [text_of("stablematch/core/marriage.py").count(old) for old in edits] == [1, 1, 1]
