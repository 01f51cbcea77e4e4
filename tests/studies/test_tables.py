import csv
import io
import math
import re
from typing import Literal

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import thermoq
from thermoq.models.declaration import Input
from thermoq.studies.reading.document import Document
from thermoq.studies.reading.table import read_table

COLUMNS = {"air": Input("K", shown="°C"), "flux": Input("W/m^2"), "load": Input("", choices=("min", "normal", "max"))}
HEADER = "air [°C],flux [W/m2]"
NAN = math.nan


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """A file's columns as it gives them, in °C and W/m², with each row's line and the notes."""
    folder = tmp_path_factory.mktemp("tables")

    def read(content, names=("air", "flux")):
        (folder / "d.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        document = Document("study", folder, {})
        table = read_table("d.csv", COLUMNS, document)
        columns = [COLUMNS[n].scale.from_si(table.column(table.find(n), COLUMNS[n], blanks=True)) for n in names]
        return np.transpose(columns), [line for line, _ in table.rows], " ".join(document.notes)

    return read


@pytest.mark.parametrize(
    ("content", "lines", "noted"),
    [
        (f'{HEADER},note\n1,10,"\n2,20,fine\n3,30,"\n', [2, 3, 4], "3 rows read"),
        (f'by,{HEADER},note\nAB,1,10,ok\n",2,20,"\n",3,30,ok\n', [2, 3, 4], "3 rows read"),
        (f'by,shift,{HEADER}\nAB,day,1,10\n",",2,20\nCD,"2 inch,3,30\n', [2, 3, 4], "3 rows read"),
        (f'{HEADER},note\n1,10,"two\nlines, ""quoted"""\n2,20,\n3,30,a comma, unquoted\n', [2, 4, 5], "3 rows read"),
        (f'site,{HEADER}\n"north\nroof",1,10\nyard,2,20\ngate,3,30\n', [2, 4, 5], "3 rows read"),
        (f"{HEADER}\n-,-\n1,10\n2,20\n3,30\n", [3, 4, 5], "more of the header (line 2)"),
        ('"air\n[°C]","flux\n[W/m2]"\n1,10\n2,20\n3,30\n', [4, 5, 6], "3 rows read"),
        (f"run,{HEADER}\n#1,1,10\n#2 again,2,20\n# pump off\n# 3,3,30\n", [2, 3, 5], "comments (line 4)"),
        (f"run,{HEADER}\n1,1,10\n#2,9,90\n3,2,20\n4,3,30\n", [2, 4, 5], "comments (line 3)"),
        (f"# air, measured at 2 m\n# {HEADER}\n1,10\n# 9,90\n2,20\n3,30\n", [3, 5, 6], "comments (line 4)"),
        (f"day,{HEADER}\nMon,1,10\nTue,2,20\nWed,3,30\nMin,1,10\nMean,2,20\nTOTAL:,6,60\n", [2, 3, 4], "lines 5, 6, 7"),
        (f"day,{HEADER}\n1.3.24,1,10\n1.3.24,2,20\nMarch total,3,30\n1.4.24,3,30\n", [2, 3, 5], "averages (line 4)"),
        (f"день,{HEADER}\nпн,1,10\nвт,2,20\nср,3,30\nИтого,6,60\n", [2, 3, 4], "averages (line 5)"),
        (f"day,{HEADER}\nMon,1,10\nTue,2,20\nWed,3,30\n,6,60\n", [2, 3, 4], "averages (line 5)"),
        (f"{HEADER}\n1,10\n2,20\n3,30\n2,20,average\n", [2, 3, 4], "averages (line 5)"),
        (f"case,{HEADER}\nmin,1,10\nnormal,2,20\nmax,3,30\n", [2, 3, 4], "may be a total or a note: lines 2, 4"),
        (f"rig,{HEADER}\n#A,1,10\n#B,2,20\n# pump off\n#spare,3,30\n", [2, 3, 5], "comments (line 4)"),
        (f"rig,{HEADER}\nA,1,10\nB,2,20\nC,3,30\nOverall,2,20\n", [2, 3, 4], "averages (line 5)"),
        (f"load,{HEADER}\nmin,1,10\nnormal,2,20\nmax,3,30\n", [2, 3, 4], "3 rows read"),
        (f"{HEADER},kind\n1,10,Avg\n2,20,Avg\n3,30,Avg\n", [2, 3, 4], "3 rows read"),
        (f"at,{HEADER}\n8:00,1,10\nsensor moved\n9:00,2,20\n9:30,3,30\nRecords,3\n", [2, 4, 5], "notes (lines 3, 6)"),
        (
            "t,air,flux\nSerial,8812,8813\n,Avg,Max\nUnits,Deg C,W/m^2\n0,1,10\n1,2,20\n2,3,30",
            [5, 6, 7],
            "lines 2, 3, 4",
        ),
        ("air,flux\n°C,W/m2\n1,10\nair,flux\n°C,W/m2\n2,20\n3,30\n", [3, 6, 7], "header again (lines 4, 5)"),
        ('"air, °C (S/N: 5, probe: 6)",flux (avg) [W/m²] (roof)\n1,10\n2,20\n3,30\n', [2, 3, 4], "3 rows read"),
        ("air_degC;Flux / W/m2\n1;10\n2;20\n3;30\n", [2, 3, 4], "3 rows read"),
        ("# air [°C]   flux [W/m2]\n  1.0  10\n  2.0  20\n  3.0  30\n", [2, 3, 4], "3 rows read"),
        ("air,20\nflux,500\n" + "setting,1\n" * 300 + f"{HEADER}\n1,10\n2,20\n3,30\n", [304, 305, 306], "at line 303"),
    ],
)
def test_the_rows_of_data_are_told_from_the_rest(read, content, lines, noted):
    values, found, notes = read(content)
    assert (values, found) == (pytest.approx(np.array([[1, 10], [2, 20], [3, 30]])), lines)
    assert noted in notes


@pytest.mark.parametrize(
    ("content", "fluxes", "noted"),
    [
        ('1,"1,020"\n2,"1,250.5"\n', [1020, 1250.5], ""),
        ('1.5,"1,020"\n2,300\n', [1020, 300], "1,020 is read as 1020"),
        ("1,5;1.020\n2;300\n", [1020, 300], "1.020 is read as 1020"),
        ("1;1.020\n2;1.250,5\n", [1020, 1250.5], ""),
        ("1;1,020\n2;0,5\n", [1.02, 0.5], ""),
        ("1\t1.125\n2\t2.250\n", [1.125, 2.25], "1.125 is read as 1.125"),
        ("1,５．５\n2,－３\n", [5.5, -3], ""),
        ("1,1.020\n2,300\n", [1.02, 300], ""),
        ("1,5\n2,---\n3,#NV\n4,#Н/Д\n5,#DIV/0!\n", [5, NAN, NAN, NAN, NAN], "no value at lines 3, 4, 5, 6"),
        ("1,-999\n2,1200\n3,9999.9\n4,9.9E+37\n", [NAN, 1200, NAN, NAN], 'taking "-999", "9999.9", "9.9E+37" as a gap'),
        ("1,9999\n2,8000\n3,12000\n", [9999, 8000, 12000], ""),
        ("1,20\n2,-127\n3,24\n4,31\n5,22\n", [20, -127, 24, 31, 22], "-127 at line 3 is read as a measurement"),
        ("1,20\n2,327.67\n3,24\n", [20, NAN, 24], 'taking "327.67" as a gap'),
        ("1,9999\n2,8000\n", [9999, 8000], "9999 at line 2 is read as a measurement"),
    ],
)
def test_a_number_is_read_as_its_column_implies(read, content, fluxes, noted):
    delimiter = next(sign for sign in ";\t," if sign in content)
    values, _, notes = read(f"{HEADER.replace(',', delimiter)}\n{content}")
    assert values[:, 1] == pytest.approx(fluxes, nan_ok=True)
    assert noted in notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("air [°C]\tflux [W/m2]\n5\t1.020\n3\t300\n", "d.csv:2 flux .* 1.020 or 1020"),
        ("air [°C];flux [W/m2]\n5;1,020\n3;300\n", "d.csv:2 flux .* 1.020 or 1020"),
        (f"{HEADER}\n5,1\n-300,2\n", "d.csv:3 air .* below absolute zero"),
        (f'{HEADER},note\n1,10,"a\n2,20,b"\n3,30,c\n', "d.csv:2 opens a quote that ends at line 3"),
        (f'size,{HEADER}\n"2 inch,1,10\n3",2,20\n', "d.csv:2 opens a quote that ends at line 3"),
        (f'{HEADER}\n1,10\n",20\n', "d.csv:3 air"),
        (f"{HEADER}\n1,10\nair [°F],flux [W/m2]\n50,20\n", "d.csv:3 starts another table"),
        ("air,flux\n°C,W/m2\n1,10\nair,flux\n°F,W/m2\n50,20\n", "d.csv:5 starts another table"),
        (f"{HEADER}\n°F,W/m2\n1,10\n2,20\n", "d.csv:2 gives °F"),
        ("air [°C],flux [W/m2] x1000\n1,10\n2,20\n", "column flux has a unit"),
        ("air [°C] flux [W/m2]\n1 10\n 20\n3 30\n", "d.csv:3 has not one cell for each heading"),
    ],
)
def test_a_table_that_may_be_read_two_ways_is_refused_with_its_line(read, content, message):
    with pytest.raises(thermoq.InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("rows", "doubted"),
    [
        ("A,1,10\nB,2,20\nC,6,60\nAll,3,30\n", "line 5"),
        ("8:00,1,10\n9:00,2,20\n,3,30\n10:00,4,45\n11:00,5,50\n", "line 4"),
        ("8:00,1,10\n,2,20\n,3,30\n9:00,4,45\n,5,50\n", None),
        ("A,1,10\nB,1,10\nC,1,10\nD,1,10\n", None),
        ("A,1,1\nB,2,10\nC,3,100\nD,4,1e3\nE,5,1e4\n", None),
    ],
)
def test_only_a_row_that_may_be_no_measurement_gets_a_note(read, rows, doubted):
    _, lines, notes = read(f"at,{HEADER}\n{rows}")
    assert len(lines) == rows.count("\n")
    assert notes.endswith(f"a total or a note: {doubted}." if doubted else "header at line 1.")


