import math
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants

from thermoq import InputError
from thermoq.models.units import gas_named, read_quantity, read_unit, si_name, si_size, si_unit_of, symbols

HOMONYMS = "bbl kbbl barrel kmph pct cft kt cfm slpm slm C centigrade F R TR RT PS"
SI_UNITS = """
    barg=Pa W/mK=W/(m·K) EUR/kWh=EUR/J %= /year=1/s t/h=kg/s kJ/kgK=J/(kg·K) cP=Pa·s m2K/W=m²·K/W kg/cm2=Pa °C=K
    kg/m2=kg/m² kWh=J kN=N km/h=m/s kg/m3=kg/m³ W/m2K=W/(m²·K) kJ/kg=J/kg m^1.82=m^1.82 cSt=m²/s €/kW=EUR/W
"""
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
        ("Pa*s", 0.002, "2 mPa·s | 2 mPas | 2 cP | 2 cp | 0.002 kg/ms | 0.02 P | 2 centipoise"),
        ("m^2/s", 4e-6, "4 cSt | 4 mm2/s | 4 сСт"),
        ("m^3/s", 1000 * constants.bbl / 86400, "1000 bbl/d | 1000 BPD | 1 kbbl/day | 1000 barrels per day"),
        ("m^3/s", constants.gallon, "60 gpm | 60 GPM | 60 US gal/min | 3600 gph | 0.0864 MGD | 60 USgpm"),
        ("m^3/s", 0.5, "1800 M3/H | 1800 m³/hr | 1800 CMH | 1800 куб. м/ч | 1800 Am3/h | 1800 cubic metres per hour"),
        ("m/s", constants.foot, "60 fpm | 1 fps | 1 ft/sec | 0.3048 ms-1"),
        ("1/s", 25, "1500 rpm | 1500 RPM | 1500 rev/min | 1500 об/мин | 1500 r/min | 1500 1/min | 25 Hz"),
        ("rad/s", 50 * math.pi, "1500 rpm | 25 rps | 1500 rev/min"),
        ("W", 12000 * constants.Btu_IT / 3600, "12 MBH | 12000 Btuh | 12000 BTUH | 1 TR | 1 RT | 0.012 MM Btu/hr"),
        ("W", 2e6, "2 MWth | 2 MWe | 2000 kW(th) | 2000 KW | 2 megawatts"),
        ("kg/s", 5e4 * constants.lb / 3600, "50 klb/hr | 50000 pph | 50 kpph | 50000 LBS/HR | 0.05 MMlb/h"),
        ("Pa", 5 * constants.psi, "5 psid | 5 PSID | 5 psi(d) | 5 lb/in2 | 5 psi abs | 720 psf"),
        ("Pa", constants.atm + 5000, "50 mbarg | 50 mbar(g) | 50 MBARG | 0.05 barü | 5 kPa gauge"),
        ("Pa", 2 * constants.inch * constants.g * 1e3, '2 in w.g. | 2 in. w.c. | 2 inWG | 2 iwg | 2" WC | 2 inH2O'),
        ("Pa", 760 * 133.322387, "760 mmHg | 760 mm Hg | 760 мм рт. ст. | 760 Torr | 76 cm of mercury"),
        ("K", 300, "540 R | 540 °R | 540 deg R | 540 Rankine | 26.85 Deg C | 26.85 centigrade | 26.85 Grad C"),
        ("W/m^2", 800, "800 Wm-2 | 800 W/sq m | 800 W/M2"),
        (COEFFICIENT, 1.163, "1 kcal/m2h°C | 1 kcal/m2hC | 1 ккал/(м²·ч·°С) | 0.2048161 Btu/hr-ft2-F"),
        ("mol/s", constants.atm / constants.R / 273.15, "3600 Nm3/h | 3600 нм3/ч | 60000 slpm"),
        ("USD/kg", 0.2, "$0.2/kg | 200 $/t | 0.2 usd/kg"),
        ("m", constants.nautical_mile, "1 nautical_mile | 1.852 kilometres"),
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
        ("30 degree_Reaumur", "K", "unknown unit"),
        ("3 dB", "", "unknown unit"),
        ("50 Mlb/hr", "kg/s", "a thousand lb .* or a million"),
        ("5 Mbbl/d", "m^3/s", "ambiguous"),
        ("5 Mm3/d", "m^3/s", "ambiguous"),
        ("5 km3/h", "m^3/s", "a thousand m³"),
        ("5 Mt/h", "kg/s", "ambiguous"),
        ("5 Mm", "m", "ambiguous"),
        ("5 gr", "kg", "gram .* grain"),
        ("5 BHP", "W", "boiler"),
        ("2 hs", "s", "unit"),
        ("2 pints", "m^3", "unknown unit"),
        ("5 W/mK", "W/K", "wrong unit"),
        ("1000 нм3/ч", "m^3/s", "actual volume"),
        ("1000 nm³/h", "m^3/s", "actual volume"),
        ("1000 scfm", "kg/s", "Write it in kg/s: .* density"),
        ("90 m3/h", "kg/s", "flow of volume.* density"),
        ("0.1 EUR/kWh", "USD/J", 'currency = "EUR"'),
        (10**400, "", "finite"),
        (math.nan, "", "finite"),
        (True, "", "not a number"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(typed, unit, words):
    with pytest.raises(InputError, match=words):
        read_quantity(typed, unit)


def test_the_known_spellings_agree_with_pint_but_for_the_homonyms():
    theirs = {symbol: size for symbol in symbols.KNOWN if (size := symbols.from_pint(symbol))}
    differ = {
        symbol
        for symbol, size in theirs.items()
        if symbols.KNOWN[symbol] != (pytest.approx(size.factor, rel=1e-6), size.powers)
    }
    calories = {symbol for symbol in theirs if "cal" in symbol and symbol != "pascal"}
    assert len(theirs) > 200
    assert differ == calories | set(HOMONYMS.split())


def test_ordinary_units_do_not_load_pint():
    typed = {"cP": "Pa*s", "psig": "Pa", "BTU/hr": "W", "gpm": "m^3/s", "l/min": "m^3/s", "W/mK": CONDUCTIVITY}
    typed |= {"°F": "K", "hours": "s", "kJ/kgK": "J/(kg*K)", "in": "m", "Гкал/ч": "W", "rpm": "1/s", "T/H": "kg/s"}
    code = (
        f"import sys; from thermoq.models.units import *; [read_unit(*p) for p in {typed}.items()]; print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "thermoq.models.units" in loaded
    assert "pint" not in loaded


@pytest.mark.parametrize(("gas", "fluid"), [("nitrogen", "Nitrogen"), ("air", "Air")])
@pytest.mark.parametrize(
    ("typed", "volume", "temperature"),
    [("3600 Nm³/h", 1, 273.15), ("3600 Sm3/h", 1, 288.15), ("60 SCFM", constants.foot**3, 288.706)],
)
def test_a_standard_volume_of_a_known_gas_has_the_mass_that_coolprop_gives(gas, fluid, typed, volume, temperature):
    from CoolProp.CoolProp import PropsSI

    mass = volume * PropsSI("D", "T", temperature, "P", constants.atm, fluid)
    assert read_quantity(typed, "kg/s", gas=gas) == pytest.approx(mass, rel=5e-4)


def test_a_name_says_which_gas_only_where_it_cannot_mean_another():
    names = ["nitrogen_flow", "peak_nitrogen_flow", "air_mass_flow", "air_cooler_water_flow", "steam_to_air", "stair"]
    assert list(map(gas_named, names)) == ["nitrogen", "nitrogen", "air", "", "", ""]


@pytest.mark.parametrize(
    "pair",
    SI_UNITS.split(),
)
def test_a_typed_unit_has_the_si_unit_that_an_engineer_writes(pair):
    typed, expected = pair.split("=")
    assert si_unit_of(typed) == expected
    assert read_unit(typed, expected).factor > 0


@given(
    st.dictionaries(st.sampled_from(["kilogram", "meter", "second", "kelvin", "EUR"]), st.integers(-8, 8).filter(bool))
)
def test_the_name_of_a_dimension_reads_back(halves):
    powers = {base: power / 2 for base, power in halves.items()}
    assert si_size(si_name(powers)) == (1, powers)


@given(st.floats(-1e12, 1e12), st.sampled_from([("t", 1000), ("g", 0.001), ("кг", 1)]))
def test_a_printed_number_reads_back(number, unit):
    assert read_quantity(f"{number!r} {unit[0]}", "kg") == pytest.approx(number * unit[1], rel=1e-14, abs=1e-300)


PIECES = [*"0123456789.,-+e^*/() %°²·", "kg", "m", "K", "C", "h", "min", "Pa", "barg", "ч", "Y", "dB", "nan", "inf"]
PIECES += ["Nm3", "scfm", "rpm", "Δ", "$", "^99", "^-99", "Gt", "pm", " per ", "w.g.", "(a)", "_", '"', "mK"]


@settings(max_examples=1500)
@given(
    st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=12).map("".join),
    st.sampled_from(["kg", "K", "Pa", "s", "", "kg/s", "1/s", COEFFICIENT]),
)
def test_any_text_gives_a_finite_number_or_a_clear_refusal(text, unit):
    try:
        assert math.isfinite(read_quantity(f"1{text}", unit, gas="air"))
    except InputError as error:
        assert str(error).endswith(".")
