"""A caller's DataFrame as a grid: its column names are row 1, as they would be in Excel."""

from numbers import Real
from typing import Any

import pandas as pd

from mpe_report import capacity
from mpe_report.records import plain_values
from mpe_report.sheets.formats.number_formats import NumberFormat
from mpe_report.sheets.grid import Grid, too_many_rows
from mpe_report.text import tidy


def read_dataframe(dataframe: pd.DataFrame) -> Grid:
    grid = Grid("DataFrame")
    if len(dataframe) > capacity.ROWS:
        raise too_many_rows(grid.name)
    if any(dataframe.index.names):
        dataframe = dataframe.reset_index()
    grid.put(
        0, [tidy(" ".join(map(str, name)) if isinstance(name, tuple) else str(name)) for name in dataframe.columns]
    )
    for row, values in enumerate(plain_values(dataframe), start=1):
        grid.put(row, [_cell(value) for value in values])
    return grid


def _cell(value: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        return NumberFormat().cell(float(value))
    return "" if value is None else tidy(str(value))
