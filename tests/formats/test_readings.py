"""Stated readings, the stops between two readings, and the options that drop things."""

import shlex

import pytest

from stablematch import Market, MarketError
from tests.formats.samples import read

PUPILS = "Name,First choice,Second choice\nIvo,Clay,Print\nJuna,Clay,Print\nKito,Print,\n"
STUDIOS = "Studio,Seats,1st,2nd,3rd\nClay,2,Ivo,Juna\nPrint,1,Kito,Juna,Ivo\n"
OURS = {"Ivo": ["Clay", "Print"], "Juna": ["Clay", "Print"], "Kito": ["Print"]}
THEIRS = {"Clay": ["Ivo", "Juna"], "Print": ["Kito", "Juna", "Ivo"]}
MARKET = Market(OURS, THEIRS, {"Clay": 2})
LONG = "Ivo,Clay,1\nIvo,Print,2\nJuna,Clay,1\nJuna,Print,2\nKito,Print,1\n"


def market(folder, notes=None, **options):
    return read(folder, notes, **{"proposers": PUPILS, "receivers": STUDIOS} | options)


@pytest.mark.parametrize(
    ("table", "reading"),
    [
        ("x,y,z\nPrint,Clay,Ivo\nPrint,Clay,Juna\n,Print,Kito", "header=1; name=z; choices=y, x"),
        ("Print,Clay,Ivo\nPrint,Clay,Juna\n,Print,Kito", "name=C; choices=B:A"),
        (PUPILS + "Staff,Clay", "skip=5"),
        ("Who,A,B,Was\nIvo,Clay,Print\nJuna,Clay,Print\nKito,Print,,Clay", "ignore=Was"),
        ("Ivo,Clay\nIvo,Print\nJuna,Clay\nJuna,Print\nKito,Print", "layout=long; rank=none"),
        ("a,b,c\n" + LONG.replace("1", "9"), "score=c"),
        (",Ivo,Juna,Kito\nClay,1,1,\nPrint,2,2,1", "layout=ranks; transpose=yes"),
        ("Ivo Clay Print\nJuna Clay Print\nKito Print", "separator=space"),
    ],
)
def test_a_stated_reading_is_followed(tmp_path, table, reading):
    assert market(tmp_path, proposers=table, proposers_as=reading) == MARKET


@pytest.mark.parametrize(
    ("reading", "message"),
    [
        ("nme=A", 'Did you mean "name"'),
        ("name=Nmae", 'no column "Nmae". Did you mean "Name"'),
        ("name=Z", "Use a letter up to C"),
        ("name", "needs one value"),
        ("name=A; choices=A:C", "to name and again to choices"),
        ("header=top", "row's number"),
        ("header=9", "no people"),
        ("layout=rows; rank=B", "go with layout=long"),
        ("layout=wide", "Use one of rows"),
        ("ignore=A:C", "no column left"),
    ],
)
def test_a_reading_that_cannot_be_followed(tmp_path, reading, message):
    with pytest.raises(MarketError, match=message):
        market(tmp_path, proposers_as=reading)


@pytest.mark.parametrize(
    "tables",
    [
        {"receivers": STUDIOS.replace("Seats", "Benches")},
        {"receivers": "Clay 2 Ivo Juna\nPrint 1 Kito Juna Ivo"},
        {"proposers": "Name,Choice 1,Otherwise\nIvo,Clay,Print\nJuna,Clay,Print\nKito,Print,"},
        {"proposers": "pupil,studio,km\n" + LONG.replace("1", "1.5"), "proposers_as": "layout=long"},
        {
            "proposers": "a,b,rank,priority\n"
            + LONG.replace("1\n", "1,2\n").replace("t,2\n", "t,2,1\n")[:-2]
            + "1"
        },
    ],
)
def test_each_candidate_can_be_pasted_and_one_is_right(tmp_path, tables):
    with pytest.raises(MarketError, match="can be read in 2 ways") as stop:
        market(tmp_path, **tables)
    candidates = [shlex.split(line) for line in str(stop.value).splitlines()[1:]]
    markets = [market(tmp_path, **tables | {flag[2:].replace("-", "_"): how}) for flag, how in candidates]
    assert markets.count(MARKET) == 1


