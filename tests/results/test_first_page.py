"""What the page that is signed says, and what it leaves to later pages."""

import html
import re

import pytest

import thermoq
from tests.results import samples
from tests.results.samples import about, optimum, result
from thermoq.results.files import render
from thermoq.results.records.assumptions import Assumed, Assumptions, Percentiles
from thermoq.results.records.propagate import Event, Propagation
from thermoq.results.records.record import Display, Estimate
from thermoq.results.records.sobol import Sensitivity
from thermoq.results.report.naming import condition_words, measure_words
from thermoq.results.wording import show_estimate, show_range

WORDED = samples.DISPLAY | {
    "nitrogen": samples.TONNES.model_copy(update={"words": "liquid nitrogen"}),
    "cost": Display(unit="EUR", words="cost per year"),
}
RANGED = Assumptions(
    outputs={"nitrogen": Percentiles(p05=3600, p50=4000, p95=4700)},
    drivers={"nitrogen": {"area": 1.0}},
    saving=Percentiles(p05=0.12, p50=0.2, p95=0.31),
    inputs={"area": Assumed(low=30, high=40, reason="a guess")},
)


def part(of, start: str, end: str) -> str:
    page = render(of)["report.html"].decode()
    inside = page[page.index(start) :].partition(end)[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", inside)).split())


def first_page(of) -> str:
    return part(of, '<div class="first-page"', "<section")


def appendix(of) -> str:
    return part(of, '<details id="appendix">', "</details>")


def test_the_title_block_has_the_project_the_date_the_author_and_room_to_sign():
    page = first_page(result(project="Pad <2>", author="A. N. Other"))
    for text in ("Project Pad <2>", "Date 2026-03-31", "Prepared by A. N. Other", "Checked by", "Approved by"):
        assert text in page


def test_the_answer_is_in_words_with_its_range_and_tables_keep_the_names():
    found = result(optimize=optimum(), display=WORDED, assumptions=RANGED)
    for text in (first_page(found), str(found)):
        assert "The least liquid nitrogen is 4 t: a saving of 1 t (20 %)" in text
        assert "Given our assumptions, the liquid nitrogen is 3.6 to 4.7 t in 9 cases of 10." in text
        assert "5 t. Given our assumptions, that saving is 12 to 31 %" in " ".join(text.split())
    assert found.tables()["outcome"].loc[0, "output"] == "nitrogen"


def test_a_saving_over_our_default_is_no_headline_and_has_its_range():
    text = str(result(optimize=optimum(start_defaults=["thickness", "material"]), assumptions=RANGED))
    assert text.splitlines()[2] == "The least nitrogen is 4 t."
    assert "a saving of 1 t (20 %) over our default design's 5 t." in text
    assert "that saving is 12 to 31 % in 9 cases of 10." in text


def test_nor_is_one_over_a_start_that_the_study_gave_only_in_part_or_that_an_old_result_cannot_vouch_for():
    partly = str(result(optimize=optimum(start_defaults=["material"])))
    assert "over the starting design's 5 t, with the default material." in partly
    assert partly.splitlines()[2] == str(result(optimize=optimum(), date="")).splitlines()[2]
    assert "saving" not in partly.splitlines()[2]


@pytest.mark.parametrize("included", [False, True])
def test_the_chance_of_an_event_says_if_it_leaves_out_our_assumptions(included):
    ranged = RANGED.model_copy(update={"included": included})
    found = result(optimize=optimum(), propagate=samples.propagation(), assumptions=ranged)
    opening = "The" if included else "With our assumptions at their defaults, the"
    assert f"{opening} chance of duration > 9 h is" in part(found, '<section class="further"', "</section>")


def test_a_saving_that_may_be_a_loss_says_so():
    doubtful = RANGED.model_copy(update={"saving": Percentiles(p05=-0.04, p95=0.31)})
    assert "-4 to 31 % in 9 cases of 10, so either design" in str(result(optimize=optimum(), assumptions=doubtful))


@pytest.mark.parametrize("marked", [True, False], ids=["listed apart", "an old result"])
def test_warnings_about_this_design_are_in_the_answer_and_the_others_are_not(marked):
    other = "In 12 % of the cases of [sobol]: The gas is sonic."
    fields = {"warnings_elsewhere": [other]} if marked else {"date": ""}
    found = result(optimize=optimum(), warnings=["The flow is laminar.", other], **fields)
    assert "Warning about the best design The flow is laminar." in first_page(found)
    assert "sonic" not in first_page(found)
    assert f"About other cases than the one reported:\nWarning: {other}" in str(found)


def test_a_warning_that_other_cases_share_is_signed_without_them():
    found = result(optimize=optimum(), warnings=["The flow is laminar. (Also in 12 % of the cases of [sobol].)"])
    assert "The flow is laminar." in first_page(found) and "[sobol]" not in first_page(found)
    assert "In 12 % of the cases of [sobol]: The flow is laminar." in part(found, "<h2>Warnings about", "</section>")


def test_a_front_is_headlined_by_its_knee_and_what_leaving_it_trades():
    front = samples.pareto("nitrogen", "cost").model_copy(update={"start_defaults": ["thickness", "material"]})
    page = first_page(result(optimize=front, display=WORDED))
    assert "At the knee of the Pareto front, the liquid nitrogen is 4 t and the cost per year is 900 EUR." in page
    assert "3.333 t, is 667 kg (16.7 %) less than the knee's, for 1800 EUR (200 %) more cost per year." in page
    assert "saving" not in page


def test_a_comparison_gives_each_chance_of_being_best_and_names_an_escape():
    compared = samples.comparison()
    bath, coil, loop = compared.ranking
    ranking = [
        bath.model_copy(update={"chance_best": 0.71, "escapes": ["wall >= -55 °C"]}),
        coil.model_copy(update={"chance_best": 0.29}),
        loop,
    ]
    page = first_page(compared.model_copy(update={"ranking": ranking}))
    assert "the chance of being best is 71 % for bath; 29 % for coil." in page
    assert "bath escapes wall ≥ -55 °C" in page
    assert "Warning about the best design of bath The bath is colder" in page


@pytest.mark.parametrize(("chance", "is_given"), [(0.05, False), (0.2, True)])
def test_an_event_that_the_search_checked_has_one_figure_unless_a_second_disagrees(chance, is_given):
    late = Event(event="duration > 6 h", seen=1, undefined_share=0, **dict(about(chance, 0.003)))
    found = result(size=samples.sizing(), propagate=Propagation(samples=20, outputs={}, events=[late]))
    assert ("duration > 6 h" in str(found)) == is_given
    assert ("duration > 6 h" in appendix(found)) != is_given
    assert len(found.tables()["events"]) == 1


def test_no_interval_has_ends_that_print_alike():
    assert show_estimate(Estimate(value=4000, low=4000, high=4000), samples.TONNES) == "4 t"
    assert show_range(4000.1, 4000.4, samples.TONNES) == "4.0001 to 4.0004 t"
    indices = {"air": about(0.0022, 0.0001), "flow": about(0.9, 1e-9)}
    study = Sensitivity(state="varies", undefined_share=0, samples=8, evaluations=32, ST=indices, S1=indices)
    text = str(result(sobol={"wall": study}))
    assert re.findall(r"\((\S+) to (\S+)\)", text) == [("0.0021", "0.0023")]


def test_convergence_and_a_grid_with_nothing_in_it_are_in_the_appendix():
    wall = samples.sobol()["wall"]
    empty = wall.model_copy(update={"S2": dict.fromkeys(wall.S2, about(0.0, 0.01))})
    full = wall.model_copy(update={"S2": dict.fromkeys(wall.S2, about(0.1, 0.01))})
    folded = appendix(result(optimize=optimum(), sobol={"wall": empty}))
    assert all(title in folded for title in ("Search history", "Convergence of the", "Interactions in wall"))
    assert "Interactions" not in appendix(result(sobol={"wall": full}))


@pytest.mark.parametrize("analysis", ["sobol", "morris"])
def test_a_sensitivity_study_says_what_it_varied_and_over_what(analysis):
    @thermoq.model(inputs={"gap": "m", "wind_speed": "m/s", "height": "m"}, outputs={"loss": "W"})
    def draught(gap=1.0, wind_speed=1.0, height=1.0):
        return gap * wind_speed * height

    study = {
        "model": draught,
        "design": {"gap": {"min": "1 m", "max": "2 m"}, "height": {"min": "1 m", "max": "2 m"}},
        "uncertain": {"wind_speed": {"dist": "uniform", "min": "1 m/s", "max": "5 m/s"}},
        analysis: {"over": ["gap", "wind_speed"]},
    }
    found = thermoq.run(study, jobs=1)
    assert "varied gap over the whole design range, and wind speed within the uncertainty given." in first_page(found)
    assert "Varied: gap (1 m to 2 m); wind_speed (uniform" in render(found)["report.html"].decode()


def test_objectives_and_constraints_read_as_words_and_symbols_stay():
    named = result(display=WORDED | dict.fromkeys(("T_in", "wall_loss", "C"), Display(unit="")))
    assert measure_words(named, "p95(nitrogen)") == "95th percentile of liquid nitrogen"
    assert measure_words(named, "p01(wall_loss)") == "1st percentile of wall loss"
    assert condition_words(named, "P(T_in >= 5 °C) >= 99.9 %") == "T_in ≥ 5 °C with 99.9 % confidence"
    assert condition_words(named, "T_in=>5 °C") == "T_in ≥ 5 °C"
    assert condition_words(named, "P(cost > 5) <= 0.05") == "P(cost per year > 5) ≤ 0.05"
