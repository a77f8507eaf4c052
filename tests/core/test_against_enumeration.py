"""The cores without their contracts, against brute force, under drawn orders of proposals."""

from hypothesis import given, settings
from hypothesis import strategies as st

from stablematch.core import admissions, marriage
from stablematch.core.contracts import unchecked
from tests import enumeration
from tests.core.plain_tables import counting, lists, mutual_entries, preferences
from tests.enumeration import members, rank

orders = st.lists(st.integers(0, 11), max_size=40)


def choosing(order, most_turns):
    picks = iter(order)
    return counting(most_turns, lambda waiting: next(picks, 0) % len(waiting))


@st.composite
def markets(draw, square):
    height = draw(st.sampled_from([3, 4, 2, 1, 0] if square else [4, 3, 5, 2, 1, 0]))
    width = height if square else draw(st.sampled_from([2, 3, 3, 4, 1, 0]))
    proposers = {p: list(draw(st.permutations(range(width)))) for p in range(height)}
    receivers = {r: list(draw(st.permutations(range(height)))) for r in range(width)}
    if draw(st.booleans()):  # opposed interests give several stable matchings, which tell best from stable
        for r, choices in receivers.items():
            choices.sort(key=lambda p, r=r: -proposers[p].index(r))
    if square:
        return proposers, receivers
    for choices in [*proposers.values(), *receivers.values()]:
        del choices[max(0, len(choices) - draw(st.sampled_from([0, 0, 0, 0, 0, 1, 1, 9]))) :]
    return proposers, receivers, {r: draw(st.sampled_from([1, 1, 2, 2, 0, 3, 9])) for r in receivers}


@st.composite
def contested(draw):
    """Each seat is one proposer's first choice and receivers like their admirers least: rare by chance."""
    seats = draw(st.sampled_from([[2, 2], [2, 1], [2, 1, 1], [2, 2, 1], [3, 2], [1, 1, 1], [1, 0, 2]]))
    firsts = draw(st.permutations([r for r, count in enumerate(seats) for _ in range(count)]))
    proposers = {
        p: sorted(draw(st.permutations(range(len(seats)))), key=lambda r, first=first: r != first)
        for p, first in enumerate(firsts)
    }
    receivers = {
        r: sorted(draw(st.permutations(list(proposers))), key=lambda p, r=r: firsts[p] == r)
        for r in range(len(seats))
    }
    if draw(st.booleans()):
        draw(st.sampled_from([*proposers.values(), *receivers.values()])).pop(draw(st.integers(0, 1)))
    return proposers, receivers, dict(enumerate(seats))


def assert_extreme(proposers, receivers, capacities, result, best_for_proposers=True):
    stable = enumeration.all_stable(proposers, receivers, capacities)
    assert result in stable
    for other in stable:
        theirs, ours = (other, result) if best_for_proposers else (result, other)
        assert all(rank(proposers[p], ours[p]) <= rank(proposers[p], theirs[p]) for p in proposers)
        for r, choices in receivers.items():
            worse, better = (sorted(rank(choices, p) for p in members(m, r)) for m in (ours, theirs))
            assert all(a >= b for a, b in zip(worse, better, strict=True))


def admitted(market, order, receivers_propose):
    proposers, receivers, _ = market
    first, second = lists(*market)[:: -1 if receivers_propose else 1]
    choose = choosing(order, 2 * len(first.owner) + len(first.quota))
    state = unchecked(admissions.deferred_acceptance)(first, second, choose)
    ours, theirs = (state.held, state.chosen) if receivers_propose else (state.chosen, state.held)
    pairs = [pair for pair, flag in zip(mutual_entries(proposers, receivers), ours, strict=True) if flag]
    seen = [(p, r) for (r, p), flag in zip(mutual_entries(receivers, proposers), theirs, strict=True) if flag]
    assert pairs == sorted(seen) and len(dict(pairs)) == len(pairs)
    return dict.fromkeys(proposers) | dict(pairs)


@settings(max_examples=250)
@given(markets(square=True), orders)
def test_marriage_is_stable_best_for_men_and_worst_for_women(market, order):
    men, women = market
    n = len(men)
    state = unchecked(marriage.stable_marriage)(preferences(men, women), choosing(order, n * n - n + 1))
    assert_extreme(men, women, {}, dict(enumerate(state.wife)))
    assert [state.husband[w] for w in state.wife] == list(men)
    assert state.asked == [rank(men[m], state.wife[m]) for m in men]
    assert unchecked(marriage.stable_marriage)(preferences(men, women)) == state


@settings(max_examples=400)
@given(markets(square=False) | contested(), orders)
def test_admissions_is_stable_and_best_for_whichever_side_proposes(market, order):
    assert_extreme(*market, admitted(market, order, receivers_propose=False))
    assert_extreme(*market, admitted(market, order, receivers_propose=True), best_for_proposers=False)


@given(markets(square=True), orders)
def test_marriage_and_admissions_agree(market, order):
    men, women = market
    state = unchecked(marriage.stable_marriage)(preferences(men, women), choosing([], len(men) ** 2))
    assert admitted((men, women, {}), order, receivers_propose=False) == dict(enumerate(state.wife))
