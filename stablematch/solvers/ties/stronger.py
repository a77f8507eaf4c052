"""Strongly stable and super-stable matchings, after Irving, Manlove and Scott (2000, 2003).

A proposer makes offers a whole tie at a time, until as many stand as he has places. A receiver holds the best
offers that fit, and strikes out its last tie, its *tail*, once no solution can use that tie. The offers
that are held in the end are the best solution for every proposer, or there is none.

An offer is *firm* if turning it down needs a receiver that is full of strictly better people. For
super-stability every offer is firm. For strong stability an offer is *loose* while it lies in the last tie
of a proposer who has more offers standing than places: he may be given another of that tie instead.

Both sides have quotas here, so swapping them gives the best solution for the receivers.
"""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from stablematch.model.pairs import Pairs
from stablematch.model.tables import Tables
from stablematch.solvers.ties.graph import End, Flags, graph_of
from stablematch.support.errors import NoStableMatching

_OfferSet = dict[int, None]  # it keeps its order, so that a run repeats
_NONE = -1


def stronger_pairs(tables: Tables, stability: str, seed: int, *, receivers_propose: bool) -> Pairs:
    """`stability` is "strong" or "super". The seed picks among solutions with the same ranks."""
    graph = graph_of(tables, seed)
    sides = (graph.receivers, graph.proposers) if receivers_propose else (graph.proposers, graph.receivers)
    held = _best_for_proposers(*sides, stability)
    if held is None:
        kind = "strongly stable" if stability == "strong" else "super-stable"
        raise NoStableMatching(
            f"This market has no {kind} matching. A weakly stable one always exists: "
            "use --ties or --optimal largest instead."
        )
    return tables.pairs_at(graph.entries[held])


def _best_for_proposers(proposers: End, receivers: End, stability: str) -> Flags | None:
    offers = _Offers(proposers, receivers, all_firm=stability == "super")
    offers.settle()
    held = np.frombuffer(offers.is_held, np.bool_)
    # Any solution fills each receiver that struck out a tie, and has no more pairs than are held. So if one
    # exists, counting shows that the held offers fill those receivers too, and overfill no proposer.
    has_struck_out = receivers.count(receivers.tie > np.array(offers.tail, np.int64)[receivers.person]) > 0
    if (proposers.count(held) > proposers.quota).any():
        return None
    if (has_struck_out & (receivers.count(held) < receivers.quota)).any():
        return None
    return held


