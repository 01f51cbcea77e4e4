import math

import pytest

from tests.results.samples import CELSIUS, HOURS, TONNES, about
from thermoq.results.records.record import Display, Estimate
from thermoq.results.wording import PLAIN, odds, percent, show, show_change, show_estimate

FAHRENHEIT = Display(unit="degF", factor=5 / 9, offset=459.67 * 5 / 9)
GAUGE = Display(unit="barg", factor=1e5, offset=101325)


@pytest.mark.parametrize(
    ("value", "display", "text"),
    [
        (10500.0, TONNES, "10.5 t"),
        (244.15, CELSIUS, "-29 °C"),
        (273.15 + 1e-13, CELSIUS, "0 °C"),
        (373.15, FAHRENHEIT, "212 °F"),
        (301325.0, GAUGE, "2 barg"),
        (21599.9999, HOURS, "6 h"),
        (45253.4, Display(unit="W/(m^2*K)"), "45253 W/(m²·K)"),
        (2 * math.pi / 3, Display(unit="deg", factor=math.pi / 180), "120°"),
        (0.0051234, PLAIN, "0.005123"),
        (5e-5, PLAIN, "5e-5"),
        (2.5e11, Display(unit="1/m^2"), "2.5e11 1/m²"),
        (-0.0, PLAIN, "0"),
        (100.0, PLAIN, "100"),
        (4, PLAIN, "4"),
        ("foam", TONNES, "foam"),
        (None, TONNES, "undefined"),
        (math.nan, TONNES, "undefined"),
    ],
)
def test_a_value_reads_in_its_engineering_unit(value, display, text):
    assert show(value, display) == text


@pytest.mark.parametrize(
    ("value", "display", "text"), [(4, CELSIUS, "4 K"), (5, FAHRENHEIT, "9 °F"), (1e5, GAUGE, "1 bar")]
)
def test_a_spread_takes_no_offset(value, display, text):
    assert show(value, display, spread=True) == text


def test_a_small_change_moves_to_a_finer_unit():
    assert [show_change(36, TONNES), show_change(900, HOURS), show_change(1500, TONNES)] == ["36 kg", "15 min", "1.5 t"]


def test_nearly_certain_never_reads_as_certain():
    assert [percent(0.99996), percent(1.0), percent(0.951), percent(2e-6)] == [
        "99.996 %",
        "100 %",
        "95.1 %",
        "0.0002 %",
    ]


def test_an_interval_keeps_enough_figures_to_part_its_ends():
    assert show_estimate(about(1000.123, 0.002), PLAIN) == "1000.123 (1000.121 to 1000.125)"
    assert show_estimate(Estimate(value=2000, low=None, high=None), TONNES) == "2 t (no interval)"


@pytest.mark.parametrize(
    ("chance", "rounded", "words"),
    [
        (1 / 2.44e6, None, "1 in 2.4 million"),
        (1 / 2.41e6, "down", "1 in 2.5 million"),
        (1 / 2.49e6, "up", "1 in 2.4 million"),
        (1 - 0.999999, None, "1 in 1 million"),
        (1 / 999_000, None, "1 in 1 million"),
        (1 / 43_200, None, "1 in 43 000"),
        (1 / 4320, None, "1 in 4300"),
        (1e-10, None, "1 in 10 billion"),
        (0.002, None, "0.2 %"),
        (0, None, "0 %"),
    ],
)
def test_a_small_chance_reads_as_odds(chance, rounded, words):
    assert odds(chance, rounded=rounded) == words
