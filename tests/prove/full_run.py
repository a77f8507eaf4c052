"""The figures of docs/prove.md: `python -m tests.prove.full_run [PROGRAMS [MUTANTS_OF_EACH]]`."""

import sys
import time
from collections import Counter

from tests.prove.comparing import compare
from tests.prove.corpus import CALLING, source_of
from tests.prove.mutants import is_proved, wrong_mutant_of
from tests.prove.programs import generated


def main(programs=5000, mutants_of_each=2):
    print(
        "Generated programs:", dict(Counter(compare(generated(seed)) for seed in range(programs))), flush=True
    )
    for name in CALLING:
        began = time.process_time()
        verdict = "proved" if is_proved(name, source_of(name)) else "NOT PROVED"
        print(f"{name}: {verdict} in {time.process_time() - began:.1f} CPU seconds", flush=True)
        for seed in range(mutants_of_each):
            assert not is_proved(name, mutant := wrong_mutant_of(name, seed)), mutant
    print(f"None of {len(CALLING) * mutants_of_each} wrong mutants was proved.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
