import codecs
import math

import numpy as np
import pytest
from scipy import optimize, stats

import thermoq
from thermoq.studies.study_file import read_study

pytestmark = pytest.mark.filterwarnings("ignore::thermoq.models.cases.ModelWarning")
TIMES = np.linspace(0.25, 6, 16) * 3600
FIT = {"start": {"min": "0 kg", "max": "200 kg"}, "lifetime": {"min": "0.2 h", "max": "20 h"}}


@thermoq.model(inputs={"time": "s", "start": "kg", "lifetime": "s", "gain": "", "idle": ""}, outputs={"mass": "kg"})
def decay(time: float, start: float, lifetime: float, gain: float = 1.0, idle: float = 0.0):
    return gain * start * math.exp(-time / lifetime)


def true_mass(time=TIMES, start=80.0, lifetime=9000.0):
    return start * np.exp(-time / lifetime)


def study_of(write, masses, fit=FIT, **more):
    rows = "".join(f"{time / 3600:.17g},{mass:.17g}\n" for time, mass in zip(TIMES, masses, strict=True))
    return {
        "model": decay,
        "calibrate": {"data": str(write("d.csv", f"time [h],mass [kg]\n{rows}")), "fit": fit, **more},
    }


def noisy(seed=1):
    return true_mass() + np.random.default_rng(seed).normal(0, 1, len(TIMES))


def test_the_fit_and_its_intervals_are_scipys_and_feed_the_propagation(write):
    result = thermoq.run(study_of(write, noisy()) | {"inputs": {"time": "2 h"}, "propagate": {}})
    best, covariance = optimize.curve_fit(true_mass, TIMES, noisy(), (70, 8000))
    reach = stats.t.ppf(0.975, 14) * np.sqrt(np.diag(covariance))
    found = list(result.calibrate.parameters.values())
    assert [e.value for e in found] == pytest.approx(best, rel=1e-6)
    assert [e.high - e.value for e in found] == pytest.approx(reach, rel=1e-3)
    slope = np.array([1, best[0] * 7200 / best[1] ** 2]) * math.exp(-7200 / best[1])
    spread = math.sqrt(slope @ covariance @ slope) * stats.t.std(14)
    assert result.propagate.outputs["mass"].sd == pytest.approx(spread, rel=0.02)
    assert result.case.inputs["start"].origin == "fitted"
    assert result.warnings == []


@pytest.mark.parametrize("masses", [noisy(), true_mass()], ids=["noisy", "exact"])
def test_inputs_that_the_data_cannot_tell_apart_are_named(write, masses):
    fit = FIT | {"gain": {"min": 0.5, "max": 2}, "idle": {"min": 0, "max": 1}}
    result = thermoq.run(study_of(write, masses, fit, posterior="linearised"))
    assert result.calibrate.inseparable == [["start", "gain"], ["idle"]]
    assert "cannot tell start and gain apart" in result.warnings[0]
    gain, lifetime = (result.calibrate.parameters[name] for name in ("gain", "lifetime"))
    assert (gain.low, gain.high) == (0.5, 2)
    assert (lifetime.low, lifetime.high) == pytest.approx((9000, 9000), rel=0.06)


def test_a_fit_on_its_bound_and_a_stated_noise_that_is_too_small_are_warned_of(write):
    fit = FIT | {"start": {"min": "0 kg", "max": "70 kg"}}
    warnings = " ".join(
        thermoq.run(study_of(write, noisy(), fit, noise={"mass": "100 g"}, posterior="linearised")).warnings
    )
    assert "start ends on its max" in warnings
    assert "times the stated noise" in warnings


def test_a_cooling_curve_gives_back_the_heat_leak_that_made_it_under_either_header(write):
    temperatures = np.linspace(30, -29, 4)
    times = thermoq.evaluate("bubbling", support_conductance=140, fuel_target_temperature=temperatures + 273.15)
    rows = "".join(f"{time / 3600:.17g},{t:.17g}\n" for time, t in zip(times["duration"], temperatures, strict=True))
    fit = {"support_conductance": {"min": "0 W/K", "max": "500 W/K"}}
    data = str(write("curve.csv", f"time [h],fuel_temperature [°C]\n0,34\n{rows}"))
    calibrate = {"data": data, "fit": fit, "posterior": "linearised"}
    found = thermoq.run({"model": "bubbling", "assumptions": "ignore", "calibrate": calibrate}).calibrate
    assert found.parameters["support_conductance"].value == pytest.approx(140, rel=1e-5)
    assert found.fits["fuel_temperature"].against == "time"
    write("curve.csv", f"duration [h],fuel_target_temperature [°C]\n0,34\n{rows}")
    curve = read_study({"model": "bubbling", "calibrate": calibrate}).studies[0].plans["calibrate"].data
    assert curve.times == pytest.approx([0, *times["duration"]])
    assert curve.measured["fuel_temperature"] - 273.15 == pytest.approx([34, *temperatures])


