import json

from pytest import approx

from tests.support import HEAD, TWO_RADIOS, assert_valid, density, holds, markdown_rows, sheet, word_rows

CHANGED = f"""Radio,{HEAD},Co-location
BT,BLE,2402-2480,6,2,All
WLAN,11a,5180-5825,16,5,All
WLAN,11b,2412-2462,20,3,All
WLAN,11ax,5955-7115,10,5,All"""


def diff(cli, old, new, *flags):
    return cli("diff", sheet(old, "old.csv"), sheet(new, "new.csv"), *flags)


def test_order_and_units_are_no_change(cli):
    head, *rows = TWO_RADIOS.replace(",20,3", ",100 mW,0.85 dBd").splitlines()
    done = diff(cli, TWO_RADIOS, "\n".join([head, *reversed(rows)]), "--json")
    assert (done.status, json.loads(done.out)) == (0, {"format": 1, "rows": [], "colocation": []})


def test_changed_added_and_removed(cli):
    done = diff(cli, TWO_RADIOS, CHANGED, "--json")
    result = json.loads(done.out)
    assert done.status == 1
    assert [
        (row["change"], (row["old"] or {}).get("power_dbm"), row["new"]["power_dbm"]) for row in result["rows"]
    ] == [("changed", 22, 16), ("added", None, 10)]
    [group] = result["colocation"]
    assert (group["old"]["total"], group["new"]["total"]) == approx(
        (density(27) + density(8), density(23) + density(8))
    )
    assert [row["change"] for row in json.loads(diff(cli, CHANGED, TWO_RADIOS, "--json").out)["rows"]] == [
        "changed",
        "removed",
    ]


def test_twins_are_paired_without_noise(cli):
    rows = json.loads(
        diff(cli, f"{HEAD}\nA,2412,10,0\nA,2412,20,0", f"{HEAD}\nA,2412,20,0\nA,2412,11,0", "--json").out
    )["rows"]
    assert [(row["old"]["power_dbm"], row["new"]["power_dbm"]) for row in rows] == [(10, 11)]


def test_the_terminal_and_the_notes_show_old_and_new(cli):
    old, new = f"{density(27):.4f}", f"{density(21):.4f}"
    out = diff(cli, TWO_RADIOS, CHANGED, "-o", "note.docx").out
    assert f"{old} -> {new}" in out
    assert "New worst case: WLAN 11b" in out
    diff(cli, TWO_RADIOS, CHANGED, "-o", "note.md")
    for rows in (word_rows("note.docx"), markdown_rows("note.md")):
        assert holds(rows, "Changed", "22", "16", old, new)
        assert holds(rows, "Added", "–", "10")
    assert_valid("note.docx")
    assert "gain 3 to 4 dBi" in diff(cli, TWO_RADIOS, TWO_RADIOS.replace("20,3", "20,4"), "-o", "note.docx").out


def test_each_rule_set_is_compared(cli):
    rows = json.loads(diff(cli, TWO_RADIOS, CHANGED, "--json", "--rules", "ised,fcc-exemption").out)["rows"]
    assert [row["rules"] for row in rows] == ["ised"] * 2 + ["fcc-exemption"] * 2
    assert "Compared Power" in diff(cli, TWO_RADIOS, CHANGED, "--rules", "fcc-sar-exclusion").out
