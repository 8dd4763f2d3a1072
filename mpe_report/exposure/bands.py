"""Limit tables: a power law of the frequency for each band."""

from dataclasses import dataclass

import numpy as np

from mpe_report.exposure.farfield import Floats


@dataclass(frozen=True)
class Law:
    """`times` · f^`power` / `over`, with f in MHz."""

    times: float = 1
    power: float = 0
    over: float = 1

    def at(self, frequency_mhz: Floats) -> Floats:
        value: Floats = self.times * frequency_mhz**self.power / self.over
        return value


@dataclass(frozen=True)
class LimitBand:
    """One row of a limit table. The field strengths are printed with it, not applied."""

    low_mhz: float
    high_mhz: float
    law: Law
    e_field_v_m: Law | None = None
    h_field_a_m: Law | None = None
    plane_wave: bool = False


@dataclass(frozen=True)
class LimitTable:
    title: str
    bands: tuple[LimitBand, ...]
    averaging_minutes: int | None = None
    upper_row_owns_edge: bool = False
    """Otherwise the smaller value holds where two rows meet."""
    per: str = ""
    """A symbol that each value is to be multiplied by."""

    @property
    def span_mhz(self) -> tuple[float, float]:
        return self.bands[0].low_mhz, self.bands[-1].high_mhz

    def lowest(self, low_mhz: Floats, high_mhz: Floats) -> Floats:
        """The smallest value anywhere in each range.

        A power law is monotonic, so the ends of the range's overlap with each band are enough.
        """
        lowest = np.full(low_mhz.shape, np.nan)
        for band in self.bands:
            open_end = self.upper_row_owns_edge and band is not self.bands[-1]
            overlaps = (low_mhz < band.high_mhz if open_end else low_mhz <= band.high_mhz) & (high_mhz >= band.low_mhz)
            for end in (np.maximum(low_mhz, band.low_mhz), np.minimum(high_mhz, band.high_mhz)):
                lowest = np.fmin(lowest, np.where(overlaps, band.law.at(end), np.nan))
        return lowest
