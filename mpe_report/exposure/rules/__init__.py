"""The rule sets. Each module in this folder holds one, as `RULES`, and is found without being listed."""

import pkgutil
from functools import cache
from importlib import import_module

from mpe_report.exposure.ruleset import RuleSet


@cache
def rule_sets() -> dict[str, RuleSet]:
    found = [import_module(f"{__name__}.{module.name}").RULES for module in pkgutil.iter_modules(__path__)]
    return {rules.name: rules for rules in found}
