import datetime
import io
import random
import zipfile

import pytest
import xlsxwriter
import xlwt

import thermoq
from thermoq.studies.study_file import read_study

ROWS = [["Rig 2"], [], ["run", "flux [kW/m2]"], ["A", 1.125], ["B", 300], ["C", None], ["D", "2,5"], ["Total", 303.625]]
ODS = "application/vnd.oasis.opendocument.spreadsheet"


@thermoq.model(inputs={"flux": "W/m^2", "share": "", "wait": "s"}, outputs={"y": ""})
def panel(flux=0.0, share=0.0, wait=0.0):
    return share


def cells_of(rows):
    return [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None]


def xlsx(sheets, number_format=None):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        style = number_format and book.add_format({"num_format": number_format})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cell in cells_of(rows):
                sheet.write(*cell, style)
    return file.getvalue()


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for cell in cells_of(rows):
            sheet.write(*cell)
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(sheets, repeated=""):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        number = "" if value is None else f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {number} {repeated and f'table:number-columns-repeated={repeated}'}/>"

    start = f"<table:table-row {repeated and f'table:number-rows-repeated={repeated}'}>"
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"{start}{''.join(map(cell, row or [None]))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", ODS)
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:document-content>{tables}</office:document-content>")
    return file.getvalue()


def read(write, content, name="flux", **more):
    entry = {"data": str(write("book", content)), **more}
    study = read_study({"model": panel, "uncertain": {name: entry}}).studies[0]
    return study.uncertain[name].distribution.values.tolist(), " ".join(study.notes)


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_workbook_reads_as_its_text_would_with_the_sheets_row_numbers(write, save):
    values, notes = read(write, save({"Empty": [], "Tests": [[], *ROWS]}))
    assert values == [1125, 2500, 300_000]
    assert "4 rows read, under the header at line 4. Left out: totals or averages (line 9)" in notes
    assert "no value at line 7" in notes


def test_of_several_sheets_one_must_be_named(write):
    content = xlsx({"May": ROWS, "June": [["flux [W/m2]"], [1], [2]]})
    assert read(write, content, sheet="june")[0] == [1, 2]
    with pytest.raises(thermoq.InputError, match='has the sheets "May", "June"'):
        read(write, content)
    with pytest.raises(thermoq.InputError, match='no sheet "July"'):
        read(write, content, sheet="July")
    with pytest.raises(thermoq.InputError, match="has no sheets"):
        read(write, "flux [W/m2]\n1\n2\n", sheet="July")


def test_cells_formatted_as_times_and_percentages_are_not_misread(write):
    times = [["wait"], [datetime.timedelta(minutes=90)], [datetime.timedelta(hours=30)]]
    assert read(write, xlsx({"A": times}, "[h]:mm:ss"), "wait")[0] == [5400, 108_000]
    shares = {"A": [["share [%]"], [0.25], [0.5]]}
    assert read(write, xlsx(shares), "share")[0] == [0.0025, 0.005]
    with pytest.raises(thermoq.InputError, match=r"0\.5 % or, formatted as a percentage, 50 %"):
        read(write, xlsx(shares, "0%"), "share")


def test_a_small_workbook_that_claims_a_vast_sheet_is_refused(write):
    with xlsxwriter.Workbook(corners := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "flux [W/m2]")
        sheet.write("XFD1048576", 1)
    archive = zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/sharedStrings.xml", "w") as part:
        for _ in range(257):
            part.write(bytes(1 << 20))
    for content in (corners.getvalue(), packed.getvalue(), ods({"A": [[1]]}, repeated='"16000"')):
        with pytest.raises(thermoq.InputError, match=r"limit|cannot be read"):
            read(write, content)


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_damaged_workbook_gives_values_or_a_message(write, save):
    content, rng = save({"Tests": ROWS}), random.Random(0)
    with pytest.raises(thermoq.InputError, match="Save"):
        read(write, content[:700])
    for _ in range(2):
        damaged = bytearray(content)
        for place in rng.sample(range(8, len(content)), 12):
            damaged[place] = rng.randrange(256)
        try:
            assert len(read(write, bytes(damaged))[0]) >= 2
        except thermoq.InputError as error:
            assert "book" in str(error)
