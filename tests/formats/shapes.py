"""Random markets, saved as tables in the shapes that people and programs give them."""

import itertools
import random
from dataclasses import dataclass

from stablematch import Market
from tests.formats.samples import delimited

PEOPLE = ["Ana", "Jo Wu", "Noël", "O'Hara", "Ben", "Mary de la Cruz", "Cy", "Di", "李娜", "Max", "Eve", "Ivo"]
PLACES = ["Oak", "Art room", "Café", "St. Ann's", "R&D", "Judo", "Art (new)", "Elm", "Chess club", "Print"]
WORDS = [
    "Sum",
    "Total",
    "Name",
    "Rank",
    "Student",
    "Count",
    "Note",
    "Average",
    "First",
    "Grade",
    "Mark",
    "Id",
]
MORE_WORDS = ["School", "Choice", "Club", "Max", "Seats", "Team", "Time", "Option", "Project", "Score"]
NAMES = {
    "small integers": (range(1, 13), range(1, 11)),
    "integers from 0": (range(12), range(10)),
    "long integers": (range(20310001, 20310013), range(101, 111)),
    "integer receivers": (PEOPLE, range(1, 11)),
    "integer proposers": (range(1, 13), PLACES),
    "ids": ([f"s{k}" for k in range(1, 13)], [f"H{k:02}" for k in range(1, 11)]),
    "letters": ("ABCDEFGHIJKL", "QRSTUVWXYZ"),
    "real": (PEOPLE, PLACES),
    "numbered": ([f"Student {k}" for k in range(1, 13)], [f"School {k}" for k in range(1, 11)]),
    "addresses": ([f"u{k}@example.org" for k in range(12)], PLACES),
    "heading words": (WORDS, MORE_WORDS),
}
ORDINALS = ["First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth", "Ninth", "Tenth"]
ORDINALS += ["Eleventh", "Twelfth"]
SERIES = [
    lambda k, other: f"Choice {k}",
    lambda k, other: f"{ORDINALS[k - 1]} choice",
    lambda k, other: f"pref_{k}",
    lambda k, other: f"{other} {k}",
    lambda k, other: f"Rank {k}",
    lambda k, other: f"c{k}",
    lambda k, other: f"Preference #{k}",
    lambda k, other: f"Which would you like? [Choice {k}]",
    lambda k, other: f"Wunsch {k}",
    lambda k, other: f"V{k}",
]
SEATS = ["Capacity", "Seats", "places", "quota", "numberOfPos", "Max students", "No. of seats", "Slots"]
DATA = {
    "Age": lambda draw: draw.randint(5, 12),
    "Year": lambda draw: draw.randint(1, 4),
    "Gender": lambda draw: draw.choice("fm"),
    "GPA": lambda draw: round(draw.uniform(2, 4), 2),
    "Notes": lambda draw: draw.choice(["", "", "my first choice, please", "call me"]),
    "Town": lambda draw: draw.choice(["Lyon", "Porto", "Graz"]),
    "Phone": lambda draw: f"555-01{draw.randint(10, 99)}",
    "Room": lambda draw: draw.randint(1, 9),
}


@dataclass
class Side:
    draw: random.Random
    lists: dict
    others: list
    word: str
    other_word: str
    seats: dict | None = None  # to stand beside the names

    @property
    def width(self):
        return max(1, *map(len, self.lists.values()))

    def corner(self):
        return self.draw.choice(["Name", self.word, self.word.lower(), f"{self.word} ID", "id"])

    def padded(self, name, pad=""):
        return self.lists[name] + [pad] * (self.width - len(self.lists[name]))

    def series(self):
        heading = self.draw.choice(SERIES)
        return [heading(k, self.other_word) for k in range(1, self.width + 1)]

    def ranks(self, name, blank=""):
        return [self.lists[name].index(o) + 1 if o in self.lists[name] else blank for o in self.others]

    def headed(self, corner, headings, cells, *, data=True):
        """A header, and a row for each person, with seats and other data beside the lists."""
        extra = self.draw.sample(sorted(DATA), self.draw.choice([0, 0, 1, 2]) * data)
        cut = self.draw.randint(0, len(extra))
        rows = [
            [corner, *extra[:cut], *[self.draw.choice(SEATS)] * bool(self.seats), *headings, *extra[cut:]]
        ]
        for name in self.lists:
            values, seats = [DATA[key](self.draw) for key in extra], [self.seats[name]] if self.seats else []
            rows.append([name, *values[:cut], *seats, *cells(name), *values[cut:]])
        self.seats = None
        return rows

    def pairs(self):
        for name, row in self.lists.items():
            yield from ([name, choice, k] for k, choice in enumerate(row, 1))
            yield from [[name, "", ""]] * (not row)


