"""A row reads the same whether the pattern lifts it or the XML parser gets it."""

from hypothesis import given
from hypothesis import strategies as st

from mpe_report.sheets.formats.xlsx_cells import CellReader
from mpe_report.sheets.formats.xlsx_rows import read_sheet
from mpe_report.sheets.grid import Grid

SPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
STRINGS = f"<sst {SPACE}><si><t>11b</t></si><si><r><t>20</t></r><r><rPr><strike/></rPr><t>7</t></r></si></sst>"
STYLES = (
    f"<styleSheet {SPACE}><fonts><font/><font><strike/></font></fonts><cellXfs><xf/>"
    '<xf numFmtId="9"/><xf numFmtId="14"/><xf fontId="1"/></cellXfs></styleSheet>'
)
CONTENTS = [
    "><v>2412</v>",
    ' t="n"><v>0.5</v>',
    ' t="s"><v>0</v>',
    ' t="s"><v>1</v>',
    ' t="inlineStr"><is><t> a  b_x000A_c > d</t></is>',
    ' t="inlineStr"><is><t>R&amp;D 天线</t></is>',
    ' t="e"><v>#REF!</v>',
    "><f>A1</f>",
    ">",
]
ROW_ATTRIBUTES = ["", ' spans="1:4"', ' hidden="1"', ' hidden="0"', ' ht="0"', ' ht="15.5" customHeight="1"']


def read(rows, before=""):
    grid = Grid("a.xlsx")
    reader = CellReader(STRINGS.encode(), STYLES.encode(), from_1904=False, uncalculated=False)
    read_sheet(grid, f"<worksheet {SPACE}>{before}<sheetData>{rows}</sheetData></worksheet>".encode(), reader)
    return grid


def seen(grid):
    cells = [(row, [(type(cell), cell) for cell in cells]) for row, cells in grid.rows.items()]
    return cells, grid.struck, grid.hidden_rows


cells = st.dictionaries(
    st.sampled_from("ABCE"),
    st.tuples(st.sampled_from(["", *(f' s="{n}"' for n in range(4))]), st.sampled_from(CONTENTS)),
)


@given(st.lists(st.tuples(st.sampled_from(ROW_ATTRIBUTES), cells), max_size=4))
def test_both_ways_give_the_same_grid(rows):
    xml = ""
    for number, (attributes, row) in enumerate(rows, 1):
        inside = "".join(f'<c r="{letter}{number}"{style}{content}</c>' for letter, (style, content) in row.items())
        xml += f'<row r="{number}"{attributes}>{inside}</row>'
    assert seen(read(xml)) == seen(read(xml, before="<!-- leaves every row to the parser -->"))


def test_bare_values_keep_their_format_and_their_place():
    grid = read(
        '<row r="3"><c r="A3" t="s"><v>0</v></c><c r="C3" s="1"><v>0.5</v></c><c r="D3" s="3"><v>7</v></c></row>'
    )
    assert grid.rows == {2: ["11b", "", "50%", "7"]}
    assert grid.struck == {(2, 3)}


def test_a_row_in_a_comment_is_no_row():
    assert read('<!-- <row r="1"><c r="A1"><v>1</v></c></row> -->').rows == {}


def test_a_row_without_a_number_follows_the_one_before():
    assert read('<row r="5"><c r="A5"><v>1</v></c></row><row><c><v>2</v></c></row>').rows == {4: ["1"], 5: ["2"]}
