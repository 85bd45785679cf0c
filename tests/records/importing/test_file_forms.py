"""One table, saved in every way that people save it."""

import datetime as dt
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from aafms.errors import AafmsWarning, InputError
from aafms.records.importing.plain_tables import read_figures

PLAIN = "date,station,index\n2017-06-24,Île Nord,1250.5\n2017-06-25,Île Nord,0\n"
RIGHT = "06-24 Île Nord 1250.5|06-25 Île Nord 0"


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        PLAIN.encode("utf-32"),
        PLAIN.encode().replace(b"\xc3\x8e", b"\xce", 1),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.rstrip().encode(),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace(",", "|").encode(),
        PLAIN.replace(",", " , "),
        "sep=;\n" + PLAIN.replace(",", ";"),
        PLAIN.replace(",", ";").replace("1250.5", "1.250,5"),
        PLAIN.replace(",", ";").replace("1250.5", "1\xa0250,5"),
        PLAIN.replace("1250.5", '"1,250.5"'),
        PLAIN.replace("1250.5", "1.2505E+3"),
        PLAIN.replace("1250.5", "\uff11250.5*"),
        PLAIN.replace("1250.5", "1250.5\xb2"),
        PLAIN.replace("Î", "I\u0302", 1),
        PLAIN.replace(" N", "\xa0N", 1),
        PLAIN.replace("Nord,0", "NORD.,0"),
        PLAIN.replace("Nord", "Nord\0", 1),
        PLAIN.replace("\n", ",\n") + ",,,\n   \n",
        f"```csv\n{PLAIN}```",
        f"Test fishery, 2017\nYear:,2017\nDate:,2017-08-01\n\n{PLAIN}",
        PLAIN.replace("index\n", "index\n(yyyy-mm-dd),,(points)\n"),
        PLAIN.replace("date,station,index", " DATE ,Station No.,Daily CPUE (fish/100 fm-hr)"),
        PLAIN + "date,station,index\nTotal,,1250.5\na Preliminary, subject to change.\n",
        PLAIN + ",Week 1 total,1250.5\n2017-06-25,Mean,0\n2017-06-26,Île Nord,\u2014\n",
    ],
)
def test_text_forms_read_alike(read, content):
    assert read(content) == RIGHT


