"""Markets whose ties are kept: how many are placed, and at what cost."""

import os
from functools import partial
from pathlib import Path

from stablematch import Market, NoStableMatching, check, read_market, solve
from tests.benchmarks import markets
from tests.benchmarks.measuring import measure

WPI = {"2017-2018": 915, "2018-2019": 927}  # the fewest that may be placed
SEEDS = range(5)


def ties(target):
    """`target(what, figure, most)` records a miss."""
    if folder := os.environ.get("STABLEMATCH_DATASETS"):
        for year, least in WPI.items():
            print(f"\nWPI {year}, from the three CSV files, seeds 0 to {SEEDS[-1]}", flush=True)
            runs = [_largest(partial(_wpi, Path(folder, "wpi", year)), seed) for seed in SEEDS]
            target(f"WPI {year}, short of {least}", max(least - min(run.answer[0] for run in runs), 0), 0)
            target(f"WPI {year}, seconds", max(run.seconds for run in runs), 30)
    else:
        print("\nWPI is left out: STABLEMATCH_DATASETS is not set.")
    print("\n40,000 residents, whose hospitals rank them in ties of 20", flush=True)
    residents, hospitals, capacities = markets.national(40_000)
    tied = {name: [row[k : k + 20] for k in range(0, len(row), 20)] for name, row in hospitals.items()}
    national = partial(Market, residents, tied, capacities)
    run = _largest(national, seed=0)
    target("40,000 with ties, seconds", run.seconds, 120)
    target("40,000 with ties, megabytes", run.megabytes, 2000)
    for stability in ("strong", "super"):
        run = measure(lambda kind=stability: partial(_exists, national, kind), answer=bool, patience=600)
        print(f"  {stability}: {'a matching' if run.answer else 'there is none'}, {run.seconds:.2f} s")


def _wpi(folder):
    return read_market(
        proposers=folder / "student_preference.csv",
        receivers=folder / "project_preference.csv",
        capacities=folder / "project_capacity.csv",
        layout="scores",
    )


def _largest(market, seed):
    def certified_sizes(matching):
        assert check(market(), dict(matching))
        return len(matching.pairs), matching.at_most, len(solve(market().break_ties("order")).pairs)

    def call():
        return solve(market(), optimal="largest", seed=seed)

    run = measure(lambda: call, answer=certified_sizes, patience=600)
    placed, at_most, in_order = run.answer
    sizes = f"{placed:,} placed, of at most {at_most:,} ({in_order:,} with ties in order)"
    print(f"  {sizes}: {run.seconds:.2f} s, {run.megabytes:.0f} MB", flush=True)
    return run


def _exists(market, stability):
    try:
        return bool(solve(market(), stability=stability))
    except NoStableMatching:
        return False