def before(rows, headings, cells):
    return [[*headings, *rows[0]], *([*cells(k), *row] for k, row in enumerate(rows[1:], 1))]


def stamp(k):
    return f"2031-09-{k:02} 10:00:00"


def plain(side):
    return side.headed(side.corner(), side.series(), side.padded)


def bare(side):
    return [[name, *row] for name, row in side.lists.items()]


def titled(side):
    return [["Choices for the autumn term"], [], *plain(side), [], ["Exported from the portal by the office"]]


def padded(side):
    pad = side.draw.choice(["NA", "-", "n/a"])
    return side.headed(side.corner(), side.series(), lambda name: side.padded(name, pad))


def shuffled(side):
    rows = side.headed("Name", [f"Choice {k + 1}" for k in range(side.width)], side.padded)
    order = side.draw.sample(range(len(rows[0])), len(rows[0]))
    return [[row[column] for column in order] for row in rows]


def pandas_indexed(side):
    return before(plain(side), [side.draw.choice(["", "Unnamed: 0"])], lambda k: [k - 1])


def pandas_from_dict(side):
    def cells(name):
        return [f"{cell}.0" if cell.isdigit() and k else cell for k, cell in enumerate(side.padded(name))]

    return [["", *range(side.width)], *([name, *cells(name)] for name in side.lists)]


def r_written(side):
    rows = side.headed(side.word.lower(), side.series(), lambda name: side.padded(name, "NA"))
    return before(rows, [""], lambda k: [k])


def google(side):
    rows = side.headed("What is your name?", side.series(), side.padded)
    return before(rows, ["Timestamp", "Email Address"], lambda k: [stamp(k), f"m{k}@example.com"])


def microsoft(side):
    rows = side.headed(
        "Name", ["Rank your preferences"], lambda name: ["".join(f"{c};" for c in side.lists[name])]
    )
    headings = ["ID", "Start time", "Completion time", "Email"]
    return before(rows, headings, lambda k: [k, stamp(k), stamp(k), "anonymous"])


def qualtrics(rows):
    headings = ["Start Date", "Progress", "Duration (in seconds)", "Finished", "Response ID"]
    rows = before(rows, headings, lambda k: [stamp(k), 100, 60 + k, "True", f"R_{k}x"])
    ids = ["StartDate", *headings[1:4], "ResponseId", "Q1", *(f"Q2_{k}" for k in range(1, len(rows[0]) - 5))]
    return [ids, rows[0], ['{"ImportId":"x"}'] * len(ids), *rows[1:]]


def qualtrics_rows(side):
    return qualtrics(side.headed("What is your name?", side.series(), side.padded, data=False))


def in_one_cell(side):
    written = side.draw.choice([", ".join, ";".join, repr, " > ".join, lambda row: f"[{','.join(row)}]"])
    heading = side.draw.choice(["Choices", "ranking", "preferences", f"{side.other_word}s"])
    return side.headed(side.corner(), [heading], lambda name: [written(side.lists[name])])


def merged_heading(side):
    rows = side.headed(side.corner(), ["Choices", *[""] * (side.width - 1)], side.padded, data=False)
    return rows


def columns(side):
    return [list(row) for row in itertools.zip_longest(*bare(side), fillvalue="")]


def columns_indexed(side):
    return before(columns(side), [""], lambda k: [k - 1]) if any(side.lists.values()) else columns(side)


def long(side):
    value = side.draw.choice(["rank", "preference", "Order", "priority"])
    rows = [[side.word.lower(), side.other_word.lower(), value], *side.pairs()]
    order = side.draw.choice([(0, 1, 2), (0, 1, 2), (0, 2, 1), (2, 0, 1)])
    return [[row[column] for column in order] for row in rows]


def long_bare(side):
    return list(side.pairs())


def long_students_first(side):
    rows = [[side.word, side.other_word, "Rank"], *side.pairs()]
    return rows if side.word == "Student" else [[b, a, k] for a, b, k in rows]


def long_indexed(side):
    return before(long(side), [""], lambda k: [k - 1])


def long_scores(side):
    rows = [[a, b, k and 20 - k / 2, k and round(side.draw.uniform(1, 9), 1)] for a, b, k in side.pairs()]
    return [["name", "choice", side.draw.choice(["score", "Rating", "points"]), "km"], *rows]


