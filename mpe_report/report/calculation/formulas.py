"""Each kind of rule as columns of Excel formulas. `{name}` is that field's cell in the same row."""

from collections.abc import Callable
from typing import NamedTuple

from mpe_report.exposure.decibels import DIPOLE_DB
from mpe_report.exposure.rules import fcc, fcc_exemption, fcc_sar_exclusion, ised_exemption
from mpe_report.exposure.ruleset import RuleSet
from mpe_report.exposure.scope import MOBILE_CM
from mpe_report.report.calculation.limits import Limits

REQUIRED = '"Evaluation required"'
AT_MOST_1 = "<=1+1E-12"


class Formula(NamedTuple):
    field: str
    """The result field whose value it must give."""
    heading: str
    text: str
    shown_as: str = "0.0000"
    is_array: bool = False


def passing(verdict: str) -> str:
    return f'IF(OpenQuestions>0,"Unconfirmed","{verdict}")'


def _distance(default_cm: float) -> Formula:
    return Formula("distance_cm", "Distance (cm)", f"IF(ISNUMBER({{given_cm}}),{{given_cm}},{default_cm:g})", "General")


_EIRP = Formula(
    "eirp_mw",
    "Time-averaged EIRP (mW)",
    "IF(ISNUMBER({radiated_dbm}),10^({radiated_dbm}/10)*{duty_percent}/100,IF(ISNUMBER({gain_dbi}),"
    '10^(({power_dbm}-{loss_db}+{gain_dbi})/10)*{duty_percent}/100,""))',
    "0.00",
)
_POWER = Formula(
    "average_power_mw",
    "Time-averaged Power (mW)",
    "10^(IF(ISNUMBER({power_dbm}),{power_dbm},{radiated_dbm}-N({gain_dbi}))/10)*{duty_percent}/100",
    "0.00",
)
_DENSITY_MW_CM2 = "ReflectionFactor*Spreading*{eirp_mw}/{distance_cm}^2"
_NEAR_FIELD_CM = "29979.2458/{freq_low_mhz}/(2*PI())"


def _class(rules: RuleSet) -> str:
    if not rules.unii_is_general:
        return "Exposure"
    return 'IF(COUNT(SEARCH({{"15E","15.407","NII"}},{service}))>0,"general",Exposure)'


def _density(rules: RuleSet, limits: Limits) -> list[Formula]:
    unit, suffix, scale = ("W/m²", "w_m2", "10*") if rules.watts else ("mW/cm²", "mw_cm2", "")
    columns = [
        _distance(MOBILE_CM),
        _EIRP,
        Formula(f"power_density_{suffix}", f"Power Density ({unit})", scale + _DENSITY_MW_CM2),
        Formula(f"limit_{suffix}", f"Limit ({unit})", limits.lowest(rules.name, _class(rules)), is_array=True),
        Formula("ratio", "Ratio", f"{{power_density_{suffix}}}/{{limit_{suffix}}}"),
    ]
    deciding = "{ratio}"
    for exposure in rules.field_levels:
        level = limits.lowest(f"{rules.name} field", f'"{exposure}"')
        field_squared = "30*ReflectionFactor*{eirp_mw}/1000/({distance_cm}/100)^2"
        text = f'IF(Exposure="{exposure}",{field_squared}/{level}^2,"")'
        columns.append(Formula("e_ratio", "(E / Action Level)²", text, is_array=True))
        deciding = "MAX({ratio},N({e_ratio}))"
    is_portable = f"AND({{distance_cm}}<{MOBILE_CM:g},{{freq_low_mhz}}<={rules.bounds['sar_top_ghz'] * 1000:g})"
    verdict = f'IF({is_portable},{REQUIRED},IF({deciding}{AT_MOST_1},{passing("Complies")},"Exceeds"))'
    safe = Formula("safe_distance_cm", "Safe Distance (cm)", f"{{distance_cm}}*SQRT({deciding})", "0.00")
    return [*columns, safe, Formula("verdict", "Result", verdict)]


def _mpe_ratio(limits: Limits) -> str:
    return f"{_DENSITY_MW_CM2}/{limits.lowest(fcc.RULES.name, _class(fcc.RULES))}"


def _pth(frequency_mhz: str) -> str:
    erp20 = f"MIN(2.04*{frequency_mhz},3060)"
    return f"{erp20}*(MIN({{distance_cm}},20)/20)^(-LOG10(60/({erp20}*SQRT({frequency_mhz}/1000))))"