def test_the_limit_is_on_rows_of_data(read):
    content = "title\n\nflux\nW/m2\n" + "7\n" * 200_000
    assert len(read(content, ["flux"])[1]) == 200_000
    with pytest.raises(thermoq.InputError, match="limit of 200000 rows"):
        read(content + "7\n")


@st.composite
def dialects(draw):
    """A table, the text that some program might save it as, and each row's line."""

    def one_of(*options):
        return draw(st.sampled_from(options))

    number = st.tuples(st.integers(-4000, 6000), st.integers(1000, 2_500_000)).map(lambda n: (n[0] / 100, n[1] / 1000))
    rows = draw(st.lists(number.filter(lambda row: row[1] != 999), min_size=2, max_size=7))
    delimiter, (decimal, group) = one_of(*",;\t|"), one_of((".", ""), (".", ","), (",", ""), (",", "."), (",", " "))
    assume((delimiter, group) != (",", "."))
    whole_fluxes, fixed = one_of(True, False), one_of(True, False)
    label = one_of(None, "#{}", "#{} repeat", "2024-03-0{} 10:00", "T{}", "{}")
    notes = one_of(None, ["", "ok", "a, b; c", 'the 2" line', "two\nlines", "max"])

    def typed(value, decimals):
        text = f"{value:,.{decimals}f}"
        text = text if fixed or "." not in text else text.rstrip("0").rstrip(".")
        return text.translate({ord(","): group, ord("."): decimal})

    form = one_of("{} [{}]", "{} ({})", "{}, {}", "{} / {}", None)
    names, units = one_of(["air", "flux"], ["AIR", " Flux"]), [one_of("°C", "degC", "C"), one_of("W/m2", "W/m^2")]
    records = [[form.format(*pair) for pair in zip(names, units, strict=True)]] if form else [names, units]
    records = [["run"] * bool(label) + record + ["note"] * bool(notes) for record in records]
    records[1:] = [[cell * (cell not in ("run", "note")) for cell in record] for record in records[1:]]
    records = [
        *one_of([], [["Rig 2, spring"], []], [["serial", "4471"], ["air", "PT100", "roof", "2 m", "N"]]),
        *records,
    ]
    expected, places = [], []
    for count, (air, flux) in enumerate(rows, 1):
        flux = round(flux) if whole_fluxes else flux
        gap = one_of(*[None] * 9, "", "n/a", "---", "-9999")
        records += one_of([], [], [], [[]], [["# paused"]])
        cells = [typed(air, 2), typed(flux, 0 if whole_fluxes else 3) if gap is None else gap]
        places.append(len(records))
        records.append(
            [label.format(count) if label else ""] * bool(label) + cells + ([one_of(*notes)] if notes else [])
        )
        expected.append([air, flux if gap is None else NAN])
    records += one_of([], [["End of data"]], [["Total", "1", "2"]] * bool(label))
    texts, quoting, end = [], one_of(csv.QUOTE_MINIMAL, csv.QUOTE_ALL), one_of("\n", "\r\n")
    for record in records:
        csv.writer(text := io.StringIO(), delimiter=delimiter, quoting=quoting, lineterminator=end).writerow(record)
        texts.append(text.getvalue())
    lines = ["".join(texts[:place]).count("\n") + 1 for place in places]
    return "".join(texts).encode(one_of("utf-8", "utf-8-sig", "utf-16", "cp1252")), expected, lines


