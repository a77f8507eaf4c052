"""What users' programs and files rely on. Add to these lists; never change or remove an entry.

The replay file is pinned in oracle/test_reports.py, and the lottery in model/test_ties.py.
"""

import inspect
import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

import stablematch
from stablematch import Market, Matching, Verdict, oracle, read_market, solve, strategies
from stablematch.cli.main import cli

SIGNATURES = {
    "Market": "proposers, receivers, capacities=None",
    "check": "market, matching",
    "count_stable_matchings": "market",
    "explain": "market, *, who, side=None, optimal='proposers'",
    "read_market": "path=None, *, proposers=None, receivers=None, capacities=None, layout=None, "
    "transpose=None, input_format=None, example=None, ties=None, seed=None",
    "solve": "market, *, optimal='proposers', invariants=False",
    "stable_matchings": "market",
    "trace": "market, *, rounds=False, order='first', seed=None",
    "verify": "function, *, args=None, ids=None, ranks=None, result=None, expect=None, features=None, "
    "protocol=None, max_size=None, timeout=None, seed=None, junit=None, replay=None, growth=False",
    "assert_correct": "function, **options",
    "markets": "*, min_size=0, max_size=None, features=()",
}
MARKET = "--example --input-format --proposers --receivers --capacities --layout --transpose --ties --seed"
FLAGS = {
    "solve": f"{MARKET} --optimal --invariants --format",
    "check": f"{MARKET} --matching --format",
    "list": f"{MARKET} --count --limit --format",
    "explain": f"{MARKET} --who --side --optimal --format",
    "trace": f"{MARKET} --rounds --order --format",
    "lesson": f"{MARKET} --order",
    "generate": "--size --seed --format",
    "verify": "--args --ids --ranks --result --expect --features --protocol --max-size --timeout --seed "
    "--junit --replay --growth --format",
}
JSON_KEYS = {
    "solve": "matching ties",
    "list": "count complete matchings ties",
    "explain --who A": "who side optimal seats partners better_choices tied_choices best worst ties",
    "trace": "steps matching bound",
}
STORED_MARKETS = {
    "market.json": '{"proposers": {"A": ["Y", ["X", "Z"]], "B": ["X"], "C": []}, '
    '"receivers": {"X": ["B", "A"], "Y": [], "Z": ["A"]}, "capacities": {"X": 2}}',
}
STORED_MATCHINGS = {
    "result.json": '{"matching": {"A": "X", "B": "X", "C": null}, "ties": {"method": "order", "seed": null}}',
    "bare.json": '{"A": "X", "B": "X"}',
    "result.csv": "\ufeffProposer,Receiver,Choice,Ranked\r\nA,X,2,2\r\nB,X,1,1\r\nC,,,\r\n",
    "result.txt": "Proposer  Receiver  Choice  Ranked\n--------  --------  ------  ------\n"
    "A         X         2nd     2nd\nB         X         1st     1st\nC         -\n\n"
    "2 placed, 1 unplaced; 1 got their first choice.\n",
}


def test_names():
    exported = {*stablematch.__all__, *oracle.__all__, *strategies.__all__}
    assert exported == {*SIGNATURES, "MarketError", "Matching", "Verdict", "Fault", "Report"}
    assert {"proposers", "receivers", "capacities", "break_ties"} <= set(dir(Market))
    assert hasattr(Matching, "by_receiver")
    assert {"status", "problems", "blocking_pairs", "optimal_for"} <= {*dir(Verdict), *Verdict.__match_args__}


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    [home] = [module for module in (stablematch, oracle, strategies) if name in module.__all__]
    parameters = inspect.signature(getattr(home, name)).parameters.values()
    bare = inspect.Signature([one.replace(annotation=one.empty) for one in parameters])
    assert str(bare) == f"({SIGNATURES[name]})"


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    flags = {flag for one in cli.get_command(None, command).params for flag in one.opts if flag[0] == "-"}
    assert flags == {*FLAGS[command].split(), "-o", "--output"}


@pytest.mark.parametrize("command", JSON_KEYS)
def test_json_keys(command):
    run = CliRunner().invoke(cli, f"{command} --example three-couples --format json")
    assert set(JSON_KEYS[command].split()) <= json.loads(run.stdout).keys()


@pytest.mark.parametrize("name", STORED_MATCHINGS)
def test_stored_files_open(name, tmp_path):
    for file, text in (STORED_MARKETS | STORED_MATCHINGS).items():
        (tmp_path / file).write_bytes(text.encode())
    market = tmp_path / "market.json"
    assert read_market(market) == Market(**json.loads(STORED_MARKETS["market.json"]))
    assert solve(read_market(market, ties="order")) == {"A": "X", "B": "X", "C": None}
    run = CliRunner().invoke(
        cli, ["check", str(market), "--matching", str(tmp_path / name), "--format", "json"]
    )
    assert json.loads(run.stdout) == {
        "status": "stable",
        "blocking_pairs": [],
        "problems": [],
        "optimal_for": [],
    }


def test_the_core_needs_only_icontract_and_the_standard_library():
    code = (
        "import sys, icontract; before = set(sys.modules); import stablematch.core.marriage, "
        "stablematch.core.admissions; print({name.partition('.')[0] for name in set(sys.modules) - before} "
        "- sys.stdlib_module_names)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "{'stablematch'}\n"
