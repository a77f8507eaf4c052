"""The Gale-Shapley algorithm for n men and n women with complete lists.

The comments follow the pseudo-code of the French Wikipedia article "Algorithme de Gale et Shapley".
"""

from stablematch.core import marriage_laws as law
from stablematch.core.contracts import (
    Order,
    costly,
    ensure,
    ghost,
    keeps,
    loop_head,
    remember_state,
    require,
    unchecked,
)
from stablematch.core.marriage_laws import NOBODY, Preferences, State


def start(n: int) -> State:
    """Everyone starts free."""
    return State(wife=[NOBODY] * n, husband=[NOBODY] * n, asked=[0] * n)


@remember_state
@ghost(require, law.lists_are_complete_and_strict)
@keeps(law.nobody_is_in_two_couples)
@keeps(law.men_go_down_their_lists)
@keeps(law.asked_women_hold_someone_as_good)
@ensure(law.women_only_improve)
@ensure(law.men_only_get_worse)
@ensure(law.one_new_proposal)
@keeps(law.free_men_have_someone_left_to_ask)
@keeps(law.proposals_are_within_the_bound)
@ghost(keeps, law.no_stable_partner_has_refused)
@ghost(keeps, law.no_circle_of_refusals)
@require(law.proposer_is_free)
@ensure(law.returns_the_man_left_free)
def step(market: Preferences, state: State, m: int) -> int:
    """The free man m makes one proposal. Returns the man whom it leaves free, or NOBODY."""
    w = market.choice[m][state.asked[m]]  # w = m's favourite among those he has not yet asked
    state.asked[m] += 1
    rival = state.husband[w]
    if rival == NOBODY:  # if w is free
        state.wife[m] = w  # (m, w) become a couple
        state.husband[w] = m
        return NOBODY
    rank = market.her_rank[w]  # else there is a couple (m', w)
    if rank[m] < rank[rival]:  # if w prefers m to m'
        state.wife[m] = w  # (m, w) become a couple
        state.husband[w] = m
        state.wife[rival] = NOBODY  # m' becomes free
        return rival
    return m  # else (m', w) stay a couple


@loop_head(around=step, measure=law.proposals_left)
@require(law.free_men_are_listed_once)
def loop_invariant(market: Preferences, state: State, free: list[int]) -> None:
    """True whenever the loop is about to turn."""


@require(law.tables_have_n_rows)
@costly(law.lists_are_complete_and_strict)
@ensure(law.matching_is_perfect)
@ensure(law.at_most_n_squared_proposals)
@ensure(law.nobody_above_his_wife_wants_him)
@ghost(ensure, law.matching_is_stable)
@ghost(ensure, law.best_for_every_man)
@ghost(ensure, law.worst_for_every_woman)
@ghost(ensure, law.no_circle_is_left)
def stable_marriage(market: Preferences, choose: Order | None = None, invariants: bool = False) -> State:
    """The stable matching that is best for every man, whichever free man `choose` picks at each turn."""
    propose = step if invariants else unchecked(step)
    state = start(market.n)
    free = list(range(market.n))
    while len(free) > 0:  # while some free man m can propose; by (P), every free man can
        if invariants:
            loop_invariant(market, state, free)
        turn = 0 if choose is None else choose(free)
        left_free = propose(market, state, free[turn])
        if left_free == NOBODY:
            free[turn] = free[len(free) - 1]
            free.pop()
        else:
            free[turn] = left_free
    return state  # return the set of couples