@settings(max_examples=250)
@given(dialects())
def test_a_table_in_any_dialect_reads_back_or_says_how_it_was_read(read, dialect):
    content, expected, lines = dialect
    try:
        values, found, notes = read(content)
    except thermoq.InputError as error:
        assert all(re.match(r"d.csv:\d+ flux .* is ambiguous", fault) for fault in error.args)
        return
    assert found == lines
    assert f"{len(lines)} rows read" in notes
    # Nothing in a column of 1.020 and 1.150 says what the point means: it may be misread, but never silently.
    assert values == pytest.approx(np.array(expected), nan_ok=True) or "in flux, a number such as" in notes.casefold()


PIECES = [
    *'0123456789.,;\t|"#-e \n\n\n[]()',
    "air",
    "flux",
    "load",
    "°C",
    "W/m2",
    "Total",
    "max",
    "n/a",
    "-9999",
    "1e308",
]


@settings(max_examples=400)
@given(
    st.sampled_from(["", f"{HEADER}\n", "load;air;flux\n;K;kW/m2\n", f"n,{HEADER}\n1,2,3\n"]),
    st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=40).map("".join) | st.binary(max_size=30),
)
def test_any_file_gives_values_or_a_message(read, start, rest):
    try:
        values, lines, _ = read(start.encode() + (rest if isinstance(rest, bytes) else rest.encode()))
    except thermoq.InputError as error:
        assert "d.csv" in str(error)
    else:
        assert len(values) == len(lines) > 0
        assert not np.isinf(values).any()


