"""The statement for the user's manual."""

import math

import pytest

from tests.support import HEAD, TWO_RADIOS, built, holds, word_rows, word_text


def statement(table, **settings):
    return word_text(built(table, layout="statement", **settings)).replace("\xa0", " ")


def test_the_evaluated_distance_in_english_and_french():
    text = statement(TWO_RADIOS, rules="fcc,ised", distance="25.5cm")
    assert "at least 25.5 cm (10.1 in) from any person" in text  # 10.04 in, rounded up.
    assert "au moins 25,5 cm" in text


def test_there_is_no_french_without_canada():
    assert "au moins" not in statement(TWO_RADIOS)


@pytest.mark.parametrize("table", [f"{HEAD}\nb,2412,30,10", f"{HEAD}\nb,2412,28,8\n\nIn turbo mode add 3 dB"])
def test_a_device_that_does_not_pass_gets_none(table):
    text = statement(table)
    assert "No statement can be given" in text
    assert "This equipment meets" not in text


def test_a_module_gets_its_highest_gain():
    path = built(f"Band,{HEAD}\n2.4G,b,2412,24,2", layout="statement", product="Wi-Fi module")
    highest_dbi = math.floor((10 * math.log10(4 * math.pi * 400) - 24) * 100) / 100
    assert holds(word_rows(path), "2", f"{highest_dbi:.2f}")
