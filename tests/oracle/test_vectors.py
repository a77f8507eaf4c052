"""The conformance suite is right, is stable, and catches the gallery."""

import copy
import hashlib
import importlib
import json
import sys
from contextlib import suppress

import jsonschema
import pytest
from click.testing import CliRunner

from stablematch import Market, Roommates
from stablematch.cli.main import cli
from stablematch.oracle.suite.bugs import FLAGS
from tests.definitions import Definitions
from tests.oracle.test_gallery import WRONG

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite") / "vectors"
    assert CliRunner().invoke(cli, ["vectors", "-o", str(folder)]).exit_code == 0
    return {
        path.name.removesuffix(".json"): json.loads(path.read_text()) for path in sorted(folder.iterdir())
    }


@pytest.fixture(scope="module")
def vectors(files):
    return [test for document in files.values() for test in document.get("tests", ())]


def test_each_file_follows_the_schema(files):
    validator = jsonschema.Draft202012Validator(files["vectors.schema"])
    assert [name for name, document in files.items() if not validator.is_valid(document)] == [
        "vectors.schema"
    ]


def test_the_ids_are_distinct_and_stay(vectors):
    """Projects vendor these. Markets may be added, with a new digest here, but none should go."""
    ids = [test["id"] for test in vectors]
    assert len(set(ids)) == len(ids) == 503
    assert hashlib.sha256(" ".join(ids).encode()).hexdigest()[:12] == "565a47207ff5"


def test_every_flag_is_used(vectors):
    assert {flag for test in vectors for flag in test["flags"]} == set(FLAGS)


def pairs_in(matching, is_pool):
    pairs = {
        (name, x) for name, own in matching.items() for x in (own if isinstance(own, list) else [own]) if x
    }
    return frozenset(map(frozenset, pairs)) if is_pool else frozenset(pairs)


def test_the_answers_agree_with_brute_force(vectors):
    for test in vectors:
        given, is_pool = test["market"], "people" in test["market"]
        if len(given.get("proposers", ())) <= 4:
            stable = Definitions(Roommates(**given) if is_pool else Market(**given)).all_stable()
            expected = {frozenset(map(frozenset if is_pool else tuple, pairs)) for pairs in stable}
            assert {pairs_in(one, is_pool) for one in test["accepted"]} == expected, test["id"]
            assert all(
                test[side] in [None, *test["accepted"]] for side in ("proposer_optimal", "receiver_optimal")
            )


def passes(function, test, by_index):
    """Under either way of keying the answer, which is lenient."""
    market = copy.deepcopy(test["market"])
    right = pairs_in(test["proposer_optimal"], False)
    if by_index:
        ours, theirs = list(market["proposers"]), list(market["receivers"])
        rows = [[theirs.index(x) for x in row] for row in market["proposers"].values()]
        market = {"p": rows, "r": [[ours.index(x) for x in row] for row in market["receivers"].values()]}
        right = {(ours.index(p), theirs.index(r)) for p, r in right}
    with suppress(Exception):
        answer = function(*market.values())
        answer = dict(enumerate(answer)) if isinstance(answer, list) else answer
        pairs = {
            (key, x)
            for key, own in answer.items()
            for x in (own if isinstance(own, list) else [own])
            if x is not None
        }
        return [pairs == right, {(b, a) for a, b in pairs} == right]
    return [False, False]


CAUGHT = [name for name, (kind, height, *_) in WRONG.items() if height <= 8 and kind != "timeout"]


@pytest.mark.parametrize("program", [*CAUGHT, "right.py:from_zero", "right.py:queue_of_names"])
def test_a_program_that_is_wrong_on_a_small_market_fails_a_vector(program, files, monkeypatch):
    file, name = program.split(".py:")
    monkeypatch.syspath_prepend(".")
    monkeypatch.delitem(sys.modules, file, raising=False)
    function = getattr(importlib.import_module(file), name)
    feature = WRONG[program][3].get("features", "square") if program in WRONG else "square"
    by_index = feature == "square" and "names" not in name
    results = [passes(function, test, by_index) for test in files[feature]["tests"]]
    assert any(map(all, zip(*results, strict=True))) == (program not in WRONG)
