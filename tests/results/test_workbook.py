"""The workbook, read back by calamine and by LibreOffice."""

import csv
import io
import shutil
import subprocess
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from tests.results import samples
from thermoq.results.files import render
from thermoq.results.report.rendering import workbook as writing
from thermoq.results.report.rendering.sheets import Sheet, safe_name

TEXTS = ["=1+1", "+2", "@SUM(A1)", "{=A1}", "007", "1e3", "TRUE", "mailto:a", "<r>a & b</r>", "_x0041_", "µ °C Ж"]


def read(content: bytes) -> dict[str, list[list]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.mark.parametrize("result", [samples.everything(), samples.comparison()], ids=["one model", "comparison"])
def test_each_table_has_a_sheet_with_the_same_cells_of_the_same_types(result):
    book, tables = read(render(result)["results.xlsx"]), result.tables()
    listed = {file.removesuffix(".csv"): book[sheet] for sheet, file, *_ in book["contents"][1:]}
    assert list(listed) == list(tables)
    for name, frame in tables.items():
        header, *rows = listed[name]
        assert header == list(frame.columns)
        expected = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
        assert rows == [[pytest.approx(x, rel=1e-15) if isinstance(x, float) else x for x in row] for row in expected]


def test_text_stays_text_whatever_it_looks_like():
    content = writing.workbook("=A1", [Sheet("texts", ["=B1"], [[text] for text in TEXTS])])
    assert read(content)["texts"] == [[text] for text in ["=B1", *TEXTS]]
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        assert not any(b"<f" in parts.read(name) for name in parts.namelist() if "worksheets/" in name)


def test_sheet_names_are_ones_that_excel_accepts():
    names = ["History", "Contents", "x" * 40 + "a", "X" * 40 + "b", "𝐀" * 20, safe_name("'a[1]:*?/\\'")]
    found = list(read(writing.workbook("", [Sheet(name, ["a"], [[1]]) for name in names])))
    assert len({name.casefold() for name in found} - {"history"}) == len(names) + 1
    assert all(0 < len(name.encode("utf-16-le")) <= 62 and not set(name) & set("[]:*?/\\'") for name in found)


def test_a_table_too_long_for_one_sheet_goes_on_in_the_next(monkeypatch):
    monkeypatch.setattr(writing, "MOST_ROWS", 3)
    book = read(writing.workbook("", [Sheet("sweep", ["x"], [[n] for n in range(5)])]))
    assert [book[name] for name in ("sweep", "sweep (2)", "sweep (3)")] == [
        [["x"], [0], [1]],
        [["x"], [2], [3]],
        [["x"], [4]],
    ]


def test_a_run_leaves_a_very_large_table_to_its_csv_file_and_says_so(monkeypatch):
    monkeypatch.setattr(writing, "MOST_CELLS_IN_A_RUN", 15)
    result = samples.result(sweep=samples.sweep([0.01, 0.02], [1.0, 3.0]))
    assert ["Its 4 rows are in sweep.csv."] in read(render(result, quick=True)["results.xlsx"])["sweep"]
    assert len(read(render(result)["results.xlsx"])["sweep"]) == 5


def test_libreoffice_opens_it_and_finds_numbers_and_text(tmp_path):
    office = shutil.which("soffice") or shutil.which("libreoffice")
    if office is None:
        pytest.skip("the workbook was not opened in LibreOffice: soffice is not on PATH")
    case = samples.case(outputs={"nitrogen": 4123.5, "wall": 244.15} | dict.fromkeys(TEXTS, 1.0))
    result = samples.result(case=case, optimize=samples.optimum())
    (tmp_path / "results.xlsx").write_bytes(render(result)["results.xlsx"])
    # Every sheet as UTF-8, with quotes round text and only round text.
    as_csv = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,true,true,false,false,false,-1"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", as_csv, "results.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    assert len(list(tmp_path.glob("results-*.csv"))) == len(result.tables()) + 1
    with (tmp_path / "results-outputs.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file, quoting=csv.QUOTE_NONNUMERIC)
    assert [row[:2] for row in rows] == [["nitrogen", 4.1235], ["wall", -29.0], *([text, 1.0] for text in TEXTS)]
