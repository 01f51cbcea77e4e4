import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants

from thermoq import InputError
from thermoq.models.units import read_quantity, symbols

CONDUCTIVITY, COEFFICIENT = "W/(m*K)", "W/(m^2*K)"


@pytest.mark.parametrize(
    ("unit", "value", "spellings"),
    [
        ("K", 244.15, "-29 C | −29 °C | -29 degC | -29°C | -29 °С | –29 ℃ | -29 deg C | -29 ° C | -29 c | -20.2 °F"),
        ("K", 244.15, "244.15 K | 244,15 К | -29 Celsius | -29 degrees Celsius | -20.2 degF | -29 ºC | - 29 C"),
        ("kg", 10500, "10,5 t | 10 500 kg | 10\u202f500 кг | 10.5т | 1.05e4 kg | 10,500.0 kg | 10.500,0 kg | 10.5 T"),
        ("kg", 10500, "10.5 tonnes | 10500 KG | 1,05·10⁴ kg | 1.05 x 10^4 kg | 10'500 kg | 10.500 t"),
        ("kg/s", 3500 / 3.6, "3500 t/h | 3500 т/ч | 3500 tph | 3500 t / hr | 3500 t·h⁻¹ | 3500 t h-1"),
        ("m^2", 2300, "2300 m2 | 2300 m² | 2300 m^2 | 2300 m**2 | 2300 м2 | 0.23 ha"),
        ("Pa", 2e5, "2 bar | 0,2 МПа | 0.2 MPa | 0.2 Mpa | 2 bara | 2 bar(a) | 200 KPA"),
        ("Pa", 301325, "2 barg | 2 bar(g) | 2 bar g | 200 kPag | 0.2 MPa (g) | 2 BARG"),
        ("Pa", 2 * constants.g * 1e4, "2 kgf/cm2 | 2 кгс/см² | 2 ата | 2 at"),
        ("Pa", 30 * constants.psi, "30 psi | 30 psia"),
        ("Pa", 30 * constants.psi + constants.atm, "30 psig"),
        ("W", 116.3e6, "100 Gcal/h | 100 Гкал/ч | 116.3 МВт | 1e8 kcal/h"),
        ("W", 1000 * constants.Btu_IT / 3600, "1000 BTU/h | 1000 Btu/hr | 1 kBtu/h"),
        ("", 0.05, "5 % | 5% | 0,05 | 0.05 | 5 percent"),
        ("s", 5400, "1 h 30 min | 1h30min | 1,5 ч | 90 мин | 1:30:00"),
        ("m", 2e-5, "20 µm | 20 μm | 20 um | 20 мкм | 20 microns"),
        ("rad", math.radians(120), "120° | 120 deg | 120 degrees | 120 град"),
        (CONDUCTIVITY, 0.04, "0.04 W/m K | 0.04 W/mK | 0.04 W/m/K | 0.04 W/(m·°C) | 0,04 Вт/(м·К) | 0.04 W/m-K"),
        (COEFFICIENT, 15, "15 W/m^2K | 15 W/m2K | 15 W/m²·K | 15 W/(m2 K) | 15 W m^-2 K^-1 | 15 W/m2°C"),
        ("m^2*K/W", 0.54, "0.54 m²·K/W | 0.54 m2K/W | 0.54 (m2*K)/W"),
        ("Pa", 2 * constants.g * 1e3, "2000 mmH2O | 2000 mm H₂O | 2 m w.c. | 2 м вод. ст. | 0.2 kg/cm2"),
        ("m", 1.5 * constants.inch, '1 1/2 in | 3/2" | 1.5 in'),
        ("m^3/s", 60 * constants.foot**3 / 60, "60 cfm | 1699.0108 lpm"),
        ("W", 2e6 * constants.Btu_IT / 3600, "2 MMBtu/h"),
        ("Pa*s", 0.002, "2 mPa·s | 2 mPas | 2 cP"),
    ],
)
def test_quantities_as_people_type_them(unit, value, spellings):
    found = {typed: read_quantity(typed, unit) for typed in spellings.split(" | ")}
    assert found == pytest.approx(dict.fromkeys(found, value), rel=1e-6)


@pytest.mark.parametrize(("typed", "unit", "value"), [("4 °C", "K", 4), ("9 °F", "K", 5), ("1 barg", "Pa", 1e5)])
def test_a_difference_has_no_offset(typed, unit, value):
    assert read_quantity(typed, unit, difference=True) == pytest.approx(value)


@pytest.mark.parametrize(
    ("typed", "unit", "words"),
    [
        ("10,500 kg", "kg", "10.500 or 10500"),
        ("1 ton", "kg", "1000 kg .* 907 kg"),
        ("3 Tons/h", "kg/s", "1000 kg .* 907 kg"),
        ("3 mt", "kg", "ambiguous"),
        ("5 mw", "W", "unit"),
        (120, "rad", "has no unit"),
        ("10 5 kg", "kg", "cannot be read"),
        ("1.2.3 kg", "kg", "cannot be read"),
        ("2 h + 3 h", "s", "cannot be read"),
        ("10-20 kg", "kg", "cannot be read"),
        ("9**9**9 kg", "kg", "cannot be read"),
        ("1e999 kg", "kg", "too large"),
        ("5 %", "kg", "wrong unit"),
        ("5 kg", "", "plain number"),
        ("30 °", "K", "wrong unit"),
        ("30 degree_Celsius", "K", "unknown unit"),
        ("3 dB", "", "unknown unit"),
        (math.nan, "", "finite"),
        (True, "", "not a number"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(typed, unit, words):
    with pytest.raises(InputError, match=words):
        read_quantity(typed, unit)


def test_the_everyday_symbols_are_pints():
    for symbol, size in symbols.EVERYDAY.items():
        theirs = symbols.from_pint(symbol)
        assert (size.factor, size.powers) == (pytest.approx(theirs.factor), theirs.powers), symbol


@given(st.floats(-1e12, 1e12), st.sampled_from([("t", 1000), ("g", 0.001), ("кг", 1)]))
def test_a_printed_number_reads_back(number, unit):
    assert read_quantity(f"{number!r} {unit[0]}", "kg") == pytest.approx(number * unit[1], rel=1e-14, abs=1e-300)


PIECES = [*"0123456789.,-+e^*/() %°²·", "kg", "m", "K", "C", "h", "min", "Pa", "barg", "ч", "Y", "dB", "nan", "inf"]


@settings(max_examples=1500)
@given(
    st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=12).map("".join),
    st.sampled_from(["kg", "K", "Pa", "s", "", COEFFICIENT]),
)
def test_any_text_gives_a_finite_number_or_a_clear_refusal(text, unit):
    try:
        assert math.isfinite(read_quantity(f"1{text}", unit))
    except InputError as error:
        assert str(error).endswith(".")
