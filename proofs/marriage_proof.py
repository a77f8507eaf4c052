"""What the solvers need to be told about `core/marriage.py`, and two corollaries. None of it is assumed."""

from typing import Any

from proofs import lemmas
from proofs.marks import before, lemma
from stablematch.core import marriage_laws as law
from stablematch.core.marriage import loop_invariant, stable_marriage, step
from stablematch.core.marriage_laws import NOBODY, Couples, Preferences, State


@lemma
def a_free_man_means_a_single_woman(market: Preferences, state: State) -> bool:
    for m in range(market.n):
        lemmas.pigeonhole(state.husband, m, market.n)
    return not (
        law.is_matching(market, state) and any(state.wife[m] == NOBODY for m in range(market.n))
    ) or any(state.husband[w] == NOBODY for w in range(market.n))


@lemma
def while_a_man_is_free_nobody_has_asked_everyone(market: Preferences, state: State) -> bool:
    """Some woman is single, so nobody has asked her."""
    a_free_man_means_a_single_woman(market, state)
    return not (
        law.lists_are_complete_and_strict(market)
        and law.nobody_is_in_two_couples(market, state)
        and law.asked_women_hold_someone_as_good(market, state)
        and any(state.wife[m] == NOBODY for m in range(market.n))
    ) or all(state.asked[m] < market.n for m in range(market.n))


@before(step, law.free_men_have_someone_left_to_ask)
def invariant_p(market: Preferences, state: State) -> None:
    while_a_man_is_free_nobody_has_asked_everyone(market, state)


@before(step, law.one_new_proposal)
def the_count_grows_by_one(state: State, m: int, OLD: Any) -> None:
    lemmas.sum_follows_one_term(OLD.state.asked, state.asked, m, len(state.asked))


@before(step, law.proposals_are_within_the_bound)
def there_were_at_most_n_minus_1_each(market: Preferences, OLD: Any) -> None:
    while_a_man_is_free_nobody_has_asked_everyone(market, OLD.state)
    lemmas.sum_is_at_most(OLD.state.asked, market.n - 1, len(OLD.state.asked))


@before(loop_invariant, law.proposals_are_within_the_bound)
def the_count_starts_at_zero(state: State) -> None:
    lemmas.sum_is_at_most(state.asked, 0, len(state.asked))


@before(stable_marriage, law.matching_is_perfect)
def every_woman_is_engaged(market: Preferences, result: State) -> None:
    for w in range(market.n):
        lemmas.pigeonhole(result.wife, w, market.n)


@before(stable_marriage, law.at_most_n_squared_proposals)
def there_were_at_most_n_each(market: Preferences, result: State) -> None:
    lemmas.sum_is_at_most(result.asked, market.n, len(result.asked))


@lemma
def cheap_check_is_the_definition(market: Preferences, couples: Couples) -> bool:
    """T7: the post-condition that runs, which stops at each man's wife, is equal to the definition."""
    return not (law.lists_are_complete_and_strict(market) and law.matching_is_perfect(market, couples)) or (
        law.nobody_above_his_wife_wants_him(market, couples) == law.no_instability(market, couples)
    )


@lemma
def order_is_irrelevant(market: Preferences, one: Couples, another: Couples) -> bool:
    """T8: any two results are the same, whatever the order of proposals."""
    return not (
        law.lists_are_complete_and_strict(market)
        and law.matching_is_stable(market, one)
        and law.matching_is_stable(market, another)
        and law.best_for_every_man(market, one, another)
        and law.best_for_every_man(market, another, one)
    ) or all(one.wife[m] == another.wife[m] for m in range(market.n))
