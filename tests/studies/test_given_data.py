"""[sobol] on a table of cases, with no model."""

import numpy as np
import pandas as pd
import pytest

import thermoq
from thermoq.studies.statistics.given_data import dependent_columns


def run(folder, columns, out=None, **keys):
    pd.DataFrame(columns).to_csv(folder / "runs.csv", index=False)
    return thermoq.run({"sobol": {"data": str(folder / "runs.csv"), "outputs": "y", **keys}}, out=out, jobs=1)


def test_a_table_gives_the_indices_of_the_model_that_made_it(tmp_path):
    rng = np.random.default_rng(1)
    flow, heat = np.sort(rng.uniform(0, 12**0.5, 300)), rng.normal(20, 1, 300)
    metal = rng.choice(["steel", "copper"], 300)
    y = 2 * flow + heat + 2 * (metal == "copper")
    columns = {"run": range(300), "flow [kg/s]": flow, "air (°C)": heat, "metal": metal, "rig": "A", "y [kW]": y}
    result = run(tmp_path, columns, out=tmp_path / "out")
    found = result.sobol["y"]
    for name, truth in {"flow": 4 / 6, "air": 1 / 6, "metal": 1 / 6}.items():
        assert found.ST[name].low < truth < found.ST[name].high < found.ST[name].low + 0.2
    assert list(found.ST) == ["flow", "air", "metal"]
    assert found.mean == pytest.approx(1000 * y.mean(), rel=0.01)
    assert (result.case, result.evaluations.computed, result.warnings) == (None, 0, [])
    assert "Predicted against true y" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert thermoq.load(tmp_path / "out").sobol == result.sobol


def test_dependent_columns_get_first_order_indices_only(tmp_path):
    a, noise, c = np.random.default_rng(2).normal(size=(3, 1000))
    result = run(tmp_path, {"a": a, "b": 0.8 * a + 0.6 * noise, "c": c, "y": a + c}, out=tmp_path / "out")
    found = result.sobol["y"]
    assert (found.method, found.dependent, found.ST) == ("given_data", ["a", "b"], {})
    for name, truth in {"a": 0.5, "b": 0.32, "c": 0.5}.items():
        assert found.S1[name].low < truth < found.S1[name].high < found.S1[name].low + 0.25
    assert found.delta["a"] > found.delta["b"] > found.delta_by_chance
    assert "depend" in result.warnings[0]


def test_dependence_is_found_in_a_curve_and_in_a_sum_but_not_by_chance():
    x = np.random.default_rng(3).uniform(-1, 1, (12, 200))
    named = {f"x{place}": column for place, column in enumerate(x)}
    assert dependent_columns(named, ()) == []
    assert dependent_columns(named | {"square": x[0] ** 2}, ()) == ["x0", "square"]
    assert "sum" in dependent_columns(named | {"sum": x.sum(axis=0)}, ())


def test_rows_with_gaps_are_left_out_and_named(tmp_path):
    a, b = np.random.default_rng(4).random((2, 60))
    result = run(tmp_path, {"a": a, "b": b, "y": np.where(np.arange(60) == 5, np.nan, a + b)})
    assert result.sobol["y"].samples == 59
    assert "line 7" in result.warnings[0]


def test_a_table_that_lacks_the_input_that_matters_gives_no_conclusion(tmp_path):
    a, b, hidden = np.random.default_rng(5).random((3, 80))
    assert "does not fit" in run(tmp_path, {"a": a, "b": b, "y": a + 3 * hidden}).sobol["y"].doubt


@pytest.mark.parametrize(
    ("rows", "keys", "words"),
    [
        (5, {}, "has 5 rows with y and every input"),
        (20, {"outputs": None}, "outputs is missing"),
        (20, {"outputs": "yy"}, "has no column yy"),
        (20, {"over": ["a", "y"]}, "both outputs and over"),
        (20, {"max_evaluations": 50}, "no case is run"),
    ],
)
def test_a_table_that_cannot_serve_is_refused(tmp_path, rows, keys, words):
    a, b = np.random.default_rng(6).random((2, rows))
    with pytest.raises(thermoq.InputError, match=words):
        run(tmp_path, {"a": a, "b": b, "y": a + b}, **keys)


def test_a_table_and_a_model_are_not_mixed():
    with pytest.raises(thermoq.InputError, match="takes the place of a model"):
        thermoq.run({"model": "recuperative", "sobol": {"data": "runs.csv", "outputs": "y"}})
