"""pandas objects as plain ones. pandas is optional: whoever passes one of its objects has imported it."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from stablematch.support.errors import Faults
from stablematch.support.words import quoted


def is_series(value: object) -> bool:
    return (pandas := sys.modules.get("pandas")) is not None and isinstance(value, pandas.Series)


def is_frame(value: object) -> bool:
    return (pandas := sys.modules.get("pandas")) is not None and isinstance(value, pandas.DataFrame)


def is_missing(value: object) -> bool:
    """None, or one of pandas' ways to leave a cell empty."""
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))


def as_dict(series: Any, what: str, faults: Faults) -> Mapping[Any, Any]:
    """The index holds the names."""
    for name in series.index[series.index.duplicated()].unique().tolist():
        faults.add(f"{quoted(name)} is in the index of the {what} more than once. Keep one of the rows.")
    if any(map(is_missing, series.index.tolist())):
        faults.add(f"The index of the {what} has an empty name. Fill it in, or drop the row.")
    return dict(zip(series.index.tolist(), series.tolist(), strict=True))


def as_list(row: Any) -> Any:
    """One person's list without the empty cells that pad it. What is not a list stays, to be reported."""
    if is_series(row) or isinstance(row, np.ndarray):
        row = row.tolist()
    if isinstance(row, list | tuple):
        return [name for name in row if not is_missing(name)]
    return [] if is_missing(row) else row