@thermoq.model(inputs={"a": "", "b": "", "c": "", "kind": ""}, outputs={"total": "", "y": "", "product": ""})
def shares(a=0.0, b=0.0, c=0.0, kind: Literal["x", "y"] = "x"):
    return a + b, a + c, b * c


def paired(write, **more):
    rows = "".join(f"{a:.4f},{1 - a:.4f}\n" for a in np.random.default_rng(1).permutation(200) / 200)
    path = str(write("pairs.csv", f"a,b\n{rows}7,\n"))
    uncertain = {"a": {"data": path}, "b": {"data": path}, "c": {"dist": "uniform", "min": 0, "max": 1}}
    return thermoq.run({"model": shares, "uncertain": uncertain, **more})


def test_columns_of_one_file_are_drawn_by_rows_and_count_as_one_factor(write):
    result = paired(write, propagate={}, sobol={"outputs": "y", "samples": 1024}, morris={"outputs": ["total", "y"]})
    assert result.propagate.outputs["total"].sd < 1e-12
    assert {n: e.value for n, e in result.sobol["y"].ST.items()} == pytest.approx({"a+b": 0.5, "c": 0.5}, abs=0.03)
    assert result.morris["total"].state == "constant"
    assert result.morris["y"].mu_star["a+b"].value == pytest.approx(1, rel=0.1)
    assert "201 rows read" in str(result)
    assert "drawn together from 200 rows, without the 1 row where one is missing (line 202)" in str(result)


@pytest.mark.parametrize(("rows", "is_a_row"), [("1,4\n2,5\n3,6", True), ("1,5\n2,4\n3,6", False)])
def test_a_base_case_that_is_no_row_of_the_file_is_noted(write, rows, is_a_row):
    data = {"data": str(write("rows.csv", f"a,b\n{rows}\n"))}
    result = thermoq.run({"model": shares, "inputs": {"c": 0}, "uncertain": {"a": data, "b": data}})
    assert result.case.outputs["total"] == 7
    assert any("no row has those values together" in note for note in result.notes) != is_a_row


def test_one_column_of_a_file_may_be_correlated_with_another_input(write):
    found = paired(write, propagate={}, correlations={"b, c": 0.8}).propagate.outputs
    assert found["total"].sd < 1e-12
    assert found["product"].mean == pytest.approx(0.5025 * 0.5 + 0.8 / 12, abs=1e-3)


def test_a_stated_correlation_of_two_columns_is_obeyed_with_a_warning(write):
    result = paired(write, propagate={}, correlations={"a, b": 0.5})
    assert result.propagate.outputs["total"].sd > 0.4
    assert "drawn apart" in result.warnings[0]