CLEAN = "time [h],mass [kg]\n0.5,65.5\n1.25,48.125\n2,36.5\n4,16\n"
RUSSIAN = "Опыт 3\n\ntime [ч];mass [кг]\n0,5;65,5\n1,25;48,125\n;\n2;36,5\n4;16\n"


def measurements(write, content):
    study = {"model": decay, "calibrate": {"data": str(write("d.csv", content)), "fit": FIT}}
    data = read_study(study).studies[0].plans["calibrate"].data
    return data.inputs["time"].tolist(), data.measured["mass"].tolist()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        codecs.BOM_UTF8 + CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        RUSSIAN.encode("cp1251"),
        ("Mesures d'été, banc n° 2\n" + CLEAN).encode("cp1252"),
        CLEAN.replace(" [h],mass [kg]", ",mass\nh,[kg]"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        " TIME  [h] , Mass (kg) ,,\n\n 0.5 , 65.5 ,,\n1.25,48.125\n# a pause here\n2,36.5\n4,16\n\n",
        'no.,time [min],mass [g]\n1,30,65500\n2,75,"48 125"\n3,120,36500\n4,240,1.6E+04',
        "time,mass\n0.5 h,65.5 kg\n75 min,48.125 kg\n2 h,36.5 kg\n4 h,16 kg\n",
    ],
)
def test_measurements_read_the_same_however_they_were_saved(write, content):
    assert measurements(write, content) == ([1800, 4500, 7200, 14400], [65.5, 48.125, 36.5, 16])


def read_with_column(write, heading):
    data = write("d.csv", f"air_temperature [°C],duration [h],{heading}\n20,5,3.7\n25,5.2,3.6\n30,5.4,3.5\n")
    fit = {"support_conductance": {"min": "0 W/K", "max": "500 W/K"}}
    return read_study({"model": "bubbling", "calibrate": {"data": str(data), "fit": fit}}).studies[0]


@pytest.mark.parametrize("heading", ["battery [V]", "cpu_temperature [°C]", "Signal (%)", "pump_flow [kg/s]", "run"])
def test_a_loggers_own_column_is_left_out_and_named(write, heading):
    study = read_with_column(write, heading)
    assert set(study.plans["calibrate"].data.quantities) == {"air_temperature", "duration"}
    assert f"The column {heading.split()[0]} of" in " ".join(study.warnings)


@pytest.mark.parametrize("typed", ["fule_mass", "fuelmass", "mass_fuel", "Fuel mas"])
def test_a_misspelt_column_is_refused(write, typed):
    with pytest.raises(thermoq.InputError, match="Did you mean fuel_mass"):
        read_with_column(write, f"{typed} [t]")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("48.125", '"48,125"'), "d.csv:3 mass .* 48.125 or 48125"),
        (RUSSIAN.replace("48,125", "48.125"), "d.csv:5 mass .* 48.125 or 48125"),
        (CLEAN.replace("48.125", "48,125"), "d.csv:3 has more cells"),
        (CLEAN.replace("time [h]", "time"), r"column time has no unit. Write time \[s\]"),
        (CLEAN.replace("[h]", "[kg]"), "column time has the wrong unit"),
        (CLEAN.replace("time", "tiem"), "Did you mean time"),
        (CLEAN.replace("1.25", ""), "d.csv:3 time .* is empty"),
        (CLEAN.replace("36.5", "oops"), "d.csv:4 mass"),
        ("time [h],mass [kg]\n1,2\n", "needs more"),
        ("", "no rows"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_line(write, content, message):
    with pytest.raises(thermoq.InputError, match=message):
        measurements(write, content)
