"""A hand-made report is brought up to date as tracked changes."""

import json
import shutil

import docx
import pytest

from tests.revise.handmade import OLD, SHAPES, Mode, retuned, sheet_of, table, tune_up, typed
from tests.support import W, assert_valid, body_of, density, parts, resolved, revised

CHANGES = {"one power": retuned(b=23.5), "another mode is the worst": retuned(n=24, ac=25.5)}


def comments(path):
    return [comment.text for comment in docx.Document(path).comments]


def accepted(path):
    return "\n".join(text for tag, _, text in resolved(path, "ins") if tag == W + "p")


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("shape", SHAPES)
def test_accepting_gives_the_report_typed_anew_and_rejecting_the_old_one(cli, shape, change):
    path, before = typed(shape, OLD), typed(shape, OLD, "before.docx")
    done = cli("update", path, sheet_of(CHANGES[change]), "--adopt")
    assert done.status == 0, done.out
    assert accepted(path) == accepted(typed(shape, CHANGES[change], "anew.docx"))
    assert resolved(path, "del") == resolved(before, "del")
    assert_valid(path, like=before)
    assert {name for name, data in parts(path).items() if data != parts(before).get(name)} == {"word/document.xml"}
    fonts = {font.get(W + "ascii") for font in body_of(path).iterfind(f".//{W}tc//{W}ins/{W}r/{W}rPr/{W}rFonts")}
    assert fonts == {"Times New Roman"}
    assert cli("check", path, "--against", "device.csv").status == 0


@pytest.mark.parametrize("shape", SHAPES)
def test_an_honest_report_is_left_alone(cli, shape):
    before = (path := typed(shape, OLD)).read_bytes()
    assert "up to date" in cli("update", path, sheet_of(OLD), "--adopt").out
    assert path.read_bytes() == before


@pytest.mark.parametrize("shape", SHAPES)
def test_a_device_that_now_fails_gets_a_comment_on_its_sentence(cli, shape):
    path = typed(shape, OLD)
    assert cli("update", path, sheet_of(retuned(a=33)), "--adopt").status == 1
    assert any("The device complies" in text and "exceeds" in text for text in comments(path))
    assert accepted(path) == accepted(typed(shape, retuned(a=33), "anew.docx"))
    assert_valid(path, like="anew.docx")
    first = comments(path)
    cli("update", path, "device.csv", "--adopt")
    assert comments(path) == first


def test_a_second_change_leads_from_the_old_text_too(cli):
    path, before = typed(tune_up, OLD), typed(tune_up, OLD, "before.docx")
    for modes in (retuned(b=23), retuned(b=24.5)):
        cli("update", path, sheet_of(modes), "--adopt")
    assert accepted(path) == accepted(typed(tune_up, retuned(b=24.5), "anew.docx"))
    assert resolved(path, "del") == resolved(before, "del")


@pytest.mark.parametrize(
    ("modes", "said"),
    [([*OLD, Mode("WLAN 5G", "802.11ax HE80", "5210", 20, 5)], "802.11ax HE80"), (OLD[1:], "no such row")],
)
def test_a_mode_that_only_one_side_has(cli, modes, said):
    done = cli("update", path := typed(tune_up, OLD), sheet_of(modes), "--adopt")
    assert done.status == 1
    assert said in done.out
    assert any(said in text for text in comments(path))


def test_a_sum_in_a_sentence_follows_each_radios_worst_row(cli):
    def sentence(first, second):
        return f"WLAN + BT: {first:.4f} + {second:.4f} = {first + second:.4f} < 1"

    path = typed(tune_up, OLD, sentences=[sentence(density(25), density(11))])
    cli("update", path, sheet_of(retuned(n=25)), "--adopt")
    assert sentence(density(28), density(11)) in accepted(path)


def test_a_figure_that_could_be_either_of_two_is_only_commented_on(cli):
    same = retuned(n=22)
    path = typed(tune_up, same, sentences=["The power is set to 22.00 dBm."])
    assert cli("update", path, sheet_of(retuned(n=23)), "--adopt").status == 1
    assert "set to 22.00 dBm" in accepted(path)
    assert comments(path) == ["22.00 may quote a figure that is now 23.00."]


def test_an_open_question_puts_the_sentence_of_compliance_in_doubt(cli):
    (csv := sheet_of(OLD)).write_text(csv.read_text() + "\nIn turbo mode add 12 dB\n")
    assert cli("update", path := typed(tune_up, OLD), csv, "--adopt").status == 1
    assert "unconfirmed" in comments(path)[0]


def test_check_against_lists_the_same_and_changes_nothing(cli):
    before = (path := typed(tune_up, OLD)).read_bytes()
    found = json.loads(cli("check", path, "--against", sheet_of(retuned(b=23.5)), "--json").out)
    assert path.read_bytes() == before
    cli("update", path, "device.csv", "--adopt")
    assert [one["expected"] for one in found["findings"]] == [float(text) for text in revised(path, "ins")]
    assert [one["cell"] for one in found["findings"]][:3] == ["E3", "F3", "H3"]


