"""What makes a page look like a good lab's."""

from pathlib import Path

from tests.support import HEAD, SAMPLES, TWO_RADIOS, W, body_of, built, word_rows


def test_a_column_has_one_number_of_decimals():
    rows = word_rows(built(f"{HEAD}\nb,2412,24.0,2\ng,2412,25.51,2.5"))
    assert [[row[2], row[4]] for row in rows if row[0] in ("b", "g")] == [["24.00", "2.0"], ["25.51", "2.5"]]


def test_a_repeated_radio_is_merged():
    assert body_of(built(TWO_RADIOS)).find(f".//{W}vMerge") is not None


def test_the_tables_of_a_section_share_a_font_size():
    styles = {
        style.get(W + "val") for style in body_of(built(SAMPLES / "router.xlsx")).iterfind(f".//{W}tc//{W}pStyle")
    }
    assert len(styles) == 1


def test_no_line_breaks_inside_a_distance_or_a_citation():
    text = "".join(node.text for node in body_of(built(TWO_RADIOS)).iterfind(f"{W}p//{W}t"))
    assert "20\xa0cm" in text
    assert "47\xa0CFR" in text
    assert "20 cm" not in text


def test_a_column_is_added_dropped_and_renamed_in_a_copy_of_standard_alone(cli):
    cli("layouts", "standard", "-o", "my.j2")
    text = Path("my.j2").read_text("utf-8").replace('col("Distance (cm)", "distance_cm")', 'col("Margin", "margin_db")')
    Path("my.j2").write_text(text.replace('col("Result",', 'col("Verdict",'), "utf-8")
    [headings] = [row for row in word_rows(built(TWO_RADIOS, layout="my.j2")) if row[0] == "Radio"]
    assert headings[-5:] == ["Margin", "Power Density (mW/cm²)", "Limit (mW/cm²)", "Ratio", "Verdict"]
