"""What a program wrote is read as the number that it means, or as none."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermoq.models.external.engine import CaseFailed
from thermoq.models.external.files import as_text
from thermoq.models.external.readings import Reading, read_results
from thermoq.models.external.template import Template


def duty(text, **how):
    return read_results(text, {"duty": Reading("kW", "W", **how)}, "case.out")[0]


@pytest.mark.parametrize(
    "text",
    [
        "duty = 1500",
        "  duty=1.5D+03 ! at the end\n",
        "duty = .15d4;",
        "duty = +1500. kW",
        "duty = 1.5E+003 [kW]",
        "&OUT\n DUTY= 1500.0000 ,\n /",
        "heavy_duty = 7\nduty_2 = 8\n# duty = 9\nduty = 1500\nduty = 1.5e3",
        '{"duty": 1500, "note": {"duty": 3}}',
        'Solving {a, b}\n{\n "duty": "1.5D3"\n}\nDone',
        '{"duty": 1.5D+03}',
    ],
)
def test_a_result_is_read_in_the_forms_that_programs_write(text):
    assert duty(text) == 1.5e6


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "nothing in case.out gives duty"),
        ("heavy_duty = 3", "nothing"),
        ('{"before": {"duty": 3}}', "nothing"),
        ("duty = 1\nduty = 2", "ambiguous"),
        ("duty = 1\nduty = NaN", "ambiguous"),
        ('{"duty": 1, "duty": 2}', "ambiguous"),
        ('duty = 1\n{"duty": 2}', "ambiguous"),
        ('{"duty": 15', "cut short"),
        ("duty = 1500 W", "declared in kW"),
        *(
            (f"duty = {x}", "not one number")
            for x in ("", "****", "1,5", "1 500", "1_500", "1.5E", "1.2.3", "0x1F", "3 4")
        ),
        *((f'{{"duty": {x}}}', "not one number") for x in ("true", "[1]", '"high"', "{}")),
        ("duty =\n12", "not one number"),
        ("duty = 12 (not converged)", "not one number"),
    ],
)
def test_a_result_that_is_missing_or_ambiguous_is_never_a_number(text, words):
    with pytest.raises(CaseFailed, match=words):
        duty(text)


@pytest.mark.parametrize("text", ["duty = NaN", "duty = -Infinity", "duty = 1.#INF00", '{"duty": null}'])
def test_a_program_may_say_that_it_has_no_number(text):
    assert math.isnan(duty(text))


@pytest.mark.parametrize("written", ["1.5D+03", "-1.5", "1,5", "1.5-103"])
def test_a_pattern_that_takes_part_of_a_number_is_refused(written):
    with pytest.raises(CaseFailed, match="only part"):
        duty(f"Duty: {written} kW", pattern=r"Duty:\D*([\d.]+)")


def test_a_pattern_reads_a_table_and_the_last_of_a_log():
    assert duty("a,b,c\n3,4,5", pattern=r"^\d+,(\d+)") == 4000
    assert duty(" 1.5E+03-2.0E+01", pattern=r"^.{8}(.{8})") == -20000
    assert duty("Q: 0.15-102", pattern=r"Q: (\S+)") == pytest.approx(1.5e-100, abs=0)
    log = "Q: *****\nQ: 2\nQ: 3\n"
    assert duty(log, pattern=r"Q: (\S+)", last=True) == 3000
    with pytest.raises(CaseFailed):
        duty(log, pattern=r"Q: (\S+)")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_results_are_read_in_the_encodings_of_windows(encoding):
    text = as_text("outlet = 20 °C\r\n".encode(encoding))
    assert read_results(text, {"outlet": Reading("°C", "K")}, "") == [293.15]


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_value_goes_through_a_template_and_back_unchanged_and_always_has_a_point(value):
    text = Template("y = {{x}}").filled({"x": value})
    assert "." in text
    assert read_results(text, {"y": Reading("", "")}, "") == [value]


@given(st.text(alphabet='duty= {}":,.-+eD019\n[]', max_size=30))
def test_no_text_breaks_the_reader(tail):
    try:
        assert isinstance(duty(f"duty = {tail}"), float)
    except CaseFailed as failure:
        assert "duty" in str(failure) or "JSON" in str(failure)


def test_a_value_that_would_shift_fixed_columns_is_no_case():
    card = Template("{{ a:6.2f }}{{ n:3d }} {{1, 2}}")
    assert card.filled({"a": 1.5, "n": 7}) == "  1.50  7 {{1, 2}}"
    with pytest.raises(CaseFailed, match="6 columns"):
        card.filled({"a": 1500.0, "n": 7})