def test_a_code_page_is_read_with_a_warning(read):
    with pytest.warns(AafmsWarning, match="Windows-1252.*Île"):
        assert read(PLAIN.encode("cp1252")) == RIGHT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (PLAIN.replace("Île", "Остров").encode("cp1251"), "Save it as UTF-8"),
        (PLAIN.replace("Île", "ゲイスコ").encode("cp932"), "Save it as UTF-8"),
        (b"%PDF-1.4", "not a table"),
        (b"<html><table><tr><td>1", "not a table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"PK\x03\x04 cut short", "cannot be opened as a workbook"),
        (b"\xd0\xcf\x11\xe0 cut short", "cannot be opened as a workbook"),
        (PLAIN.replace("1250", "1,250"), "row 2: there are more cells than headings"),
        (PLAIN.replace("Île", '"Île', 1), "row 2: a cell runs on"),
        (PLAIN.replace("1250.5", "about 12"), "row 2: cannot read 'about 12' under 'index'"),
        (PLAIN.replace("1250.5", "inf"), "row 2: cannot read 'inf'"),
        (PLAIN.replace("1250.5", "1e999"), "row 2: cannot read '1e999'"),
        (PLAIN.replace("1250.5", "#DIV/0!"), "row 2: cannot read '#DIV/0!'"),
        (PLAIN.replace("1250.5", "-4"), "row 2: the index cannot be -4"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_footnote_split_by_its_comma_is_not_a_figure(read):
    assert read("date,index|2017-06-24,3|Source: the agency, 2017") == "06-24 3"


def test_a_thousands_comma_that_shifts_into_a_blank_cell_is_refused(read):
    with pytest.raises(InputError, match="row 3: there are more cells"):
        read("date,catch,escapement|2017-06-24,5,|2017-06-25,1,234,", "counts")


@pytest.mark.parametrize(
    ("cells", "kind", "right"),
    [
        ("1,234;2,5", "index", "1.234 2.5"),
        ("1.234;2,5", "index", "1234 2.5"),
        ("1.234;2", "index", "1.234 2"),
        ("1,234;2.5", "index", "1234 2.5"),
        ("1,234;25", "counts", "1234 25"),
        ("1.234;1.234.567", "counts", "1234 1234567"),
        ("1'234;\u221233", "counts", "1234 -33"),
    ],
)
def test_other_figures_settle_the_decimal_mark(read, cells, kind, right):
    first, second = cells.split(";")
    rows = read(f"date;daily|2017-06-24;{first}|2017-06-25;{second}", kind)
    assert [row.split()[1] for row in rows.split("|")] == right.split()


@pytest.mark.parametrize(
    ("first", "second", "kind"),
    [("1,234", "2", "index"), ("1.234", "25", "counts"), ("1,234", "12,34", "counts")],
)
def test_a_doubtful_decimal_mark_needs_the_option(read, first, second, kind):
    text = f"date;daily|2017-06-24;{first}|2017-06-25;{second}"
    with pytest.raises(InputError, match=r"row 2: .* may be 1.*--decimal"):
        read(text, kind)
    comma, point = (read(text, kind, decimal=mark, units="fish") for mark in ("comma", "point"))
    assert comma != point


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


ROWS = [[], [None, "Date", "CPUE"], [None, dt.date(2017, 6, 24), 12.5], [None, 42911, 1.234]]
ROWS_RIGHT = "06-24 12.5|06-25 1.234"


def test_a_workbook_is_known_by_its_contents_and_its_table_found(read, tmp_path):
    path = workbook(tmp_path / "named.csv", Notes=[["Date", "checked by"]], Data=ROWS)
    assert read(path) == ROWS_RIGHT


def test_two_sheets_of_data_need_the_option(read, tmp_path):
    path = workbook(tmp_path / "book.xlsx", Chum=ROWS[:3], Coho=ROWS)
    with pytest.raises(InputError, match=r"'Chum', 'Coho'.*--sheet"):
        read(path)
    assert read(path, sheet="coho") == ROWS_RIGHT
    with pytest.raises(InputError, match="Did you mean 'Coho'"):
        read(path, sheet="Cohoe")


def test_a_formulas_error_is_not_passed_over(read, tmp_path):
    path = workbook(tmp_path / "book.xlsx", Data=[*ROWS, [None, 42912, "#DIV/0!"]])
    with pytest.warns(AafmsWarning, match="C5"):
        assert read(path) == ROWS_RIGHT


def test_xls(read):
    assert read(Path(__file__).with_name("old-excel.xls")) == ROWS_RIGHT


def test_ods(read, tmp_path):
    def cell(kind, attribute, text=""):
        return f'<table:table-cell office:value-type="{kind}" {attribute}>{text}</table:table-cell>'

    rows = [
        "".join(cell("string", "", f"<text:p>{text}</text:p>") for text in ("date", "index")),
        cell("date", 'office:date-value="2017-06-24"') + cell("float", 'office:value="12.5"'),
    ]
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "book.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f'<table:table table:name="Data">{table}</table:table>')
    assert read(tmp_path / "book.ods") == "06-24 12.5"


def test_a_data_frame_with_a_dated_index(read):
    frame = pd.DataFrame({"cpue": [12.5, 1.234, None]}, pd.date_range("2017-06-24", periods=3))
    assert read(frame) == ROWS_RIGHT


def test_any_other_table_of_figures(save):
    path = save("Cohorts|Brood Year;Stock;Smolts;SST|1960;A;1.200,5;7,5|1961;B;NA;8|Total;;1200;")
    table = read_figures(path, ["brood_year", "smolts"], text=["stock"], keep_others=True)
    assert table.loc[3].tolist() == [1960, "A", 1200.5, 7.5]
    assert table["smolts"].isna().tolist() == [False, True]
    with pytest.raises(InputError, match="row 2: there is no column 'jacks'"):
        read_figures(path, ["smolts", "jacks"])


WORDS = "date year month day index catch cumulative station district reported 2016 2017 Total x"
CELLS = ["", "", "0", "5", "1,234", "-3", "6/24", "2/29", "2017-06-24", "2017", "170", "NA", "Wood"]


@settings(max_examples=150, suppress_health_check=list(HealthCheck))
@given(
    st.lists(st.sampled_from([*WORDS.split(), "", "ccpue"]), min_size=1, max_size=4),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=3),
    st.sampled_from(["index", "counts", "seasons"]),
)
def test_no_table_causes_a_crash(read, header, rows, kind):
    try:
        result = read("|".join(";".join(row) for row in [header, *rows]), kind, year=2017)
    except InputError as error:
        result = str(error)
    assert "nan" not in result
