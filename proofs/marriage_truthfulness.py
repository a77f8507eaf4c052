"""T12, for n men and n women: no man gains by changing his list.

This is Gale and Sotomayor's proof by the blocking lemma. Where theirs looks at the last proposal of the run,
this one has the invariant `no_circle_of_refusals`.
"""

from proofs.marks import lemma
from proofs.marriage_lattice import gainers_trade_wives, he_prefers
from stablematch.core import marriage_laws as law
from stablematch.core.marriage_laws import NOBODY, Couples, Preferences, State


def only_one_man_lies(market: Preferences, told: Preferences, liar: int) -> bool:
    n = market.n
    return (
        told.n == n
        and 0 <= liar < n
        and all(m == liar or told.his_rank[m][w] == market.his_rank[m][w] for m in range(n) for w in range(n))
        and all(told.her_rank[w][m] == market.her_rank[w][m] for w in range(n) for m in range(n))
    )


def gainers(market: Preferences, cheated: Couples, result: Couples) -> Couples:
    """The couples of `cheated` whose man is better off than in `result`."""
    wife, husband = cheated.wife, cheated.husband
    return Couples(
        [wife[m] if he_prefers(market, cheated, result, m) else NOBODY for m in range(market.n)],
        [husband[w] if he_prefers(market, cheated, result, husband[w]) else NOBODY for w in range(market.n)],
    )


@lemma
def lying_does_not_pay(
    market: Preferences, told: Preferences, liar: int, result: State, cheated: Couples
) -> bool:
    """T12: no matching that is stable on the lists as told gives the liar a wife whom he truly prefers.

    The premises on `result` are post-conditions of the solver on the true lists.
    """
    if (
        law.lists_are_complete_and_strict(market)
        and only_one_man_lies(market, told, liar)
        and law.is_stable(market, result)
        and law.is_stable(told, cheated)
        and he_prefers(market, cheated, result, liar)
    ):
        for m in range(market.n):
            if m != liar:
                assert all(not law.is_instability(market, cheated, m, w) for w in range(market.n))
        for m in range(market.n):
            if he_prefers(market, cheated, result, m):
                w = cheated.wife[m]
                assert market.her_rank[w][result.husband[w]] < market.her_rank[w][m]
                assert he_prefers(market, cheated, result, result.husband[w])
        for m in range(market.n):
            if he_prefers(market, cheated, result, m):
                gainers_trade_wives(market, cheated, result, m)
                assert he_prefers(market, cheated, result, cheated.husband[result.wife[m]])
        for w in range(market.n):
            for m in range(market.n):
                if (
                    he_prefers(market, cheated, result, cheated.husband[w])
                    and market.his_rank[m][w] < market.his_rank[m][result.wife[m]]
                    and market.her_rank[w][m] <= market.her_rank[w][cheated.husband[w]]
                ):
                    assert he_prefers(market, cheated, result, m)
        assert gainers(market, cheated, result).husband[cheated.wife[liar]] == liar
    return not (
        law.lists_are_complete_and_strict(market)
        and only_one_man_lies(market, told, liar)
        and law.matching_is_stable(market, result)
        and law.no_circle_is_left(market, result, gainers(market, cheated, result))
        and law.is_stable(told, cheated)
    ) or not he_prefers(market, cheated, result, liar)
