"""Other packages. Each function prepares the peer's own input, untimed, and returns the call to time."""

import numpy as np


def matching_marriage(men, women):
    from matching.games import StableMarriage

    sides = [dict(enumerate(side)) for side in (men, women)]
    return lambda: {
        m.name: w.name for m, w in StableMarriage.create_from_dictionaries(*sides).solve().items()
    }


def matching_residents(residents, hospitals, capacities):
    from matching.games import HospitalResident

    def run():
        found = HospitalResident.create_from_dictionaries(residents, hospitals, capacities).solve()
        return dict.fromkeys(residents) | {r.name: h.name for h, members in found.items() for r in members}

    return run


def algmatch_marriage(men, women):
    from algmatch import StableMarriageProblem

    given = {"men": dict(enumerate(men)), "women": dict(enumerate(women))}

    def run():
        found = StableMarriageProblem(dictionary=given).get_stable_matching()["man_sided"]
        return {int(m[1:]): int(w[1:]) for m, w in found.items()}

    return run


def algmatch_residents(residents, hospitals, capacities):
    from algmatch import HospitalResidentsProblem

    given = {
        "residents": {int(r[1:]): [int(h[1:]) for h in row] for r, row in residents.items()},
        "hospitals": {
            int(h[1:]): {"capacity": capacities[h], "preferences": [int(r[1:]) for r in row]}
            for h, row in hospitals.items()
        },
    }

    def run():
        found = HospitalResidentsProblem(dictionary=given).get_stable_matching()["resident_sided"]
        return {r: h or None for r, h in found.items()}

    return run


def numeric_marriage(men, women):
    from gale_shapley_algorithm.numeric import gale_shapley

    ranks = [(np.argsort(side, axis=1) + 1).astype(np.int16) for side in (men, women)]
    return lambda: dict(enumerate(gale_shapley(*ranks).tolist()))