def test_without_adopt_the_typed_summary_stays_and_is_warned_of(cli):
    summary = f"The maximum power density is {density(28):.3f} mW/cm². The device complies."
    document = docx.Document()
    for text in ("FCC ID: OLD-1", summary, "{{ mpe.results }}"):
        document.add_paragraph(text)
    document.save(path := "lab.docx")
    cli("update", path, sheet_of(OLD))
    done = cli("update", path, sheet_of(retuned(a=33)), "--set", "fcc_id=NEW-2")
    assert summary in accepted(path)
    assert f"is stale, and is now {density(38):.3f}" in done.err
    assert "may no longer hold" in done.err
    assert "its FCC ID is OLD-1" in done.err
    assert {one["field"] for one in json.loads(cli("check", path, "--json").out)["findings"]} == {
        "verdict",
        "power_density",
    }
    assert "none of the sheet's results" in cli("update", shutil.copy(path, "copy.docx"), "device.csv", "--adopt").out


def test_without_adopt_a_hand_made_report_is_refused_with_the_mend(cli):
    assert "add --adopt" in cli("update", typed(tune_up, OLD), sheet_of(OLD)).err


def form(rows, name="lab.docx"):
    return typed(lambda document, _: table(document, rows), OLD, name)


@pytest.mark.parametrize(
    "rows",
    [
        lambda dbm, dbi: [
            ["Mode", "MHz", "Power", "Gain", "Power Density (mW/cm²)"],
            ["GFSK", "2402", f"{dbm - 1}±1 dBm", f"{dbi:.2f}dBi ({10 ** (dbi / 10):.2f})", f"{density(dbm + dbi):.2E}"],
        ],
        lambda dbm, dbi: [
            ["Mode", "MHz", "Power dBm (mW)", "Gain (dBi)", "Power Density (mW/cm²)"],
            ["GFSK", "2402", f"{dbm:.2f} ({10 ** (dbm / 10):.2f})", f"{dbi:.2f}", f"{density(dbm + dbi):.4f}"],
        ],
        lambda dbm, dbi: [
            ["Frequency", "f", "2402", "MHz"],
            ["Conducted power", "P", f"{dbm:.1f}", "dBm"],
            ["Antenna gain", "G", f"{dbi:.1f}", "dBi"],
            ["Power density", "S", f"{10 * density(dbm + dbi):.3f}", "W/m²"],
            ["Limit", "SL", "10.00", "W/m²"],
        ],
        lambda dbm, dbi: [
            ["Mode", "GFSK", "Frequency (MHz)", "2402"],
            ["Power (dBm)", f"{dbm:.1f}", "Power (mW)", f"{10 ** (dbm / 10):.2f}"],
            ["Gain (dBi)", f"{dbi:.1f}", "Distance (cm)", "20"],
            ["Power density (mW/cm²)", f"{density(dbm + dbi):.5f}", "Limit (mW/cm²)", "1.0"],
        ],
    ],
)
def test_other_ways_to_write_one_mode(cli, rows):
    assert cli("update", path := form(rows(9, 2)), sheet_of([Mode("BT", "GFSK", "2402", 12, 3)]), "--adopt").status == 0
    assert accepted(path) == accepted(form(rows(12, 3), "anew.docx"))


def by_erp(dbm):
    """Clause (C) at 20 cm, where clause (B) would give the lower ratio."""
    erp_mw = 10 ** ((dbm + 3 - 2.15) / 10)
    return [
        ["Mode", "MHz", "Power (dBm)", "Gain (dBi)", "ERP (mW)", "Threshold ERP (mW)", "Ratio"],
        ["GFSK", "2402", f"{dbm:.1f}", "3.0", f"{erp_mw:.1f}", "768.0", f"{erp_mw / 768:.3f}"],
    ]


def by_power(dbm):
    """Clause (B) at 20 cm, with a gain at which the power is more than the ERP."""
    power_mw = 10 ** (dbm / 10)
    return [
        ["Mode", "MHz", "Power (dBm)", "Gain (dBi)", "Higher of P and ERP (mW)", "Pth (mW)", "Pi / Pth,i"],
        ["GFSK", "2402", f"{dbm:.1f}", "0.0", f"{power_mw:.1f}", "3060", f"{power_mw / 3060:.4f}"],
        ["Total", "", "", "", "", "", f"{power_mw / 3060:.4f}"],
    ]


@pytest.mark.parametrize(("rows", "dbi"), [(by_erp, 3), (by_power, 0)])
def test_an_exemption_table_stays_with_its_own_clause(cli, rows, dbi):
    path, modes = form(rows(19)), [Mode("BT", "GFSK", "2402", 20, dbi)]
    assert cli("update", path, sheet_of(modes), "--adopt", "--rules", "fcc-exemption").status == 0
    assert accepted(path) == accepted(form(rows(20), "anew.docx"))


