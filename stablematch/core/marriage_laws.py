"""The definitions, invariants and theorems of `marriage.py`. A docstring's T-number names its theorem."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

NOBODY = -1


@dataclass(frozen=True, slots=True)
class Preferences:
    """Men and women are numbered from 0 to n - 1. A lower rank is better."""

    n: int
    choice: Sequence[Sequence[int]]  # choice[m][k]: the woman at position k of m's list
    his_rank: Sequence[Sequence[int]]  # his_rank[m][w]: the position of w in m's list
    her_rank: Sequence[Sequence[int]]  # her_rank[w][m]: the position of m in w's list


@dataclass(frozen=True, slots=True)
class Couples:
    wife: list[int]
    husband: list[int]


@dataclass(frozen=True, slots=True)
class State(Couples):
    asked: list[int]  # m has proposed to the first asked[m] women of his list


# Definitions


def tables_have_n_rows(market: Preferences) -> bool:
    """There are as many men as women."""
    n = market.n
    return len(market.choice) == n and len(market.his_rank) == n and len(market.her_rank) == n


def lists_are_complete_and_strict(market: Preferences) -> bool:
    """Everyone ranks the whole of the other side, without ties."""
    n, choice, his_rank, her_rank = market.n, market.choice, market.his_rank, market.her_rank
    return (
        tables_have_n_rows(market)
        and all(len(choice[m]) == n and len(his_rank[m]) == n for m in range(n))
        and all(0 <= choice[m][k] < n and his_rank[m][choice[m][k]] == k for m in range(n) for k in range(n))
        and all(
            0 <= his_rank[m][w] < n and choice[m][his_rank[m][w]] == w for m in range(n) for w in range(n)
        )
        and all(len(her_rank[w]) == n and len(set(her_rank[w])) == len(her_rank[w]) for w in range(n))
    )


def is_matching(market: Preferences, couples: Couples) -> bool:
    n, wife, husband = market.n, couples.wife, couples.husband
    return (
        len(wife) == n
        and len(husband) == n
        and all(wife[m] == NOBODY or (0 <= wife[m] < n and husband[wife[m]] == m) for m in range(n))
        and all(husband[w] == NOBODY or (0 <= husband[w] < n and wife[husband[w]] == w) for w in range(n))
    )


def is_instability(market: Preferences, couples: Couples, m: int, w: int) -> bool:
    return (
        market.his_rank[m][w] < market.his_rank[m][couples.wife[m]]
        and market.her_rank[w][m] < market.her_rank[w][couples.husband[w]]
    )


def is_stable(market: Preferences, couples: Couples) -> bool:
    return matching_is_perfect(market, couples) and no_instability(market, couples)


def has_refused(market: Preferences, state: State, w: int, m: int) -> bool:
    return market.his_rank[m][w] < state.asked[m] and state.wife[m] != w


def proposals_left(market: Preferences, state: State) -> int:
    """T4: the loop ends, because the set of proposals not yet made shrinks at each turn."""
    return market.n * market.n - sum(state.asked)


# Invariants: true before and after each proposal


def nobody_is_in_two_couples(market: Preferences, state: State) -> bool:
    """T1: nobody is in two couples."""
    return is_matching(market, state)


def men_go_down_their_lists(market: Preferences, state: State) -> bool:
    """T3: a man proposes down his list, and an engaged man is with the last woman he asked."""
    return len(state.asked) == market.n and all(
        0 <= state.asked[m] <= market.n
        and (state.wife[m] == NOBODY or market.his_rank[m][state.wife[m]] == state.asked[m] - 1)
        for m in range(market.n)
    )


def asked_women_hold_someone_as_good(market: Preferences, state: State) -> bool:
    """T2: a woman who has had a proposal is engaged, to someone she likes at least as much."""
    return all(
        state.husband[w] != NOBODY and market.her_rank[w][state.husband[w]] <= market.her_rank[w][m]
        for m in range(market.n)
        for w in market.choice[m][: state.asked[m]]
    )


def free_men_have_someone_left_to_ask(market: Preferences, state: State) -> bool:
    """T5: invariant (P), a free man has not proposed to every woman."""
    return all(state.wife[m] != NOBODY or state.asked[m] < market.n for m in range(market.n))


def proposals_are_within_the_bound(market: Preferences, state: State) -> bool:
    """T4: at most n² − n + 1 proposals have been made."""
    return sum(state.asked) <= market.n * market.n - market.n + 1


def no_stable_partner_has_refused(market: Preferences, state: State, other: Couples) -> bool:
    """T8: if a man has asked his wife in any stable matching, she still holds him."""
    return not is_stable(market, other) or all(
        market.his_rank[m][other.wife[m]] >= state.asked[m] or state.wife[m] == other.wife[m]
        for m in range(market.n)
    )


def no_circle_of_refusals(market: Preferences, state: State, other: Couples) -> bool:
    """T12: if each engaged woman of `other` has refused her man there, one has refused an outsider as good.

    An outsider is a man who is not now engaged to any of these women.
    """
    n, man, rank = market.n, other.husband, market.her_rank
    return (
        len(man) != n
        or all(man[w] == NOBODY for w in range(n))
        or not all(
            man[w] == NOBODY or (0 <= man[w] < n and has_refused(market, state, w, man[w])) for w in range(n)
        )
        or any(
            man[w] != NOBODY
            and has_refused(market, state, w, m)
            and rank[w][m] <= rank[w][man[w]]
            and (state.wife[m] == NOBODY or man[state.wife[m]] == NOBODY)
            for w in range(n)
            for m in range(n)
        )
    )


def free_men_are_listed_once(market: Preferences, state: State, free: list[int]) -> bool:
    """The free list holds each free man once, and nobody else."""
    listed = set(free)
    return (
        len(set(free)) == len(free)
        and all(0 <= m < market.n and state.wife[m] == NOBODY for m in free)
        and all(state.wife[m] != NOBODY or m in listed for m in range(market.n))
    )


# One proposal: the state before it is OLD.state


def proposer_is_free(market: Preferences, state: State, m: int) -> bool:
    """Only a free man proposes."""
    return 0 <= m < market.n and state.wife[m] == NOBODY


def women_only_improve(market: Preferences, state: State, OLD: Any) -> bool:
    """T2: an engaged woman stays engaged, and changes partner only for a better one."""
    was, now, rank = OLD.state.husband, state.husband, market.her_rank
    return all(
        was[w] == NOBODY or now[w] == was[w] or (now[w] != NOBODY and rank[w][now[w]] < rank[w][was[w]])
        for w in range(market.n)
    )


def men_only_get_worse(market: Preferences, state: State, OLD: Any) -> bool:
    """T3: a man's new partner is worse than every woman he had asked, so than all his earlier partners."""
    return all(
        state.asked[m] >= OLD.state.asked[m]
        and (
            state.wife[m] == NOBODY
            or state.wife[m] == OLD.state.wife[m]
            or market.his_rank[m][state.wife[m]] >= OLD.state.asked[m]
        )
        for m in range(market.n)
    )