@pytest.mark.parametrize(
    ("proposers", "layout"),
    [
        (LONG, "long"),
        ("pupil,studio,rank\n" + LONG, "long"),
        ("Ivo,Juna,Kito\nClay,Clay,Print\nPrint,Print", "columns"),
        ("Name,Rank them [Clay],Rank them [Print]\nIvo,1,2\nJuna,1,2\nKito,,1", "ranks"),
    ],
)
@pytest.mark.parametrize("tidy", [False, True])
def test_a_table_that_plainly_has_another_layout_is_read_in_it(tmp_path, proposers, layout, tidy):
    notes = []
    assert market(tmp_path, notes, proposers=proposers, tidy=tidy) == MARKET
    assert notes[0].endswith(f'it fits --proposers-as "layout={layout}".')


def test_a_stated_layout_that_does_not_fit_says_first_which_does(tmp_path):
    with pytest.raises(MarketError, match=r"^[^\n]*do not fit --layout long, but they fit --layout rows"):
        market(tmp_path, layout="long")


@pytest.mark.parametrize(
    "proposers",
    [
        "name c1 c2\n1 Ivo Clay Print\n2 Juna Clay Print\n3 Kito Print NA",
        '"name" "c1" "c2"\n"1" "Ivo" "Clay" "Print"\n"2" "Juna" "Clay" "Print"\n"3" "Kito" "Print" NA',
        "Ivo: Clay Print\nJuna: Clay Print\nKito: Print",
    ],
)
def test_cells_between_spaces(tmp_path, proposers):
    assert market(tmp_path, proposers=proposers) == MARKET


def test_tables_in_which_nobody_can_be_matched(tmp_path):
    tables = {"proposers": "Ana,Oak\nBen,Elm", "receivers": "Oak,Ben\nElm,Ana"}
    with pytest.raises(MarketError, match="Nobody can be matched"):
        read(tmp_path, **tables)
    assert read(tmp_path, **tables, layout="rows").proposers == {"Ana": ["Oak"], "Ben": ["Elm"]}


def test_a_first_row_that_names_nobody(tmp_path):
    tables = {"proposers": "Di,Football,Tennis\nAna,Judo,Art", "receivers": "Judo,Ana\nArt,Ana"}
    with pytest.raises(MarketError, match='--proposers-as "header=1"'):
        read(tmp_path, **tables)
    assert list(read(tmp_path, **tables, proposers_as="header=1").proposers) == ["Ana"]


@pytest.mark.parametrize(
    "options",
    [
        {"proposers": PUPILS.replace("Ivo,Clay", "ivo,Print\nIvo,Clay")},
        {"proposers": PUPILS.replace("Kito,Print,", "Kito,Print,Print")},
        {"proposers": "Ivo,Print,1\nIvo,Clay,2\n" + LONG},
        {"proposers": LONG + "Kito,Print,2"},
        {"receivers": STUDIOS.replace("Clay,2", "Clay,5,Kito\nClay,2")},
        {"capacities": "Clay,9\nPrint,1\nClay,2"},
    ],
)
def test_tidy(tmp_path, options):
    with pytest.raises(MarketError, match="--tidy keeps the"):
        market(tmp_path, **options)
    notes = []
    assert market(tmp_path, notes, **options, tidy=True) == MARKET
    assert any(note.startswith("--tidy dropped") for note in notes)


@pytest.mark.parametrize("pupils", [PUPILS, PUPILS.replace("Juna,Clay,Print\n", ""), PUPILS + "Juna,Zumba"])
def test_without(tmp_path, pupils):
    expected = Market({"Ivo": ["Print"], "Kito": ["Print"]}, {"Print": ["Kito", "Ivo"]})
    assert market(tmp_path, proposers=pupils, without=["juna", "Clay"]) == expected


def test_without_keeps_the_rest_of_a_tie(tmp_path):
    text = "A: (X Y) Z\n\nX: A\nY: A\nZ: A"
    assert read(tmp_path, market=text, without=["X"]).proposers == {"A": ["Y", "Z"]}


def test_without_names_one_person(tmp_path):
    text = "1: 1 2\n2: 1\n\n1: 1 2\n2: 1"
    with pytest.raises(MarketError, match='--without "proposer:2" or --without "receiver:2"'):
        read(tmp_path, market=text, without=["2"])
    assert read(tmp_path, market=text, without=["receiver:2"]).proposers == {"1": ["1"], "2": ["1"]}
    with pytest.raises(MarketError, match=r'nobody has that name\. Did you mean "Juna"'):
        market(tmp_path, without=["Junna"])
