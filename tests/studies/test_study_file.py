import codecs
import math
import tomllib

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.functions import identity
from thermoq import InputError
from thermoq.studies import examples
from thermoq.studies.reading import limits
from thermoq.studies.reading.uncertain import FORMS, Entry
from thermoq.studies.schema import study_schema
from thermoq.studies.study_file import read_study

STUDY = """\
title = "Cool it"
model = "recuperative"

[inputs]
fuel_mass = "10.5 t"
fuel_target_temperature = "-29 °C"
tank_area = "35 m²"

[design]
insulation_thickness = { min = "10 mm", max = "200 mm" }
sections = { min = 1, max = 8 }
insulation = { choices = ["polyurethane", "mineral-wool"] }

[uncertain]
air_temperature = { dist = "normal", mean = "30 °C", sd = "4 °C" }
solar_flux = { dist = "uniform", min = "0 W/m^2", max = "900 W/m^2" }

[optimize]
minimize = "nitrogen_mass"
subject_to = [
    "duration <= 6 h",  # a comment, with [brackets]
    "freezing_margin >= 2 °C",
]

[sobol]
samples = 1024
"""
RUSSIAN = STUDY.replace("10.5 t", "10,5 т").replace("°C", "°С").replace("m²", "м2").replace("6 h", "6 ч")


def essence(path):
    study = read_study(path).studies[0]
    bounds = [constraint.bound for constraint in study.plans["optimize"].search.constraints]
    return study.fixed, study.design, study.uncertain["air_temperature"].distribution, bounds


def faults(write, text):
    with pytest.raises(InputError) as raised:
        read_study(write("study.toml", text))
    return [fault.partition("study.toml")[2] for fault in raised.value.args]


