import json

import pytest

from stablematch import read_market, solve


def test_one_market_saved_in_many_ways(datasets):
    expected = json.loads((datasets / "files/expected.json").read_bytes())
    folders = [path for path in (datasets / "files").iterdir() if path.is_dir()]
    assert folders
    for folder in folders:
        files = {part: folder / f"{part}.csv" for part in ("proposers", "receivers", "capacities")}
        market = read_market(layout=folder.name.split("-")[0], **files)
        assert market == read_market(datasets / "files/market.json"), folder.name
        for side in ("proposer", "receiver"):
            assert solve(market, optimal=f"{side}s") == expected[f"{side}_optimal"]


@pytest.mark.parametrize(("year", "placed"), [("2017-2018", 869), ("2018-2019", 890)])
def test_wpi(datasets, year, placed):
    folder = datasets / "wpi" / year
    market = read_market(
        proposers=folder / "student_preference.csv",
        receivers=folder / "project_preference.csv",
        capacities=folder / "project_capacity.csv",
        layout="scores",
        ties="order",
    )
    matching = solve(market)
    assert matching == json.loads((folder / "expected.json").read_bytes())
    assert sum(map(bool, matching.values())) == placed


def test_carms(datasets):
    market = read_market(
        proposers=datasets / "carms/candidate_rank_order_lists.csv",
        receivers=datasets / "carms/program_rank_order_lists.csv",
        capacities=datasets / "carms/program_places.csv",
        layout="columns",
    )
    published = {case["name"]: case for case in json.loads((datasets / "published.json").read_bytes())}
    assert solve(market) == published["carms-8x4"]["proposer_optimal"]


@pytest.mark.parametrize(("name", "partners"), [("sm1.txt", "4321"), ("hr1.txt", "121")])
def test_algmatch(datasets, name, partners):
    assert "".join(solve(read_market(datasets / "algmatch" / name)).values()) == partners