def _fcc_exemption(rules: RuleSet, limits: Limits) -> list[Formula]:
    corners = ("{freq_low_mhz}", "{freq_high_mhz}", "MEDIAN({freq_low_mhz},1500,{freq_high_mhz})")
    b_applies = "AND({distance_cm}>=0.5,{distance_cm}<=40,{freq_low_mhz}>=300,{freq_high_mhz}<=6000)"
    clause_c = "1000*" + limits.lowest(rules.name, '"C"') + "*({distance_cm}/100)^2"
    a = f"{{average_power_mw}}/{fcc_exemption.THRESHOLD_A_MW:g}"
    b = "IF(ISNUMBER({threshold_b_mw}),MAX({average_power_mw},{erp_mw})/{threshold_b_mw},1E+99)"
    c = "IF(ISNUMBER({threshold_c_mw}),{erp_mw}/{threshold_c_mw},1E+99)"
    has_mpe = f"AND({{distance_cm}}>={_NEAR_FIELD_CM},OR({{distance_cm}}>={MOBILE_CM:g},{{freq_low_mhz}}>6000))"
    term = f'IF(COUNT({{threshold_b_mw}},{{threshold_c_mw}})>0,MIN({b},{c}),IF({has_mpe},{_mpe_ratio(limits)},""))'
    return [
        _distance(MOBILE_CM),
        _EIRP,
        _POWER,
        Formula("erp_mw", "Time-averaged ERP (mW)", f"{{eirp_mw}}/10^({DIPOLE_DB}/10)", "0.00"),
        Formula(
            "threshold_b_mw", "Threshold (B) (mW)", f'IF({b_applies},MIN({",".join(map(_pth, corners))}),"")', "0.00"
        ),
        Formula(
            "threshold_c_mw", "Threshold (C) (mW)", f'IF({{distance_cm}}>={_NEAR_FIELD_CM},{clause_c},"")', "0.00", True
        ),
        Formula(
            "clause", "Exempting Clause", f'IF({a}{AT_MOST_1},"A",IF({b}{AT_MOST_1},"B",IF({c}{AT_MOST_1},"C","")))'
        ),
        Formula(
            "ratio", "Ratio", f'IF({{clause}}="A",{a},IF({{clause}}="B",{b},IF({{clause}}="C",{c},MIN({a},{b},{c}))))'
        ),
        Formula("term", "Term in a Sum", term, is_array=True),
        Formula("verdict", "Result", f'IF({{clause}}="",{REQUIRED},{passing("Exempt")})'),
    ]


def _sar_exclusion(rules: RuleSet, limits: Limits) -> list[Formula]:
    limit = f'IF(Extremity="yes",{fcc_sar_exclusion.EXTREMITY_LIMIT},{fcc_sar_exclusion.BODY_LIMIT})'
    mm = f"ROUND(MAX({{distance_cm}}*10,{fcc_sar_exclusion.NEAREST_MM}),0)"

    def allowed(frequency_mhz: str, distance_mm: str = mm) -> str:
        near = f"{limit}*MIN({distance_mm},50)/SQRT({frequency_mhz}/1000)"
        return f"({near}+MAX({distance_mm}-50,0)*MIN({frequency_mhz},1500)/150)"

    trough = f"({limit}*50*SQRT(1000)*75/MAX({mm}-50,1E-9))^(2/3)"
    within_range = f"MEDIAN(MAX({{freq_low_mhz}},100),{trough},{{freq_high_mhz}})"
    upper = f"IF({{freq_high_mhz}}>=100,MIN({allowed('{freq_high_mhz}')},{allowed(within_range)}),1E+99)"
    at_100 = allowed("100", f"MAX({mm},50)")
    lower = f"IF({{freq_low_mhz}}<100,{at_100}*(1+LOG10(100/MIN({{freq_high_mhz}},100)))*IF({mm}<=50,0.5,1),1E+99)"
    is_outside = f"OR({{freq_high_mhz}}>6000,AND({{freq_low_mhz}}<100,{mm}>={fcc_sar_exclusion.FARTHEST_C_MM}))"
    by_value = f"AND({{freq_high_mhz}}>=100,{{freq_high_mhz}}<=6000,{mm}<=50)"
    value = f"ROUND(ROUND({{average_power_mw}},0)/{mm}*SQRT({{freq_high_mhz}}/1000),1)"
    value_ratio = f"MAX({{value}}/{limit},{{average_power_mw}}/{lower})"
    ratio = f"IF(ISNUMBER({{value}}),{value_ratio},{{average_power_mw}}/{{threshold_mw}})"
    has_mpe = f"AND({{distance_cm}}>={MOBILE_CM:g},ISNUMBER({{eirp_mw}}),{{freq_high_mhz}}>=0.3)"
    passes = f"AND(ISNUMBER({{ratio}}),N({{ratio}}){AT_MOST_1},N({{mpe_ratio}}){AT_MOST_1})"
    return [
        _distance(fcc_sar_exclusion.NEAREST_MM / 10),
        _EIRP,
        _POWER,
        Formula("value", "Value by the Rule", f'IF({by_value},{value},"")', "0.0"),
        Formula("threshold_mw", "Threshold (mW)", f'IF({is_outside},"",MIN({upper},{lower}))', "0.00"),
        Formula("ratio", "Ratio", f'IF(ISNUMBER({{threshold_mw}}),{ratio},"")'),
        Formula("mpe_ratio", "MPE Ratio", f'IF({has_mpe},{_mpe_ratio(limits)},"")', is_array=True),
        Formula("verdict", "Result", f"IF({passes},{passing('Exempt')},{REQUIRED})"),
    ]


def _ised_exemption(rules: RuleSet, limits: Limits) -> list[Formula]:
    applies = f"AND({{distance_cm}}>={MOBILE_CM:g},{{freq_low_mhz}}>={ised_exemption.NERVE_TOP_MHZ:g})"
    threshold = "1000*" + limits.lowest(rules.name, '"thresholds"')
    passes = f"AND(ISNUMBER({{ratio}}),N({{ratio}}){AT_MOST_1})"
    return [
        _distance(MOBILE_CM),
        _EIRP,
        Formula("threshold_mw", "Exemption Limit (mW)", f'IF({applies},{threshold},"")', "0.00", is_array=True),
        Formula("ratio", "Ratio", 'IF(ISNUMBER({threshold_mw}),{eirp_mw}/{threshold_mw},"")'),
        Formula("verdict", "Result", f"IF({passes},{passing('Exempt')},{REQUIRED})"),
    ]


BY_KIND: dict[str, Callable[[RuleSet, Limits], list[Formula]]] = {
    "density": _density,
    "fcc-exemption": _fcc_exemption,
    "fcc-sar-exclusion": _sar_exclusion,
    "ised-exemption": _ised_exemption,
}