def test_a_study_is_read_into_si_and_a_spread_in_celsius_is_a_difference(write):
    fixed, design, air, bounds = essence(write("study.toml", STUDY))
    assert fixed == {"fuel_mass": 10500, "fuel_target_temperature": 244.15, "tank_area": 35}
    assert (design["insulation_thickness"].high, design["sections"].step) == (0.2, 1)
    assert (air.location, air.scale, bounds) == (303.15, 4, [21600, 2])


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + STUDY.encode(),
        STUDY.encode("utf-16"),
        STUDY.encode("utf-16-be"),
        STUDY.encode("cp1252"),
        STUDY.replace("Cool it", "Kühlen à -29").encode("cp1252"),
        RUSSIAN.encode("cp1251"),
        STUDY.replace("\n", "\r\n").encode(),
        STUDY.replace("\n", "\r").encode(),
        STUDY.replace("[inputs]", "[ Inputs ]").replace("fuel_mass", "Fuel_Mass").replace("min =", "MIN ="),
        STUDY.replace('"recuperative"', '" Recuperative "').replace("polyu", "Polyu").replace("normal", "Normal"),
        STUDY.replace("duration <= 6 h", "6  h ≥ Duration").replace("10.5 t", "10\u00a0500 kg"),
    ],
)
def test_a_study_reads_the_same_however_it_was_saved(write, content):
    assert essence(write("a.toml", content)) == essence(write("b.toml", STUDY))


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("insulation_thickness =", "insulation_thicknes =", 10,
         "[design] insulation_thicknes is not an input of recuperative. Did you mean insulation_thickness?"),
        ('"10.5 t"', "10500", 5, '[inputs] fuel_mass = 10500 has no unit. Write "10500 kg"'),
        ('"10.5 t"', '"10.5 m"', 5, "wrong unit"),
        ('"10.5 t"', '"-3 t"', 5, "outside the valid range"),
        ('"10.5 t"', '"10,500 kg"', 5, "10.500 or 10500"),
        ('"10.5 t"', "10.5 t", 5, 'Write fuel_mass = "10.5 t"'),
        ('"10.5 t"', "“10.5 t”", 5, "straight quotes"),
        ('"10.5 t"', "[1, 2]", 5, "is not a number"),
        ('"-29 °C"', '"40 °C"', 6, "must be below fuel_start_temperature = 34 °C"),
        ('"recuperative"', '"recuperativ"', 2, "Did you mean recuperative?"),
        ("[sobol]", "[sobel]", 25, "Did you mean sobol?"),
        ("samples =", "sample =", 26, "Did you mean samples?"),
        ("1024", "0", 26, "greater than or equal to 1"),
        ("1024", "true", 26, "whole number"),
        ("1024", "10_000_000_000", 26, f"limit of {limits.SAMPLES}"),
        ("samples = 1024", 'over = "every"', 26, '"design", "uncertain", "all"'),
        ("min = 1, max = 8", "min = 8, max = 1", 11, "above its max"),
        ("min = 1, max = 8", "min = 1.5, max = 8", 11, "whole number"),
        ("{ min = 1, max = 8 }", "3", 11, "must be a table"),
        ('"mineral-wool"', '"mineral wol"', 12, "Did you mean mineral-wool?"),
        ('"normal"', '"normall"', 15, "Did you mean normal?"),
        ('sd = "4 °C"', 'sd = "0 K"', 15, "above zero"),
        (', sd = "4 °C"', "", 15, "takes mean and sd"),
        ('dist = "uniform", min = "0 W/m^2", max', 'dist = "normal", mean = "200 W/m^2", sd', 16,
         'Truncate it with min = "0 W/m²" and max'),
        ('"nitrogen_mass"', '"nitrogen_mas"', 19, "Did you mean nitrogen_mass?"),
        ('minimize = "nitrogen_mass"', "", 18, "1 to 3 objectives"),
        ("freezing_margin >= 2 °C", "freezing_margin >= 2", 22, "has no unit"),
        ("duration <= 6 h", "duration 6 h", 21, "must compare two things"),
        ("duration <= 6 h", "duration <= cost", 21, "different units"),
        ("duration <= 6 h", "P(duration <= 6 h) >= 95", 21, "between 0 and 1"),
        ("duration <= 6 h", "__import__('os').getcwd() <= 1", 21, "is not a name"),
        ('tank_area = "35 m²"', 'solar_flux = "0 W/m²"', 16, "fixed in [inputs] too"),
        ("[sobol]", '[correlations]\n"air_temperature, fuel_mass" = 0.5\n[sobol]', 26, "must be in [uncertain]"),
        ("[sobol]", '[sweep]\nover = ["insulation_thickness", "sections"]\npoints = 200000\n[sobol]', 27, "limit"),
        ("[sobol]", "[sweep]\n[sobol]", 25, "one or two inputs"),
        ("[sobol]", '[size]\nsmallest = "fuel_flow"\nsubject_to = "cost <= 9"\n[sobol]', 26, "Put it in [design]"),
    ],
)  # fmt: skip
def test_one_fault_gives_one_message_with_its_line_and_its_cause(write, old, new, line, words):
    (fault,) = faults(write, STUDY.replace(old, new))
    assert fault.startswith(f":{line} ")
    assert words in fault


def test_all_faults_come_at_once_in_the_order_of_their_lines(write):
    text = STUDY.replace("10.5 t", "10 ton").replace("sections", "sektions").replace("6 h", "6 kg")
    text = text.replace("1024", '"many"').replace("[design]", "[design]\nfuel_flow = { mn = 1 }")
    assert [fault.split()[0] for fault in faults(write, text)] == [":5", ":10", ":12", ":22", ":27"]


def test_every_broken_line_of_toml_comes_at_once(write):
    text = STUDY.replace('"10.5 t"', "10.5 t").replace('"35 m²"', '"35 m²')
    assert [fault.split()[0] for fault in faults(write, text)] == [":5", ":7"]


def test_correlations_that_contradict_each_other_are_refused(write):
    more = 'wind_speed = { dist = "uniform", min = "0 m/s", max = "9 m/s" }\n[correlations]\n'
    more += '"wind_speed,solar_flux" = 0.9\n"wind_speed,air_temperature" = 0.9\n"solar_flux,air_temperature" = -0.9\n'
    assert "contradict" in faults(write, STUDY.replace("[optimize]", more + "[optimize]"))[0]


