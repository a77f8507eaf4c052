"""The figures of docs/prove.md: `python -m tests.prove.full_run [PROGRAMS [MUTANTS_OF_EACH]]`."""

import sys
import time
from collections import Counter
from itertools import product

from tests.prove.comparing import compare
from tests.prove.corpus import CALLING, NOT_PROVED, source_of
from tests.prove.mutants import is_proved, wrong_mutant_of
from tests.prove.programs import generated


def main(programs=2000, mutants_of_each=1):
    outcomes = Counter(compare(generated(seed)) for seed in range(programs))
    print("Generated programs:", dict(outcomes), flush=True)
    for name in CALLING:
        began = time.process_time()
        verdict = "proved" if is_proved(name, source_of(name)) else "NOT PROVED"
        print(f"{name}: {verdict} in {time.process_time() - began:.1f} CPU seconds", flush=True)
    for seed, name in product(range(mutants_of_each), (name for name in CALLING if name not in NOT_PROVED)):
        assert not is_proved(name, mutant := wrong_mutant_of(name, seed)), mutant
        print(f"{name}: wrong mutant {seed + 1} was not proved", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
