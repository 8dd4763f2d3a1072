"""The Limits sheet: each table as the coefficients of its power laws, and the constants."""

import math
from collections.abc import Mapping, Sequence

from mpe_report.exposure.bands import LimitTable
from mpe_report.exposure.farfield import IMPEDANCE_OHM
from mpe_report.exposure.ruleset import RuleSet
from mpe_report.records import OPEN_QUESTIONS, Evaluation
from mpe_report.report.workbook import WorkbookCell, Worksheet
from mpe_report.settings import REFLECTION_FACTORS

_HEADINGS = ["Table: the value is A × f^B / C, with f in MHz", "Class", "From (MHz)", "To (MHz)", "A", "B", "C"]


class Limits:
    def __init__(self, evaluation: Evaluation, rule_sets: Sequence[RuleSet]) -> None:
        self.page = Worksheet("Limits", _HEADINGS)
        self.names: dict[str, str] = {}
        self._spans: dict[str, tuple[int, int, bool]] = {}
        for rules in rule_sets:
            density_unit = "W/m²" if rules.watts else "mW/cm²"
            unit = density_unit if rules.kind == "density" else "W"
            self._add_tables(rules.name, f"{rules.title}, {unit}", rules.tables)
            self._add_tables(f"{rules.name} field", f"{rules.title}, V/m", rules.field_levels)
        self._add_constants(evaluation)

    def _add_tables(self, key: str, title: str, tables: Mapping[str, LimitTable]) -> None:
        first = len(self.page.rows) + 2
        for name, table in tables.items():
            for band in table.bands:
                figures = (band.low_mhz, band.high_mhz, band.law.times, band.law.power, band.law.over)
                label = f"{title} × {table.per} in m²" if table.per else title
                self.page.rows.append(
                    [WorkbookCell(label), WorkbookCell(name), *(WorkbookCell(figure) for figure in figures)]
                )
            self._spans[key] = first, len(self.page.rows) + 1, table.upper_row_owns_edge

    def _add_constants(self, evaluation: Evaluation) -> None:
        settings = evaluation.device.settings
        ground, full = REFLECTION_FACTORS["ground"], REFLECTION_FACTORS["full"]
        constants = {
            "ReflectionFactor": WorkbookCell(
                REFLECTION_FACTORS[settings.reflection],
                f'IF(Reflection="ground",{ground},IF(Reflection="full",{full},1))',
            ),
            "Spreading": WorkbookCell(
                30 / IMPEDANCE_OHM if settings.formula == "377" else 1 / (4 * math.pi),
                f'IF(Formula&""="377",30/{IMPEDANCE_OHM},1/(4*PI()))',
            ),
            "OpenQuestions": WorkbookCell(
                len(evaluation.questions) if evaluation.unconfirmed else 0, f"COUNTA('{OPEN_QUESTIONS}'!A:A)-1"
            ),
        }
        self.page.rows.append([])
        for name, entry in constants.items():
            self.page.rows.append([WorkbookCell(name), entry])
            self.names[name] = f"Limits!$B${len(self.page.rows) + 1}"

    def lowest(self, key: str, table: str) -> str:
        """An array formula for the smallest value between {freq_low_mhz} and {freq_high_mhz}.

        `table` is a formula for the class. A law that falls with f is taken at the top of the overlap, any other at
        its bottom.
        """
        first, last, upper_row_owns_edge = self._spans[key]
        names, low, high, times, power, over = (f"Limits!${column}${first}:${column}${last}" for column in "BCDEFG")
        reaches = f"({{freq_low_mhz}}<={high})"
        if upper_row_owns_edge:
            reaches = f"((({{freq_low_mhz}}<{high})+({high}=MAX({high})))>0)"
        bottom = f"IF({{freq_low_mhz}}>{low},{{freq_low_mhz}},{low})"
        top = f"IF({{freq_high_mhz}}<{high},{{freq_high_mhz}},{high})"
        applies = f"({names}={table})*{reaches}*({{freq_high_mhz}}>={low})"
        return f"MIN(IF({applies},{times}*(({power}<0)*{top}+({power}>=0)*{bottom})^{power}/{over}))"