@pytest.mark.parametrize(
    "text",
    [
        "#" * (limits.STUDY_BYTES + 1),
        "a = " + "[" * 5000,
        "a = " + "{b = " * 5000,
        "a." * 50000 + "b = 1",
        f"[{'a.' * 50000}b]",
    ],
    ids=["size", "lists", "tables", "dotted key", "dotted table"],
)
def test_a_file_past_a_limit_is_refused(write, text):
    assert "limit" in faults(write, text)[0]


PIECES = ["duration", "cost", "fuel", "P", "p95", "mean", "sd", "(", ")", "<=", ">", "==", " and ", " ", "6", "h", "%",
          "1e999", "-", ",", "°C", "__import__", "**", "\n", "\0", "²"]  # fmt: skip
EXPRESSIONS = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=12).map("".join)


def is_read_or_refused(study):
    try:
        return len(read_study(study).studies) == 1
    except InputError as error:
        return all(fault.startswith("study") for fault in error.args)


@settings(max_examples=400)
@given(EXPRESSIONS)
def test_any_expression_is_read_or_refused_clearly(text):
    study = tomllib.loads(STUDY) | {"optimize": {"minimize": text, "subject_to": text}, "propagate": {"events": text}}
    assert is_read_or_refused(study)


WORDS = st.sampled_from(
    [*Entry.model_fields, *FORMS, "step", "over", "groups", "points", "fit", "sections", "solar_flux"]
)
VALUES = st.recursive(
    WORDS | st.integers() | st.floats() | st.booleans() | st.sampled_from(["1 W/m^2", "1e300 W/m^2", "0 W/m^2", ""]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=4),
    max_leaves=8,
)


@settings(max_examples=600)
@given(st.sampled_from(["title", "seed", "inputs", "design", "uncertain", "correlations", "optimize", "size", "sobol",
                        "morris", "propagate", "sweep", "calibrate"]), VALUES)  # fmt: skip
def test_any_structure_is_read_or_refused_clearly(table, value):
    assert is_read_or_refused(tomllib.loads(STUDY) | {table: value})


NUMBERS = st.sampled_from([0, 1, 2.5, -1, 1e-300, 1e300]) | st.floats()


@settings(max_examples=1000)
@given(st.sampled_from([(family, form) for family in FORMS for form in FORMS[family]]), st.data())
def test_any_parameters_give_a_distribution_with_a_finite_median_or_are_refused(kind, data):
    family, form = kind
    entry = data.draw(
        st.fixed_dictionaries(
            dict.fromkeys(form, NUMBERS), optional={"min": NUMBERS, "max": NUMBERS} if "min" not in form else {}
        )
    )
    try:
        study = read_study({"model": identity, "uncertain": {"x": entry | {"dist": family}}}).studies[0]
    except InputError:
        return
    low, high = study.uncertain["x"].distribution.support
    assert math.isfinite(study.nominal()["x"])
    assert low <= study.nominal()["x"] <= high


def test_the_schema_accepts_every_example_and_refuses_a_misspelt_key():
    schema = study_schema()
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for name in examples.titles():
        validator.validate(tomllib.loads(examples.runnable_text(name)))
    for old, new in (("samples =", "sample ="), ("min = 1,", "mn = 1,"), ('"normal"', '"normall"')):
        assert not validator.is_valid(tomllib.loads(STUDY.replace(old, new)))


def test_setting_what_a_varied_choice_would_set_is_warned_of():
    study = tomllib.loads(STUDY.replace("[design]", 'insulation_conductivity = "0.03 W/mK"\n[design]'))
    assert "no longer follows insulation" in read_study(study).studies[0].warnings[0]


def test_a_weibull_scale_is_a_level_and_an_sd_may_be_a_share_of_the_mean():
    air = {"dist": "weibull", "shape": 80, "scale": "20 °C"}
    flow = {"dist": "normal", "mean": "0.3 kg/s", "sd": "5 %"}
    study = read_study(
        {"model": "bubbling", "uncertain": {"air_temperature": air | {"min": "-40 °C"}, "nitrogen_flow": flow}}
    )
    assert [u.distribution.scale for u in study.studies[0].uncertain.values()] == pytest.approx([293.15, 0.015])
