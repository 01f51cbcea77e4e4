"""The report as a reader meets it, in headless Chromium."""

import struct
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

import pytest

from tests.results import samples
from thermoq.results.files import render

PATIENCE = 120_000
"""Milliseconds: a busy machine may take long to draw."""


@dataclass
class Visit:
    page: Any
    errors: list[str] = field(default_factory=list)
    requests: list[str] = field(default_factory=list)

    def figure(self, title: str):
        return self.page.locator("figure", has=self.page.get_by_role("heading", name=title, exact=True))

    def saved(self, button) -> tuple[str, bytes]:
        with self.page.expect_download() as saving:
            button.click()
        return saving.value.suggested_filename, saving.value.path().read_bytes()


@pytest.fixture(scope="module")
def visit(browser, tmp_path_factory):
    def open_alone(html: bytes, width: int = 1000) -> Visit:
        path = tmp_path_factory.mktemp("alone") / "report.html"
        path.write_bytes(html)
        page = browser.new_context(offline=True, viewport={"width": width, "height": 900}).new_page()
        page.set_default_timeout(PATIENCE)
        seen = Visit(page)
        page.on("console", lambda m: m.type in ("error", "warning") and seen.errors.append(m.text))
        page.on("pageerror", lambda error: seen.errors.append(str(error)))
        local = (path.as_uri(), "data:", "blob:")
        page.on("request", lambda r: r.url.startswith(local) or seen.requests.append(r.url))
        page.goto(path.as_uri())
        page.frames[-1].wait_for_selector("body[data-drawn]")
        return seen

    return open_alone


@pytest.fixture(scope="module")
def report(visit):
    return visit(render(samples.everything())["report.html"])


def assert_draws_quietly(seen: Visit) -> None:
    marks = seen.page.locator(".plot .cartesianlayer").evaluate_all(
        "all => all.map(f => f.querySelectorAll('.js-line, .point, .hm image, .contourfill path').length)"
    )
    assert len(marks) == seen.page.locator("figure").count() > 0
    assert all(marks)
    assert (seen.errors, seen.requests) == ([], [])


def test_every_plot_draws_with_no_error_and_no_request(report):
    assert_draws_quietly(report)
    assert report.page.locator(".answer .lead").inner_text().startswith("The least nitrogen is 4 t")


def test_labels_and_legends_leave_most_of_the_width_to_the_data(report):
    shares = report.page.locator(".plot").evaluate_all(
        "all => all.map(plot => plot.querySelector('.nsewdrag').getBBox().width / plot.clientWidth)"
    )
    assert min(shares) > 0.7


def test_a_plot_saves_as_svg_and_png_with_its_title(report):
    figure = report.figure("Cooling curve")
    name, svg = report.saved(figure.get_by_role("button", name="SVG"))
    assert name == "Cooling-curve.svg"
    assert {"Cooling curve", "temperature [°C]", "fuel"} <= set(ElementTree.fromstring(svg).itertext())
    name, png = report.saved(figure.get_by_role("button", name="PNG"))
    assert (name, png[1:4]) == ("Cooling-curve.png", b"PNG")
    assert min(struct.unpack(">II", png[16:24])) > 600
    assert (report.errors, report.requests) == ([], [])


def test_a_table_saves_from_a_report_that_was_sent_on_alone(report):
    link = report.page.locator("a[download='sweep.csv']")
    assert report.saved(link) == ("sweep.csv", render(samples.everything())["sweep.csv"])


def test_a_map_is_pale_where_it_is_not_feasible(report):
    """The sample is feasible above 3 kg/s, on an axis from 1 to 9."""
    veiled = report.figure("nitrogen over thickness and flow").evaluate("""figure => {
        const veil = figure.querySelector(".contour:last-child .contourfill path");
        const { width, height } = figure.querySelector(".nsewdrag").getBBox();
        return [0.1, 0.9].map(down => veil.isPointInFill(new DOMPoint(width / 2, down * height)));
    }""")
    assert veiled == [False, True]


def test_on_paper_every_plot_fits_the_page_and_the_buttons_are_gone(report):
    page = report.page
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 900})
    try:
        widths = page.locator("figure img").evaluate_all("all => all.map(i => i.naturalWidth && i.width)")
        assert len(widths) == page.locator("figure").count()
        assert set(widths) == {330, 680}
        assert page.evaluate("document.documentElement.scrollWidth") == 680
        assert page.locator(".save:visible, .plot:visible").count() == 0
    finally:
        page.emulate_media(media="screen")
        page.set_viewport_size({"width": 1000, "height": 900})


def test_the_appendix_is_folded_until_it_is_asked_for(report):
    history = report.page.locator("#appendix .plot").first
    assert not history.is_visible()
    report.page.locator("#appendix summary").click()
    assert history.locator(".js-line").first.bounding_box()["width"] > 400
    report.page.locator("#appendix summary").click()


def test_a_front_and_a_comparison_fit_a_phone(visit):
    others = samples.others()
    uncharted = {"case": samples.case(charts=[])}
    models = {
        "bath": others["two objectives"].model_copy(update=uncharted),
        "coil": others["robust"].model_copy(update=uncharted),
        "loop": others["no solution"],
    }
    compared = samples.comparison().model_copy(update={"compare": models})
    seen = visit(render(compared)["report.html"], width=380)
    assert_draws_quietly(seen)
    assert seen.page.evaluate("document.documentElement.scrollWidth") == 380


def test_hostile_text_stays_text_on_the_page_and_in_plots(visit):
    spared = dict.fromkeys(("size", "morris", "calibrate", "propagate"))  # They label plots the same way.
    seen = visit(render(samples.hostile(samples.everything().model_copy(update=spared)))["report.html"])
    assert_draws_quietly(seen)
    assert seen.page.locator("h1").inner_text() == f"Cool the {samples.HOSTILE}fuel"
    assert seen.page.locator("img:not(.printed), main b, svg a, svg [style*='bold']").count() == 0
    figure = seen.page.locator("figure").filter(has_text="Cooling curve")
    _, svg = seen.saved(figure.get_by_role("button", name="SVG"))
    whole = f"{samples.HOSTILE}fuel".replace(" ", "")
    assert whole in "".join(figure.locator(".legendtext").all_text_contents()).replace(" ", "")
    assert whole in "".join(ElementTree.fromstring(svg).itertext()).replace(" ", "")


def test_in_a_notebook_it_draws_and_leaves_the_page_alone(visit):
    cell = samples.result(title='"></iframe><h1>out')._repr_html_()
    seen = visit(f"<!DOCTYPE html><meta charset=utf-8><h1>Notebook</h1>{cell}".encode())
    assert seen.page.frames[1].locator(".scatterlayer .js-line").count() == 2
    assert seen.page.locator("h1").all_inner_texts() == ["Notebook"]
    assert seen.page.evaluate("[typeof Plotly, document.styleSheets.length]") == ["undefined", 0]
    assert (seen.errors, seen.requests) == ([], [])
