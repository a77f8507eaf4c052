"""A market from a table for each side."""

from collections.abc import Collection

from stablematch.formats.draft import Draft, assemble
from stablematch.formats.grid import Grid
from stablematch.formats.loading import Say
from stablematch.formats.long_layout import long_drafts
from stablematch.formats.matrix_layout import matrix_drafts
from stablematch.formats.names import canonical
from stablematch.formats.row_layout import as_rows, row_drafts
from stablematch.model.market import Market
from stablematch.support.errors import Faults, MarketError

_MOST_CELLS_TO_TRY = 200_000  # in other layouts, for a hint


def table_drafts(
    grids: tuple[Grid, Grid], layout: str, transposed: Collection[str], say: Say, faults: Faults
) -> tuple[Draft, Draft]:
    if layout == "long":
        return long_drafts(grids, transposed, say, faults)
    if layout in ("ranks", "scores"):
        return matrix_drafts(grids, layout == "scores", transposed, say, faults)
    ours, theirs = (
        as_rows(grid, say) if layout == "columns" or side in transposed else grid
        for grid, side in zip(grids, ("proposers", "receivers"), strict=True)
    )
    return row_drafts(ours, theirs, say, faults)


def _attempt(grids: tuple[Grid, Grid], layout: str) -> Market | None:
    faults = Faults()
    try:
        drafts = table_drafts(grids, layout, (), lambda note: None, faults)
        market = assemble(*drafts, lambda note: None, faults)
    except MarketError:
        return None
    return market if any(market.proposers.values()) and any(market.receivers.values()) else None


def layout_hint(grids: tuple[Grid, Grid]) -> str:
    """A line to add to an error of the default layout, if another layout reads the tables."""
    if sum(len(row.cells) for grid in grids for row in grid.rows) > _MOST_CELLS_TO_TRY:
        return "\nThe tables were read as --layout rows: a name, then choices in order."
    layouts = ["columns", *["long"] * (grids[0].width == 3), "ranks", "scores"]
    fitting = [f"--layout {layout}" for layout in layouts if _attempt(grids, layout)]
    return f"\nThe tables do not fit --layout rows, but they fit {' or '.join(fitting)}." if fitting else ""


def refuse_possible_matrix(grids: tuple[Grid, Grid], as_lists: Market) -> None:
    """With numbers for names, "id,1,2,3" heads choices or people, and only the user knows which."""
    for grid, facing in zip(grids, (as_lists.receivers, as_lists.proposers), strict=True):
        wide = next((row for row in grid.rows if len(row.cells) == grid.width), None)
        if not wide or wide.cells[0].isdigit() or set(map(canonical, wide.cells[1:])) != facing.keys():
            return
    if all(name.isdigit() for name in as_lists.capacities) and _attempt(grids, "ranks") not in (
        None,
        as_lists,
    ):
        raise MarketError(
            f"{grids[0].source}: the numbers in the header could count choices or name people. Use --layout "
            "rows if the cells are names, or --layout ranks or --layout scores if they are a matrix."
        )
