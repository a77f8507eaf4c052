"""Facts about lists, each proved by induction on its last argument."""

from proofs.marks import lemma


@lemma
def pigeonhole(f: list[int], v: int, k: int) -> bool:
    """An injection of range(k) into itself reaches every v there."""
    if k > 0:
        top = k - 1
        pigeonhole([f[top] if f[i] == top else f[i] for i in range(top)], f[top] if v == top else v, top)
    return not (
        0 <= v < k
        and all(0 <= f[i] < k for i in range(k))
        and all(i == j or f[i] != f[j] for i in range(k) for j in range(k))
    ) or any(f[i] == v for i in range(k))


@lemma
def sum_is_at_most(terms: list[int], most: int, k: int) -> bool:
    if k > 0:
        sum_is_at_most(terms, most, k - 1)
    return not (k >= 0 and all(terms[i] <= most for i in range(k))) or sum(terms[:k]) <= k * most


@lemma
def sums_are_monotone(small: list[int], large: list[int], k: int) -> bool:
    if k > 0:
        sums_are_monotone(small, large, k - 1)
    return not all(small[i] <= large[i] for i in range(k)) or sum(small[:k]) <= sum(large[:k])


@lemma
def sum_follows_one_term(was: list[int], now: list[int], at: int, k: int) -> bool:
    if k > 0:
        sum_follows_one_term(was, now, at, k - 1)
    return not all(i == at or now[i] == was[i] for i in range(k)) or (
        sum(now[:k]) == sum(was[:k]) + (now[at] - was[at] if 0 <= at < k else 0)
    )


def gain(was: bytearray, now: bytearray, at: int, low: int, high: int) -> int:
    return (1 if now[at] == 1 else 0) - (1 if was[at] == 1 else 0) if low <= at < high else 0


@lemma
def count_follows_two_flags(was: bytearray, now: bytearray, a: int, b: int, low: int, high: int) -> bool:
    if high > 0:
        count_follows_two_flags(was, now, a, b, low, high - 1)
    return not (low >= 0 and all(i == a or i == b or now[i] == was[i] for i in range(low, high))) or (
        now.count(1, low, high) - was.count(1, low, high)
        == gain(was, now, a, low, high) + (0 if a == b else gain(was, now, b, low, high))
    )


@lemma
def subset_is_no_larger(small: bytearray, large: bytearray, low: int, high: int) -> bool:
    """And it is smaller if a member is missing."""
    if high > 0:
        subset_is_no_larger(small, large, low, high - 1)
    return not (low >= 0 and all(small[i] != 1 or large[i] == 1 for i in range(low, high))) or (
        small.count(1, low, high) <= large.count(1, low, high)
        and (
            small.count(1, low, high) < large.count(1, low, high)
            or all(small[i] == 1 or large[i] != 1 for i in range(low, high))
        )
    )


@lemma
def prefix_is_no_larger(flags: bytearray, low: int, middle: int, high: int) -> bool:
    """And it is as large if no member comes after it."""
    if high > 0 and high > middle:
        prefix_is_no_larger(flags, low, middle, high - 1)
    return not 0 <= low <= middle <= high or (
        flags.count(1, low, middle) <= flags.count(1, low, high)
        and (
            flags.count(1, low, middle) == flags.count(1, low, high)
            or any(flags[i] == 1 for i in range(middle, high))
        )
    )


@lemma
def empty_set_counts_zero(flags: bytearray, low: int, high: int) -> bool:
    if high > 0:
        empty_set_counts_zero(flags, low, high - 1)
    return not (low >= 0 and all(flags[i] != 1 for i in range(low, high))) or flags.count(1, low, high) == 0


@lemma
def last_flag_counts(flags: bytearray, low: int, at: int) -> bool:
    return at < low or flags.count(1, low, at + 1) == flags.count(1, low, at) + (1 if flags[at] == 1 else 0)