def one_new_proposal(market: Preferences, state: State, m: int, OLD: Any) -> bool:
    """T4: each turn adds one new pair to the set of proposals."""
    was, now = OLD.state.asked, state.asked
    return (
        all(now[man] == was[man] + (1 if man == m else 0) for man in range(market.n))
        and sum(now) == sum(was) + 1
    )


def returns_the_man_left_free(market: Preferences, state: State, m: int, result: int, OLD: Any) -> bool:
    """Among the free men, the one returned takes the proposer's place."""
    was, now = OLD.state.wife, state.wife
    return (result == NOBODY or result == m or (0 <= result < market.n and was[result] != NOBODY)) and all(
        (now[man] == NOBODY) == (man == result or (man != m and was[man] == NOBODY))
        for man in range(market.n)
    )


# The result


def matching_is_perfect(market: Preferences, result: Couples) -> bool:
    """T6: everyone is in exactly one couple."""
    return (
        is_matching(market, result)
        and all(result.wife[m] != NOBODY for m in range(market.n))
        and all(result.husband[w] != NOBODY for w in range(market.n))
    )


def at_most_n_squared_proposals(market: Preferences, result: State) -> bool:
    """T4: the run made at most n² proposals, and indeed at most n² − n + 1."""
    return sum(result.asked) <= market.n * market.n and proposals_are_within_the_bound(market, result)


def no_instability(market: Preferences, result: Couples) -> bool:
    """T7: no man and woman would both rather be together."""
    return all(not is_instability(market, result, m, w) for m in range(market.n) for w in range(market.n))


def matching_is_stable(market: Preferences, result: Couples) -> bool:
    """T7: the result is stable, in the very sense in which T8 and T9 speak of stable matchings."""
    return is_stable(market, result)


def nobody_above_his_wife_wants_him(market: Preferences, result: Couples) -> bool:
    """T7: no woman whom a man prefers to his wife prefers him to her husband.

    This is `no_instability` at the cost of the run, since it walks each list only down to the wife.
    """
    rank = market.her_rank
    bar = [rank[w][result.husband[w]] for w in range(market.n)]
    return all(
        rank[w][m] >= bar[w]
        for m in range(market.n)
        for w in market.choice[m][: market.his_rank[m][result.wife[m]]]
    )


def best_for_every_man(market: Preferences, result: Couples, other: Couples) -> bool:
    """T8: no man has a better wife in any stable matching."""
    return not is_stable(market, other) or all(
        market.his_rank[m][result.wife[m]] <= market.his_rank[m][other.wife[m]] for m in range(market.n)
    )


def worst_for_every_woman(market: Preferences, result: Couples, other: Couples) -> bool:
    """T9: no woman has a worse husband in any stable matching."""
    return not is_stable(market, other) or all(
        market.her_rank[w][result.husband[w]] >= market.her_rank[w][other.husband[w]] for w in range(market.n)
    )


def no_circle_is_left(market: Preferences, result: State, other: Couples) -> bool:
    """T12: the invariant from which it follows that no man gains by lying holds of the result."""
    return men_go_down_their_lists(market, result) and no_circle_of_refusals(market, result, other)
