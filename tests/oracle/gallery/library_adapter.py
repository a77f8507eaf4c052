from matching.games import StableMarriage


def gale_shapley(proposers, receivers):
    couples = StableMarriage.create_from_dictionaries(proposers, receivers).solve()
    return {suitor.name: reviewer.name for suitor, reviewer in couples.items()}