def test_a_row_that_only_another_clause_exempts_gets_a_comment(cli):
    without_ratio = [row[:-1] for row in by_erp(19)]
    path, modes = form(without_ratio), [Mode("BT", "GFSK", "2402", 29, 3)]
    assert cli("update", path, sheet_of(modes), "--adopt", "--rules", "fcc-exemption").status == 1
    assert any("now over this threshold" in text and "clause (B)" in text for text in comments(path))


@pytest.mark.parametrize("result", ["Power density (mW/cm²)", "MPE ratio"])
def test_a_summary_shows_the_new_worst_mode(cli, result):
    def report(powers):
        worst = max(powers, key=powers.get)
        rows = [[mode, "2412", f"{dbm:.1f}", "2.0", f"{density(dbm + 2):.4f}"] for mode, dbm in powers.items()]

        def shape(document, _):
            summary = ["WLAN", worst, f"{density(powers[worst] + 2):.4f}"]
            table(document, [["Technology", "Worst-case mode", result], summary])
            document.add_paragraph("Results")
            table(document, [["Mode", "MHz", "Power (dBm)", "Gain (dBi)", "Power density (mW/cm²)"], *rows])

        return typed(shape, OLD)

    new = {"802.11b": 16, "802.11g": 17}
    path = report({"802.11b": 16, "802.11g": 15})
    cli("update", path, sheet_of([Mode("WLAN", mode, "2412", dbm, 2) for mode, dbm in new.items()]), "--adopt")
    is_renamed = accepted(path).count("802.11g") == 2
    assert is_renamed or any("is now that of 802.11g" in text.replace("WLAN ", "") for text in comments(path))
    assert accepted(path).count(f"{density(19):.4f}") == 2


def test_a_stale_eirp_that_only_a_sentence_gives_gets_a_comment(cli):
    def shape(document, _):
        head = ["Mode", "MHz", "Power (dBm)", "Gain (dBi)", "Power density (mW/cm²)"]
        table(document, [head, ["GFSK", "2402", "16.0", "1.0", f"{density(17):.5f}"]])
        document.add_paragraph("With this antenna the EIRP is 50.1 mW.")

    path = typed(shape, OLD)
    assert cli("update", path, sheet_of([Mode("BT", "GFSK", "2402", 16, 1)]), "--adopt").status == 0
    assert cli("update", path, sheet_of([Mode("BT", "GFSK", "2402", 18, 1)]), "--adopt").status == 1
    assert any("no radiated power of 50.1 mW" in text for text in comments(path))


RESULTS = ["Mode", "MHz", "Power (dBm)", "Gain (dBi)", "Power density (mW/cm²)"]


def findings(cli, path):
    return [(one["cell"], one["expected"]) for one in json.loads(cli("check", path, "--json").out)["findings"]]


@pytest.mark.parametrize(("summary_dbm", "wrong"), [(18, []), (17, [("B2", pytest.approx(density(18)))])])
def test_a_summary_must_quote_the_mode_that_it_names(cli, summary_dbm, wrong):
    def shape(document, _):
        summary = ["802.11b", f"{density(summary_dbm):.4f}", "Pass"]
        table(document, [["Worst-case mode", "Power density (mW/cm²)", "Verdict"], summary])
        rows = [
            [mode, "2412", str(dbm), "2", f"{density(dbm + 2):.4f}"] for mode, dbm in (("802.11b", 16), ("802.11g", 15))
        ]
        table(document, [RESULTS, *rows])

    assert findings(cli, typed(shape, OLD)) == wrong


def test_a_gain_in_a_sentence_that_gives_it_as_a_ratio_too(cli):
    def shape(document, _):
        document.add_paragraph("Antenna gain: 3.00 dBi, or 2.00 in linear scale.")
        table(document, [["Mode", "MHz", "Power (dBm)", RESULTS[-1]], ["GFSK", "2402", "20", "0.0450"]])

    assert findings(cli, typed(shape, OLD)) == [("D2", pytest.approx(density(23)))]


def test_terms_under_the_heading_collocated_transmitter_are_brought_up_to_date(cli):
    def shape(document, _):
        rows = [["802.11b", "2412", "20", "3", f"{density(23):.4f}"], ["GFSK", "2402", "10", "2", f"{density(12):.4f}"]]
        table(document, [RESULTS, *rows])
        terms = [
            ["WLAN", f"{density(23):.4f}"],
            ["BT", f"{density(12):.4f}"],
            ["Sum", f"{density(23) + density(12):.4f}"],
        ]
        table(document, [["Collocated transmitter", "Ratio"], *terms])
        document.add_paragraph(f"The highest density relative to its limit is {density(23):.4f} mW/cm².")

    path = typed(shape, OLD)
    cli(
        "update", path, sheet_of([Mode("WLAN", "802.11b", "2412", 25, 3), Mode("BT", "GFSK", "2402", 10, 2)]), "--adopt"
    )
    assert accepted(path).count(f"{density(28):.4f}") == 3
    assert f"{density(28) + density(12):.4f}" in accepted(path)
