"""A sheet just under the limit, for tests of what could take it over."""

from pytest import approx

from tests.support import HEAD

NEAR = f"{HEAD}\n802.11b,2412-2462,28,8"
"""36 dBm of EIRP: a ratio of 0.792."""
NEAR_ROWS = [HEAD.split(","), ["802.11b", 2437, 28, 8]]


def ratios(result):
    return [choice.worst_ratio for question in result.questions for choice in question.choices]


def assert_held_at(result, ratio):
    assert result.verdict == "unconfirmed"
    assert max(ratios(result)) == approx(ratio, rel=1e-3)
