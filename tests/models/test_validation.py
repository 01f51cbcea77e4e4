import math
from pathlib import Path

import pytest

from tests.models.heater import reference
from tests.models.heater.cases import solve
from thermoq.models.aeration import corrected
from thermoq.models.validation import aeration, counts, heater, markdown, validate
from thermoq.models.validation.comparison import consistent, reproduced, wrong

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"


@pytest.fixture(scope="module")
def comparisons():
    return validate()


def test_every_figure_is_within_its_tolerance(comparisons):
    assert [row for row in comparisons if not row.passed] == []


def test_the_validation_page_is_current(comparisons):
    assert PAGE.read_text(encoding="utf-8") == markdown(comparisons) + "\n", (
        "Run: thermoq validate > docs/validation.md"
    )


@pytest.mark.parametrize(("ours", "difference", "passed"), [(3.0, 0, True), (4.2, 0.05, True), (1.5, -0.25, False)])
def test_a_range_is_compared_at_its_nearest_end(ours, difference, passed):
    row = consistent("m", "f", "", (2, 4), ours, 0.1, "")
    assert (row.difference, row.passed) == (pytest.approx(difference), passed)


@pytest.mark.parametrize(
    ("ours", "correction", "passed"), [(2.0, 2.0, True), (2.1, 2.0, False), (1.0, 2.0, False), (1.0, 1.0, False)]
)
def test_a_paper_is_wrong_only_if_we_miss_it_and_meet_the_correction(ours, correction, passed):
    assert wrong("m", "f", "", 1.0, ours, correction, "").passed is passed


def test_an_undefined_figure_fails_and_the_page_says_so():
    rows = [reproduced("m", "f", "", 1.0, math.nan), wrong("m", "f", "", 1.0, math.nan, 2.0, "")]
    assert markdown(rows).count("FAILED") == 2


def test_a_fault_in_the_physics_fails_its_rows(monkeypatch):
    monkeypatch.setattr(corrected, "exchange_emissivity", lambda _: 0.78)
    assert "Radiation coefficient" in {row.figure for row in aeration.comparisons() if not row.passed}


def test_the_heaters_corrections_are_those_of_coolprop_and_ht():
    case = solve("heater-pressure", water_inlet_temperature="115 °C", water_outlet_temperature="165 °C")
    assert reference.water_side(case)[0] == pytest.approx(heater.WATER_COEFFICIENT_AT_140_CELSIUS, rel=5e-4)
    assert reference.saturated("V", 413.15) == pytest.approx(heater.VISCOSITY_AT_140_CELSIUS, rel=5e-4)


def test_a_tuned_figure_is_never_counted_as_a_check_against_measurement(comparisons):
    by_basis = {basis: [row.figure for row in comparisons if row.basis == basis] for basis in counts(comparisons)}
    assert by_basis["measurement"] == ["Specific nitrogen, measured in the field"]
    assert {"Nominal duty", "Specific nitrogen of the Soyuz system"} <= set(by_basis["tuned"])
    assert sum(count["figures"] for count in counts(comparisons).values()) == len(comparisons)


def test_each_basis_counts_its_own_failures():
    rows = [reproduced("m", "f", "", 1.0, 1.0), consistent("m", "f", "", 1.0, 2.0, 0.1, "").on("measurement")]
    page = markdown(rows)
    assert "| measurement | 0 of 1 |" in page and "| printed inputs | 1 of 1 |" in page
