"""Each job of the page, in a browser."""

import os
import re
import zipfile
from pathlib import Path

import docx
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.revise.handmade import OLD, retuned, sheet_of, tune_up, typed
from tests.support import HEAD, SAMPLES, TWO_RADIOS, built, density, edit_word, revised, sheet, word_text, workbook

DOUBTFUL = f"{HEAD}\n802.11b,2412-2462,28,8\n\nIn turbo mode add 3 dB"


def settle(page):
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")


def drop(page, *paths):
    page.locator("input[type=file]").first.set_input_files(list(paths))
    settle(page)


def fetched(page, text=r"Download.*Word"):
    with page.expect_download() as download:
        page.get_by_role("link", name=re.compile(text)).click()
    download.value.save_as(path := Path("downloads", download.value.suggested_filename))
    return path


def looks_right(page, name):
    """No serious axe finding, and no sideways scrolling. Set SCREENSHOTS to a folder to see each state."""
    found = Axe().run(page).response["violations"]
    assert [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert "mpe-report-" not in page.locator("main").inner_text()
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)


def test_the_empty_page_offers_a_sample_and_the_starter(page, cli):
    looks_right(page, "empty")
    assert cli("calc", fetched(page, "starter")).status == 0
    page.get_by_role("button", name="Try a sample").click()
    expect(page.get_by_role("status")).to_contain_text("Complies")
    looks_right(page, "sample")


def test_a_sheet_gives_the_verdict_the_charts_the_preview_and_the_commands_report(page, cli):
    drop(page, path := sheet(TWO_RADIOS))
    expect(page.get_by_role("status")).to_contain_text(
        re.compile(rf"Complies.*{density(27) + density(8):.4f}.*20.0 cm", re.S)
    )
    expect(page.locator("svg[role=img]")).to_have_count(2)
    expect(page.locator("#preview math mfrac").first).to_be_attached()
    expect(page.locator("td[title='D2: Input']")).to_have_text("20")
    cli("build", path)
    assert fetched(page).read_bytes() == Path("reports/device.docx").read_bytes()
    assert fetched(page, "Markdown").read_bytes() == Path("reports/device.md").read_bytes()
    assert cli("calc", fetched(page, "Workbook")).status == 0
    if page.get_by_role("link", name="PDF").count():
        assert fetched(page, "PDF").read_bytes().startswith(b"%PDF")


def test_a_question_is_answered_by_keyboard_and_can_be_asked_again(page):
    drop(page, sheet(DOUBTFUL))
    expect(page.get_by_role("status")).to_contain_text("Unconfirmed")
    expect(page.locator("td.question")).to_contain_text("Does that raise the power?")
    looks_right(page, "question")
    page.get_by_role("button", name=f"Yes, add it worst ratio {density(39):.4f}").press("Enter")
    expect(page.get_by_role("status")).to_contain_text("Exceeds")
    looks_right(page, "exceeds")
    page.get_by_role("button", name="Ask again").click()
    expect(page.get_by_role("status")).to_contain_text("Unconfirmed")


@pytest.mark.parametrize("above", ["", "Layout: module\nDistance: 30 cm\n"])
def test_the_preview_follows_the_settings_and_their_file_gives_the_same_report(page, cli, above):
    letterhead = docx.Document()
    letterhead.sections[0].header.paragraphs[0].text = "Example Lab"
    letterhead.save("lab.docx")
    drop(page, sheet(above + DOUBTFUL))
    page.get_by_role("button", name="No, leave it aside").click()
    settle(page)
    page.get_by_label("Layout").select_option("tune-up")
    page.get_by_label("Distance", exact=True).fill("25 cm")
    page.get_by_label("FCC ID").fill('A"B-1')
    page.get_by_label("ISED Canada", exact=True).check()
    settle(page)
    page.locator("#letterhead").set_input_files("lab.docx")
    for text in ("Example Lab", 'A"B-1', f"{density(36, 25):.4f}", "(numeric)", "RSS-102"):
        expect(page.locator("#preview")).to_contain_text(text)
    report = fetched(page)
    fetched(page, "mpe-report.toml").rename("mpe-report.toml")
    cli("build", "device.csv")
    assert word_text("reports/device.docx") == word_text(report)


def test_an_error_sits_on_its_cell_and_a_column_is_corrected_from_the_list(page):
    drop(page, sheet(f"{HEAD}\nb,2412,TBD,3\ng,2412,20,3"))
    expect(page.locator("td.error")).to_contain_text("is not a number")
    expect(page.get_by_role("link", name=re.compile("Download"))).to_have_count(0)
    looks_right(page, "error")
    drop(page, sheet("Mode,Frequency (MHz),Level,Gain (dBi)\nb,2412,20,3", "other.csv"))
    page.get_by_label(re.compile("column at C1")).select_option(label="Power (dBm)")
    expect(page.get_by_role("status")).to_contain_text(f"{density(23):.4f}")


def test_a_mend_is_one_click(page):
    drop(page, sheet(f"{HEAD},Tune-up Power (mW)\nb,2412,20,3,200"))
    expect(page.locator("td.error")).to_have_count(2)
    looks_right(page, "mend")
    page.get_by_role("button", name="Ignore “Tune-up Power (dBm)”").click()
    expect(page.get_by_role("status")).to_contain_text(f"{density(26.0103):.4f}")


