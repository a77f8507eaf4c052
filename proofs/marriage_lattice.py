"""T11, for n men and n women: the stable matchings form a lattice."""

from proofs import lemmas
from proofs.marks import lemma
from stablematch.core import marriage_laws as law
from stablematch.core.marriage_laws import Couples, Preferences


def he_prefers(market: Preferences, one: Couples, another: Couples, m: int) -> bool:
    return market.his_rank[m][one.wife[m]] < market.his_rank[m][another.wife[m]]


def she_prefers(market: Preferences, one: Couples, another: Couples, w: int) -> bool:
    return market.her_rank[w][one.husband[w]] < market.her_rank[w][another.husband[w]]


def better_wives(market: Preferences, one: Couples, another: Couples) -> Couples:
    """Each man takes the better of his two wives, and each woman the worse of her two husbands."""
    everyone = market.n
    return Couples(
        [one.wife[m] if he_prefers(market, one, another, m) else another.wife[m] for m in range(everyone)],
        [
            one.husband[w] if she_prefers(market, another, one, w) else another.husband[w]
            for w in range(everyone)
        ],
    )


def worse_wives(market: Preferences, one: Couples, another: Couples) -> Couples:
    """Each man takes the worse of his two wives, and each woman the better of her two husbands."""
    everyone = market.n
    return Couples(
        [another.wife[m] if he_prefers(market, one, another, m) else one.wife[m] for m in range(everyone)],
        [
            another.husband[w] if she_prefers(market, another, one, w) else one.husband[w]
            for w in range(everyone)
        ],
    )


def are_stable(market: Preferences, one: Couples, another: Couples) -> bool:
    return (
        law.lists_are_complete_and_strict(market)
        and law.is_stable(market, one)
        and law.is_stable(market, another)
    )


@lemma
def gainers_trade_wives(market: Preferences, one: Couples, another: Couples, m: int) -> bool:
    """If those who prefer `one` take only each other's wives, then each loses his wife to one of them."""
    successor = [
        another.husband[one.wife[man]] if he_prefers(market, one, another, man) else man
        for man in range(market.n)
    ]
    lemmas.pigeonhole(successor, m, market.n)
    return not (
        law.matching_is_perfect(market, one)
        and law.matching_is_perfect(market, another)
        and all(
            not he_prefers(market, one, another, man)
            or he_prefers(market, one, another, another.husband[one.wife[man]])
            for man in range(market.n)
        )
        and 0 <= m < market.n
        and he_prefers(market, one, another, m)
    ) or he_prefers(market, one, another, one.husband[another.wife[m]])


def interests_are_opposed(market: Preferences, one: Couples, another: Couples) -> bool:
    """A man prefers `one` just when his wife in either matching prefers `another`."""
    return all(
        he_prefers(market, one, another, m) == she_prefers(market, another, one, one.wife[m])
        and he_prefers(market, one, another, m) == she_prefers(market, another, one, another.wife[m])
        for m in range(market.n)
    )


@lemma
def his_gain_is_her_loss(market: Preferences, one: Couples, another: Couples) -> bool:
    if are_stable(market, one, another):
        for m in range(market.n):
            if he_prefers(market, one, another, m):
                assert she_prefers(market, another, one, one.wife[m])
        for w in range(market.n):
            if she_prefers(market, another, one, w):
                assert he_prefers(market, one, another, another.husband[w])
        for m in range(market.n):
            if he_prefers(market, one, another, m):
                assert he_prefers(market, one, another, another.husband[one.wife[m]])
        for m in range(market.n):
            gainers_trade_wives(market, one, another, m)
            assert he_prefers(market, one, another, m) == she_prefers(market, another, one, another.wife[m])
        for m in range(market.n):
            gainers_trade_wives(market, one, another, another.husband[one.wife[m]])
            assert he_prefers(market, one, another, m) == she_prefers(market, another, one, one.wife[m])
    return not are_stable(market, one, another) or interests_are_opposed(market, one, another)


@lemma
def stable_matchings_form_a_lattice(market: Preferences, one: Couples, another: Couples) -> bool:
    """T11: the better wives in two stable matchings make a stable matching, and so do the worse."""
    his_gain_is_her_loss(market, one, another)
    if are_stable(market, one, another) and market.n >= 0:
        assert law.matching_is_perfect(market, better_wives(market, one, another))
        assert law.no_instability(market, better_wives(market, one, another))
        assert law.matching_is_perfect(market, worse_wives(market, one, another))
        assert law.no_instability(market, worse_wives(market, one, another))
    return not are_stable(market, one, another) or (
        law.is_stable(market, better_wives(market, one, another))
        and law.is_stable(market, worse_wives(market, one, another))
    )