def ranks(side):
    return side.headed(side.draw.choice(["", side.corner()]), side.others, side.ranks, data=False)


def ranks_with_data(side):
    return before(ranks(side), ["Timestamp"], lambda k: [stamp(k)])


def ranks_turned(side):
    side.seats, seats = None, side.seats
    rows = [
        list(row)
        for row in zip(*side.headed(side.other_word, side.others, side.ranks, data=False), strict=True)
    ]
    side.seats = seats
    return rows


def google_grid(side):
    def cells(name):
        return [k and f"{ORDINALS[k - 1]} choice" for k in side.ranks(name)]

    rows = side.headed("Your name", [f"Rank them [{other}]" for other in side.others], cells)
    return before(rows, ["Timestamp"], lambda k: [stamp(k)])


def qualtrics_ranks(side):
    headings = [f"Please rank them - {other}" for other in side.others]
    side.seats, seats = None, side.seats
    rows = qualtrics(side.headed("What is your name?", headings, side.ranks, data=False))
    side.seats = seats
    return rows


def scores(side):
    def cells(name):
        return [k and 20 - k / 2 for k in side.ranks(name, blank=0)]

    return side.headed(side.draw.choice(["", side.corner()]), side.others, cells, data=False)


SHAPES = {
    "rows": [plain, bare, titled, padded, shuffled, pandas_indexed, pandas_from_dict, r_written, google],
    "columns": [columns, columns_indexed],
    "long": [long, long_bare, long_students_first, long_indexed, long_scores],
    "ranks": [ranks, ranks_with_data, google_grid, qualtrics_ranks],
    "scores": [scores],
}
SHAPES["rows"] += [microsoft, qualtrics_rows, in_one_cell, merged_heading]


def random_lists(draw, ours, theirs):
    is_complete = draw.random() < 0.3
    lists = {
        p: draw.sample(theirs, len(theirs) if is_complete else draw.randint(0, len(theirs))) for p in ours
    }
    lists[draw.choice(ours)] = draw.sample(theirs, len(theirs))
    is_mutual = draw.random() < 0.7
    facing = {r: [p for p in ours if (r in lists[p] if is_mutual else draw.random() < 0.8)] for r in theirs}
    facing[theirs[0]] = facing[theirs[0]] if is_mutual else list(ours)
    return lists, {r: draw.sample(row, len(row)) for r, row in facing.items()}


def saved_market(seed):
    """A market, the tables and options that hold it, and words for how it was saved."""
    draw = random.Random(seed)
    style = draw.choice(sorted(NAMES))
    pools = [list(map(str, names)) for names in NAMES[style]]
    pick = draw.sample if style in ("real", "heading words") else lambda pool, size: pool[:size]
    ours, theirs = pick(pools[0], draw.randint(2, 12)), pick(pools[1], draw.randint(2, 6))
    our_lists, their_lists = random_lists(draw, ours, theirs)
    seats = {r: draw.randint(1, 4) for r in theirs} if draw.random() < 0.7 else None
    has_receivers = not seats or draw.random() < 0.85
    sides = {"proposers": Side(draw, our_lists, theirs, "Student", "School")}
    if has_receivers:
        sides["receivers"] = Side(draw, their_lists, ours, "School", "Student", draw.choice([seats, None]))
    is_beside = has_receivers and sides["receivers"].seats
    layout = draw.choice(["rows"] * 5 + ["columns", "long", "long", "ranks", "ranks", "scores"])
    is_mixed, options, how = draw.random() < 0.15, {}, [style]
    separator = draw.choice(",,;\t")
    for part, side in sides.items():
        layout = draw.choice(sorted(SHAPES)) if is_mixed else layout
        shape = draw.choice(SHAPES[layout] + [ranks_turned] * (layout == "ranks" and part == "receivers"))
        options[part] = delimited(shape(side), separator)
        if layout != "rows":
            options |= {f"{part}_as": f"layout={layout}"} if is_mixed else {"layout": layout}
        how.append(shape.__name__)
    if seats and not (is_beside and sides["receivers"].seats is None):
        header = draw.choice([[], [["School", draw.choice(SEATS)]], [["", "0"]], [["Name", "Capacity"]]])
        options["capacities"] = delimited([*header, *seats.items()], separator)
    return Market(our_lists, their_lists if has_receivers else None, seats), options, ", ".join(how)