class _Offers:
    """An offer is a pair's number. It *stands* until it is struck out, and is either held or waiting."""

    def __init__(self, proposers: End, receivers: End, *, all_firm: bool) -> None:
        self.all_firm = all_firm
        self.proposer: list[int] = proposers.person.tolist()
        self.receiver: list[int] = receivers.person.tolist()
        self.is_held = bytearray(len(self.proposer))

        self.places: list[int] = proposers.quota.tolist()
        self.his_tie: list[int] = proposers.tie.tolist()
        self.unasked = [choices[::-1] for choices in proposers.lists()]
        self.loose: list[_OfferSet] = [{} for _ in self.places]
        self.waiting: list[_OfferSet] = [{} for _ in self.places]
        self.held_for = [0] * len(proposers)

        self.seats: list[int] = receivers.quota.tolist()
        self.its_tie: list[int] = receivers.tie.tolist()
        self.tail: list[int] = np.append(-1, receivers.tie[receivers.order])[receivers.offsets[1:]].tolist()
        self.offers_in: dict[int, list[int]] = {}  # by the receiver's tie
        self.held_loosely_in: dict[int, _OfferSet] = {}
        self.maybe_spare_in: dict[int, list[int]] = {}
        self.standing_at = [0] * len(receivers)
        self.held_by = [0] * len(receivers)

        self.to_propose = list(range(len(proposers)))
        self.maybe_short: list[int] = []

    def settle(self) -> None:
        while self.to_propose or self.maybe_short:
            if self.to_propose:
                self._propose(self.to_propose.pop())
            elif self._is_short(self.maybe_short[-1]):
                self._make_room_for(self.maybe_short[-1])
            else:
                self.maybe_short.pop()

    def _is_short(self, p: int) -> bool:
        return bool(self.waiting[p]) and self.held_for[p] < self.places[p]

    def _propose(self, p: int) -> None:
        """Once p has no offer to spare, his offers are firm. If he has too few, he asks his next tie."""
        standing = self.held_for[p] + len(self.waiting[p])
        if standing > self.places[p]:
            return
        while self.loose[p]:
            self._make_firm(self.loose[p].popitem()[0])
        unasked = self.unasked[p]
        while unasked and self.held_for[p] + len(self.waiting[p]) < self.places[p]:
            tie, offers = self.his_tie[unasked[-1]], []
            while unasked and self.his_tie[unasked[-1]] == tie:
                offer = unasked.pop()
                if self.its_tie[offer] <= self.tail[self.receiver[offer]]:
                    offers.append(offer)
            if not self.all_firm and self.held_for[p] + len(offers) > self.places[p]:
                self.loose[p] = dict.fromkeys(offers)
            for offer in offers:
                self._receive(offer)

    def _make_firm(self, offer: int) -> None:
        if self.is_held[offer]:
            del self.held_loosely_in[self.its_tie[offer]][offer]
        else:
            self._hold(offer)
            self._keep_within_seats(self.receiver[offer])

    def _receive(self, offer: int) -> None:
        r = self.receiver[offer]
        self.offers_in.setdefault(self.its_tie[offer], []).append(offer)
        if offer in self.loose[self.proposer[offer]]:
            self.maybe_spare_in.setdefault(self.its_tie[offer], []).append(offer)
        self.standing_at[r] += 1
        self._hold(offer)
        while self.standing_at[r] - len(self.offers_in.get(self.tail[r], ())) >= self.seats[r]:
            self._strike_out_tail(r)
        self._keep_within_seats(r)

    def _keep_within_seats(self, r: int) -> None:
        if self.held_by[r] <= self.seats[r]:
            return
        if loose := self.held_loosely_in.get(self.tail[r]):
            self._keep_waiting(loose.popitem()[0])
        else:
            self._strike_out_tail(r)

    def _hold(self, offer: int) -> None:
        p = self.proposer[offer]
        self.waiting[p].pop(offer, None)
        self._count(offer, +1)
        if offer in self.loose[p]:
            self.held_loosely_in.setdefault(self.its_tie[offer], {})[offer] = None

    def _keep_waiting(self, offer: int) -> None:
        p = self.proposer[offer]
        self.held_loosely_in[self.its_tie[offer]].pop(offer, None)
        self._count(offer, -1)
        self.waiting[p][offer] = None
        self.maybe_short.append(p)

    def _count(self, offer: int, change: int) -> None:
        self.is_held[offer] += change
        self.held_for[self.proposer[offer]] += change
        self.held_by[self.receiver[offer]] += change

    def _strike_out_tail(self, r: int) -> None:
        tail = self.tail[r]
        self.tail[r] -= 1
        self.held_loosely_in.pop(tail, None)
        for offer in self.offers_in.pop(tail, ()):
            p = self.proposer[offer]
            self.standing_at[r] -= 1
            if self.is_held[offer]:
                self._count(offer, -1)
            self.waiting[p].pop(offer, None)
            self.loose[p].pop(offer, None)
            self.to_propose.append(p)
            self.maybe_short.append(p)

    def _make_room_for(self, short: int) -> None:
        """Pass a seat along loose offers, from a proposer who has one too many.

        If nobody within reach has, those reached are a *critical set*: they need more seats than the tails
        that they reach can give, and no solution uses any of those tails.
        """
        gives_up: dict[int, int] = {}  # the held offer by which each proposer was reached
        takes_on: dict[int, int] = {}  # the waiting offer by which each receiver was reached
        holdings: list[Iterable[int]] = [[_NONE]]
        for held in chain.from_iterable(holdings):
            p = short if held == _NONE else self.proposer[held]
            if p in gives_up:
                continue
            gives_up[p] = held
            for wanted in self.waiting[p]:
                if (r := self.receiver[wanted]) in takes_on:
                    continue
                takes_on[r] = wanted
                if (spare := self._spare_offer_at(r)) != _NONE:
                    self._pass_seat(spare, gives_up, takes_on)
                    return
                holdings.append(self.held_loosely_in.get(self.tail[r], ()))
        for r in takes_on:
            self._strike_out_tail(r)

    def _spare_offer_at(self, r: int) -> int:
        """One that is held in r's tail for a proposer who has too many. None becomes spare twice."""
        offers = self.maybe_spare_in.get(self.tail[r], [])
        while offers:
            offer = offers.pop()
            p = self.proposer[offer]
            if self.is_held[offer] and offer in self.loose[p] and self.held_for[p] > self.places[p]:
                return offer
        return _NONE

    def _pass_seat(self, held: int, gives_up: dict[int, int], takes_on: dict[int, int]) -> None:
        while held != _NONE:
            wanted = takes_on[self.receiver[held]]
            self._keep_waiting(held)
            self._hold(wanted)
            held = gives_up[self.proposer[wanted]]
