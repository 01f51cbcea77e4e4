import csv
import io
import re

import pandas
import pytest

from tests.results import samples
from thermoq.results.files import render
from thermoq.results.result import Result


def sheet(result: Result, name: str) -> list[list[str]]:
    return list(csv.reader(io.StringIO(render(result)[name].decode("utf-8-sig"), newline="")))


def test_a_sweep_has_a_row_for_each_point_with_units_in_the_header():
    rows = sheet(samples.result(sweep=samples.sweep([0.01, 0.02], [1.0, 3.0])), "sweep.csv")
    assert rows == [
        ["thickness [mm]", "flow [kg/s]", "nitrogen [t]", "feasible"],
        ["10.0", "1.0", "", "False"],
        ["10.0", "3.0", "10.003", "True"],
        ["20.0", "1.0", "20.001", "False"],
        ["20.0", "3.0", "20.003", "True"],
    ]


def test_numbers_keep_their_precision_and_their_minus_sign():
    outputs = {"nitrogen": 4123.456789012, "wall": 244.15}
    rows = sheet(samples.result(case=samples.case(outputs=outputs)), "outputs.csv")
    assert [row[:3] for row in rows[1:]] == [["nitrogen", "4.123456789012", "t"], ["wall", "-29.0", "°C"]]


def test_excel_is_told_that_the_file_is_utf_8():
    assert render(samples.result())["inputs.csv"].startswith(b"\xef\xbb\xbfinput,")


def test_differences_of_temperature_take_no_offset():
    tables = samples.everything().tables()
    assert tables["constraints"].loc[1, ["value", "limit", "margin"]].tolist() == [-50, -55, 5]
    assert tables["propagate"].loc[0, ["mean", "sd", "sd high", "p95"]].tolist() == [-50, 3, 3.05, -45]
    assert tables["morris"].loc[0, ["input", "mu*", "mu* low", "unit"]].tolist() == ["air", 12, 11, "K"]
    assert tables["residuals-wall"]["residual [K]"].tolist() == pytest.approx([0.5, -0.5, 0])


def test_sobol_indices_of_all_outputs_share_a_table_and_keep_negative_estimates():
    varying = samples.sobol()["wall"]
    table = samples.result(sobol={"wall": varying, "cost": varying}).tables()["sobol"]
    assert table["output"].tolist() == ["wall"] * 3 + ["cost"] * 3
    assert table["input"].tolist()[:3] == ["thickness", "air", "flow"]
    assert table.loc[2, ["S1", "S1 low", "remark"]].tolist() == [-0.002, -0.006, "not distinguishable from zero"]


def test_an_event_never_seen_keeps_its_upper_bound():
    events = samples.everything().tables()["events"]
    assert events.loc[1, ["probability [%]", "probability high [%]"]].tolist() == [0, 0.03]


def test_the_front_marks_its_knee_and_names_its_ends():
    tables = samples.result(optimize=samples.pareto("nitrogen", "duration")).tables()
    assert tables["front"].query("knee")[["nitrogen [t]", "duration [h]"]].values.tolist() == [[4, 6]]
    ends = tables["front-ends"].set_index("quantity")
    assert ends.loc["duration", ["least nitrogen", "least duration", "knee"]].tolist() == [18, 2, 6]


def test_a_size_that_does_not_serve_is_marked_and_has_no_margin():
    table = samples.result(size=samples.sizing_for_each()).tables()["size"].set_index("material")
    assert table["margin [%]"].dropna().to_dict() == {"foam": 12.5, "wool": 25}
    assert table.loc["none", "state"] == "not feasible"


def test_data_frames_are_the_csv_files():
    result = samples.result(optimize=samples.pareto("nitrogen", "duration"), sobol=samples.sobol())
    files, tables = render(result), result.tables()
    assert {f"{name}.csv" for name in tables} == set(files) - {"result.json", "report.html", "results.xlsx"}
    for name in ("front", "history", "chart-cooling-curve"):
        pandas.testing.assert_frame_equal(pandas.read_csv(io.BytesIO(files[f"{name}.csv"])), tables[name])


@pytest.mark.parametrize("clean", [samples.everything(), samples.comparison()], ids=["analyses", "comparison"])
def test_no_text_becomes_a_formula_in_a_spreadsheet(clean):
    files = render(samples.hostile(clean))
    texts = [content.decode("utf-8-sig") for name, content in files.items() if name.endswith(".csv")]
    cells = [cell for text in texts for row in csv.reader(io.StringIO(text)) for cell in row]
    assert f"'{samples.HOSTILE}thickness" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]


@pytest.mark.parametrize("text", ["+1+1", "-1+1", "@SUM(A1)", " =1", "\t=1", "a;=1"])
def test_every_way_to_start_a_formula_is_quoted(text):
    rows = sheet(samples.result(optimize=samples.optimum(design={"material": text})), "design.csv")
    assert rows[1][2].replace("'", "") == text
    assert not any(re.match(r"\s*[-=+@]", part) for part in rows[1][2].split(";"))


def test_file_names_are_safe_and_distinct_whatever_models_are_called():
    names = ("../Rig.py:f", "..\\rig.py:F", "щ" * 300)
    files = render(samples.comparison(names))
    assert len({name.casefold() for name in files}) == len(render(samples.comparison()))
    assert all(re.fullmatch(r"\w[\w-]*\.(csv|json|html|xlsx)", name) and len(name.encode()) < 160 for name in files)
