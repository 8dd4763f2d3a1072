"""Which rules and exposure class a table may be held to, by the settings and by what the file itself mentions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from mpe_report.exposure.rules import rule_sets
from mpe_report.exposure.ruleset import Conditions, RuleSet, Sources
from mpe_report.settings import Layer
from mpe_report.sheets.grid import Grid
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.mention import Kind
from mpe_report.sheets.spelling.prose import mentions_in
from mpe_report.sheets.tables.contents import texts_of
from mpe_report.sheets.tables.table import Table

_AT = re.compile(r"\bat (\d{2,3}) ?cm")
_DISTANCE = re.compile(r"(?i)distance|separation|from the")


@dataclass(frozen=True)
class Regime:
    name: str
    conditions: Conditions

    @property
    def rules(self) -> RuleSet:
        return rule_sets()[self.name]

    def under(self, heading: str) -> "Regime":
        """This market, unless a column's own heading names another rule set or class."""
        named = [name for name in _named_in(heading) if rule_sets()[name].kind == "density"]
        classes = [name for name in ("general", "occupational") if mentions(name, heading)]
        conditions = replace(self.conditions, exposure=classes[0]) if len(classes) == 1 else self.conditions
        return Regime(named[0] if len(named) == 1 else self.name, conditions)

    def covers(self, low_mhz: float, high_mhz: float) -> bool:
        return self.rules.span_mhz[0] <= low_mhz and high_mhz <= self.rules.span_mhz[1]


@lru_cache(maxsize=4096)
def limit_mw_cm2(market: Regime, low_mhz: float, high_mhz: float) -> float | None:
    if not market.covers(low_mhz, high_mhz):
        return None
    source = Sources(
        *(np.array([value], dtype=float) for value in (low_mhz, high_mhz, 0.0, 0.0, np.nan, 0.0, 100.0, 20.0, 0.0))
    )
    return float(market.rules.assess(source, market.conditions)["limit_mw_cm2"][0])


@lru_cache(maxsize=4096)
def _named_in(text: str) -> tuple[str, ...]:
    return tuple(name for name, rules in rule_sets().items() if re.search(rules.mentions, text))


@dataclass(frozen=True)
class Mentions:
    """What a file's text speaks of."""

    rules: frozenset[str]
    occupational: bool
    extremity: bool
    distances: tuple[str, ...] = ()
    """The distances to people that its sentences give, other than 20 cm."""

    @classmethod
    def of(cls, grids: Sequence[Grid]) -> "Mentions":
        cells = (cell for grid in grids for row in grid.rows.values() for cell in row)
        texts = {cell for cell in cells if len(cell) > 2 and not cell[0].isdigit()}
        pieces = [text[at : at + 300] for text in texts for at in range(0, len(text), 250)]
        named = frozenset(name for text in texts for name in _named_in(text))
        extremity = any(mentions("extremity", text) for text in pieces)
        return cls(named, _is_occupational(pieces), extremity, _distances_in(pieces))


def _is_occupational(texts: Sequence[str]) -> bool:
    """Most reports print the occupational limit table whatever they apply, so its title alone does not count."""
    occupational = [text for text in texts if mentions("occupational", text)]
    is_applied = any(
        "limit" not in text.lower() and not mentions("general", text) and "☐" not in text for text in occupational
    )
    is_the_only_class = bool(occupational) and not any(mentions("general", text) for text in texts)
    return is_applied or is_the_only_class


def _distances_in(texts: Sequence[str]) -> tuple[str, ...]:
    """`The separation distance is 25 cm`, or failing that `at 30 cm`."""
    stated = (one for text in texts if len(text) > 15 and _DISTANCE.search(text) for one in mentions_in(text))
    to_people = {f"{one.value:g} cm" for one in stated if one.kind is Kind.DISTANCE and one.value}
    in_passing = {f"{found} cm" for text in texts for found in _AT.findall(text)}
    distances = dict.fromkeys([*sorted(to_people), *sorted(in_passing)])
    return tuple(distance for distance in distances if distance != "20 cm")[:4]


def candidates(table: Table, settings: Layer, conditions: Conditions, mentioned: Mentions) -> list[Regime]:
    """The markets that the table may belong to, the likeliest first."""
    nearby = [name for text in reversed(table.context[-6:]) for name in _named_in(text)]
    in_watts = any(column.heading.unit and column.heading.unit.name == "W/m²" for column in table.having("limit"))
    chosen = _asked_for(_suitable(table), settings, mentioned, in_watts=in_watts)
    chosen.sort(key=lambda name: (name not in nearby, rule_sets()[name].watts != in_watts, name != "fcc"))
    variants = [conditions]
    if "exposure" not in settings and mentioned.occupational:
        variants.append(replace(conditions, exposure="occupational"))
    if "extremity" not in settings and mentioned.extremity and "fcc-sar-exclusion" in chosen:
        variants += [replace(variant, extremity=True) for variant in variants]
    return [Regime(name, variant) for name in chosen for variant in variants]


def _asked_for(suitable: list[str], settings: Layer, mentioned: Mentions, *, in_watts: bool) -> list[str]:
    """Those that a setting names; else those that the file cites; else the FCC, unless the limits are in W/m²."""
    for wanted in (settings.get("rules", ()), mentioned.rules):
        if chosen := [name for name in suitable if name in wanted]:
            return chosen
    return ["fcc"] if "fcc" in suitable and not in_watts else suitable


def _suitable(table: Table) -> list[str]:
    """The rule sets whose reports have such columns."""
    limits = table.having("limit")
    if not table.having("density") and not any(column.heading.unit for column in limits):
        numeric = any(
            set(texts_of(table, column)) <= {"3", "3.0", "3.00", "3,0", "7.5", "7.50", "7,5"} for column in limits
        )
        if table.having("value") or numeric:
            return ["fcc-sar-exclusion"]
        if table.having("threshold", "compared", "clause"):
            return [name for name, rules in rule_sets().items() if rules.kind != "density"]
    return [name for name, rules in rule_sets().items() if rules.kind == "density"]
