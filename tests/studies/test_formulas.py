"""[parameters], [formulas] and currency."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import thermoq
from thermoq.models.formulas.expression import parse, text_of, value_of
from thermoq.studies.study_file import read_study


def outputs(formulas, **parameters):
    return thermoq.run({"parameters": parameters, "formulas": formulas}).case.outputs


def refusal(formulas, **parameters):
    with pytest.raises(thermoq.InputError) as error:
        read_study({"parameters": parameters, "formulas": formulas})
    return str(error.value)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", 0.5),
        ("8 / 4 / 2", 1),
        ("1 − 2 × 3", -5),
        ("min(3, 1e-1, 2) + max(.5, 0)", 0.6),
        ("log(exp(2)) * sqrt(abs(-9))", 6),
        ("annuity(0, 8)", 0.125),
    ],
)
def test_arithmetic_has_its_usual_order(text, value):
    assert value_of(parse(text), {}) == pytest.approx(value)


def test_an_annuity_repays_its_price_whether_the_term_is_a_number_or_a_time():
    found = outputs({"a": "annuity(rate, 15)", "b": "annuity(rate, life)"}, rate="6 %", life="15 year")
    assert sum(found["a"] / 1.06**year for year in range(1, 16)) == pytest.approx(1)
    assert found["b"] == pytest.approx(found["a"])


EXPRESSIONS = st.recursive(
    st.sampled_from(["x", "y", "2", "0.5"]),
    lambda parts: st.one_of(
        st.tuples(parts, st.sampled_from("+-*/"), parts).map(" ".join),
        parts.map("({})".format),
        parts.map("-{}".format),
        parts.map("abs({})^2".format),
        st.tuples(parts, parts).map(lambda pair: f"max({pair[0]}, {pair[1]})"),
    ),
    max_leaves=10,
)


@given(EXPRESSIONS)
def test_a_formula_on_columns_is_what_python_makes_of_each_row(text):
    columns = {"x": np.array([1.37, -2.11]), "y": np.array([0.73, 5.9])}
    tree = parse(text)
    assert parse(text_of(tree)) == tree
    for row, found in enumerate(np.broadcast_to(value_of(tree, columns), 2)):
        try:
            expected = eval(text.replace("^", "**"), {name: float(column[row]) for name, column in columns.items()})
        except ZeroDivisionError:
            continue
        assert found == pytest.approx(expected)


@given(st.one_of(st.text(max_size=30), st.text("xm012.e+-*/^(), ", max_size=20)))
def test_any_text_is_a_formula_or_gets_a_message(text):
    try:
        model = read_study({"parameters": {"x": 2, "m": "3 kg"}, "formulas": {"y": text}}).studies[0].model
    except thermoq.InputError as error:
        assert "[formulas] y" in str(error)
    else:
        batch = model.evaluate({})
        assert math.isfinite(batch.outputs["y"][0]) != bool(batch.reason(0))


def test_units_are_carried_through_and_a_python_keyword_is_a_name():
    study = {
        "parameters": {"lambda": "0.04 W/(m·K)", "t": "50 mm", "area": "10 m²", "inside": "80 °C", "air": "68 °F"},
        "formulas": {
            "yearly": {"formula": "heat * hours", "unit": "kWh"},
            "heat": "lambda / t * area * rise",
            "rise": "inside - air",
            "mean": "(inside + air) / 2",
        },
    }
    study["parameters"]["hours"] = "5000 h"
    result = thermoq.run(study)
    assert result.case.outputs == pytest.approx({"rise": 60, "heat": 480, "yearly": 480 * 5000 * 3600, "mean": 323.15})
    assert [result.units[name] for name in ("heat", "yearly", "rise")] == ["W", "J", "K"]
    assert [result.display[name].offset for name in ("rise", "mean")] == [0, 273.15]
    assert "2400 kWh" in str(result)


def test_a_bound_in_degrees_on_a_difference_is_a_difference():
    result = thermoq.run(
        {
            "parameters": {"hot": "90 °C", "cold": "20 °C"},
            "formulas": {"approach": "hot - cold"},
            "design": {"cold": {"min": "20 °C", "max": "89 °C"}},
            "optimize": {"maximize": "cold", "subject_to": "approach >= 5 °C"},
        }
    )
    assert result.optimize.design["cold"] == pytest.approx(358.15, abs=1e-3)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("mass + time", "mass is in kg, and time is in s"),
        ("mass + 5", "put a quantity in [parameters]"),
        ("max(mass, time)", "compares unlike quantities"),
        ("max(hot, 0)", "compares unlike quantities"),
        ("exp(mass)", "needs a plain number"),
        ("mass ^ n", "not a number from -9 to 9"),
        ("n ^ mass", "needs a plain number"),
        ("annuity(n, mass)", "needs a plain number"),
        ("hot + hot", "neither a temperature nor a difference"),
        ("5 kg * n", "lacks a sign before kg"),
        ("1,5 * n", "decimals with a point"),
        ("mas * 2", "Did you mean mass?"),
        ("N * 2", "not an input, output, parameter or formula"),
        ("sin(n)", "not a function"),
        ("min(n)", "wrong number of arguments"),
        ("(n", "brackets"),
        ("__import__('os')", "cannot hold"),
        ("-" * 1500 + "n", "limit"),
        ("y + 1", "circular: y uses y"),
        ({"formula": "mass", "unit": "kW"}, "is in kg, but unit"),
        (5, "[parameters]"),
    ],
)
def test_an_unsound_formula_is_refused_with_its_cause(formula, cause):
    assert cause in refusal({"y": formula}, mass="3 kg", time="2 h", n=2, hot="20 °C")


def test_a_fault_names_its_line(write):
    study = '[parameters]\nm = "1 kg"\nt = "1 h"\n[formulas]\na = "b"\nb = "2 * a"\nc = "m + t"\n'
    with pytest.raises(thermoq.InputError, match=r"(?s)toml:[56] .*circular.*toml:7 .*c adds unlike"):
        thermoq.run(write("study.toml", study))


def test_degrees_that_may_be_a_difference_are_never_silently_absolute():
    assert "may be a level or a difference" in refusal({"y": "rise"}, rise="10 °C")
    result = thermoq.run({"parameters": {"c": "4 kJ/K", "x": "10 °C"}, "formulas": {"heat": "c * x"}})
    assert any("283.15 K" in note for note in result.notes)


def test_formulas_alone_are_searched_and_sampled_and_an_impossible_one_is_undefined():
    result = thermoq.run(
        {
            "parameters": {"radius": "1 m", "volume": "2 m³", "x": 0},
            "formulas": {"skin": "2 * 3.14159265359 * radius^2 + 2 * volume / radius", "root": "sqrt(x)"},
            "design": {"radius": {"min": "0.1 m", "max": "3 m"}},
            "uncertain": {"x": {"dist": "uniform", "min": -1, "max": 3}},
            "optimize": {"minimize": "skin"},
            "propagate": {"outputs": ["skin"]},
        }
    )
    assert result.optimize.design["radius"] == pytest.approx(math.pi ** (-1 / 3), rel=1e-4)
    assert result.propagate.undefined_share == pytest.approx(0.25, abs=0.01)
    assert any("the formula root has no finite value" in warning for warning in result.warnings)


def test_a_parameter_is_fitted_like_any_input(write):
    write("tests.csv", "x [m],y [m]\n1,2.1\n2,3.9\n3,6.2\n4,7.8\n")
    study = """
        [parameters]
        x = "1 m"
        slope = 1
        [formulas]
        y = "slope * x"
        [calibrate]
        data = "tests.csv"
        fit = { slope = { min = 0, max = 10 } }
    """
    result = thermoq.run(write("study.toml", study))
    assert result.case.inputs["slope"].value == pytest.approx(59.7 / 30, rel=1e-5)


def test_a_built_in_model_keeps_its_warnings_and_its_assumptions_reach_the_formula():
    plain = thermoq.run({"model": "coil"})
    extended = thermoq.run({"model": "coil", "parameters": {"coils": 3}, "formulas": {"total": "coils * area"}})
    assert plain.warnings and extended.warnings == plain.warnings
    assert extended.case.outputs["total"] == pytest.approx(3 * plain.case.outputs["area"])
    ranges = extended.assumptions.outputs
    assert ranges["total"].p95 == pytest.approx(3 * ranges["area"].p95) and ranges["total"].p95 > ranges["total"].p05


def test_a_compared_model_gets_the_formulas_whose_names_it_has():
    study = {"model": ["bubbling", "recuperative"], "formulas": {"a": "2 * nitrogen_mass", "b": "2 * sections"}}
    bubbling, recuperative = (checked.model.outputs for checked in read_study(study).studies)
    assert "a" in bubbling and "b" not in bubbling and {"a", "b"} <= recuperative.keys()
    with pytest.raises(thermoq.InputError, match="cost is already a name in"):
        read_study(study | {"formulas": {"cost": "1"}})


def test_another_currency_labels_every_cost_and_names_the_prices_still_in_dollars():
    def run(money, **more):
        inputs = {"electricity_price": f"20 {money}/kWh" if money == "JPY" else f"0.2 {money}/kWh"}
        return thermoq.run({"model": "heater-rating", "assumptions": "ignore", "inputs": inputs, **more})

    dollars, euros = run("USD"), run("€", currency="EUR")
    assert euros.case.outputs == dollars.case.outputs and euros.units["cost"] == "EUR"
    assert "USD" not in euros.model_dump_json()
    (warning,) = set(euros.warnings) - set(dollars.warnings)
    assert "insulation_price" in warning and "electricity_price" not in warning
    assert run("JPY", currency="jpy").units["cost"] == "JPY"
    with pytest.raises(thermoq.InputError, match='currency = "EUR"'):
        run("EUR")
    with pytest.raises(thermoq.InputError, match="not a currency"):
        run("USD", currency="kg")