def test_a_revised_sheet_shows_what_moved_and_another_device_starts_afresh(page):
    drop(page, SAMPLES / "router.xlsx")
    page.get_by_label("Distance", exact=True).fill("30 cm")
    page.keyboard.press("Enter")
    settle(page)
    drop(page, SAMPLES / "router-retuned.xlsx")
    expect(page.get_by_role("region", name="What moved").locator("tbody tr")).to_have_count(5)
    looks_right(page, "revised")
    assert "Change Note" in word_text(fetched(page, "change note"))
    drop(page, sheet(f"{HEAD}\nLoRa,2412,20,3"))
    expect(page.get_by_role("status")).to_contain_text(f"{density(23):.4f}")


def test_a_report_is_checked_and_with_its_sheet_updated(page):
    edit_word(path := typed(tune_up, OLD), "0629", "0329")
    drop(page, path)
    expect(page.get_by_role("status")).to_contain_text("1 finding")
    looks_right(page, "checked")
    drop(page, sheet_of(retuned(a=33)))
    expect(page.get_by_role("region", name="Changes to")).to_contain_text("may no longer hold")
    looks_right(page, "updated")
    assert f"{density(38):.4f}" in revised(fetched(page), "ins")


def test_a_built_report_that_was_edited_is_replaced_only_on_request(page):
    edit_word(path := built(TWO_RADIOS), "Applicable", "Relevant")
    drop(page, path, sheet(TWO_RADIOS.replace(",22,", ",21,")))
    page.get_by_role("button", name="Replace my edits").click()
    expect(page.get_by_role("region", name="Changes to")).to_contain_text(f"{density(26):.4f}")


def test_several_sheets_give_a_summary_and_a_zip(page):
    drop(page, sheet(TWO_RADIOS, "a.csv"), sheet(DOUBTFUL, "b.csv"), sheet("nothing", "c.csv"), SAMPLES / "router.xlsx")
    expect(page.get_by_role("status")).to_contain_text("Complies: 2, Unconfirmed: 1, Not read: 1")
    looks_right(page, "several")
    names = zipfile.ZipFile(fetched(page)).namelist()
    assert sorted(names) == ["a.docx", "a.md", "b.docx", "b.md", "router.docx", "router.md", "summary.xlsx"]
    page.get_by_role("button", name="Open b.csv").click()
    expect(page.get_by_role("heading", name="Questions", exact=True)).to_be_visible()


@pytest.mark.parametrize("event", ["paste", "drop"])
def test_pasted_cells_and_a_dragged_file_are_sheets(page, event):
    script = """([event, text]) => {
        const data = new DataTransfer();
        event === "paste" ? data.setData("text/plain", text) : data.items.add(new File([text], "a.txt"));
        const Kind = event === "paste" ? ClipboardEvent : DragEvent;
        document.body.dispatchEvent(new Kind(event, {clipboardData: data, dataTransfer: data, bubbles: true}));
    }"""
    page.evaluate(script, [event, f"{HEAD}\r\nb,2412,20,3\r\n".replace(",", "\t")])
    expect(page.get_by_role("status")).to_contain_text(f"{density(23):.4f}")


@pytest.mark.parametrize(
    ("name", "data"), [("a.xlsx", b""), ("a.pdf", b"%PDF-1.7"), ("a.docx", b"PK\x03\x04cut"), ("a.xlsx", b"text")]
)
def test_a_bad_file_gets_the_commands_message(page, cli, name, data):
    (path := Path(name)).write_bytes(data)
    drop(page, path)
    expect(page.get_by_role("region", name="To mend")).to_contain_text(
        cli("calc", path).err.removeprefix("error: ").strip()
    )
    looks_right(page, "bad-file")


def test_a_long_sheet_is_shown_in_part(page):
    drop(page, sheet("\n".join([HEAD, *(f"M{n},2412,20,3" for n in range(3000))])))
    expect(page.get_by_text("2,901 more rows")).to_be_visible()
    assert page.locator("tr").count() < 400


def test_sheet_text_stays_text(page):
    label = '<img src=x onerror="alert(1)">{{7*7}}'
    drop(page, workbook({"<b>x": [["Radio", *HEAD.split(",")], [label, label, 2412, 20, 3], ["B", "b", 2412, 20, 3]]}))
    expect(page.locator("#preview")).to_contain_text(label)
    expect(page.locator("img")).to_have_count(0)


def test_two_tabs_do_not_mix_their_devices(page):
    drop(page, sheet(f"{HEAD}\nb,2412,20,3"))
    other = page.context.new_page()
    other.goto(page.url)
    drop(other, sheet(f"{HEAD}\nb,2412,25,3", "second.csv"))
    assert f"{density(23):.4f}" in word_text(fetched(page))
    assert f"{density(28):.4f}" in word_text(fetched(other))


def test_a_stopped_server_is_said_so_and_has_kept_nothing(page, serving):
    (folder := Path("temporary").resolve()).mkdir()
    with serving(folder) as (address, process):
        page.goto(address)
        drop(page, sheet(TWO_RADIOS))
        process.kill()
    expect(page.get_by_role("alert")).to_contain_text("has stopped")
    looks_right(page, "stopped")
    assert list(folder.iterdir()) == []
