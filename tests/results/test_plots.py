import plotly.graph_objects as go
import pytest

from tests.results import samples
from thermoq.results.report.contents import chapters
from thermoq.results.report.document import Figure
from thermoq.results.result import Result


def plots(result: Result) -> dict[str, dict]:
    blocks = [block for chapter in chapters(result) for section in chapter.sections for block in section.blocks]
    return {block.title: block.plot for block in blocks if isinstance(block, Figure)}


def axes(plot: dict) -> list[str]:
    return [plot["layout"][axis]["title"]["text"] for axis in ("xaxis", "yaxis")]


def test_every_plot_fits_plotlys_schema_and_needs_no_webgl():
    drawn = [plot for result in (samples.everything(), *samples.others().values()) for plot in plots(result).values()]
    kinds = {trace.type for plot in drawn for trace in go.Figure(plot).data}
    assert kinds == {"scatter", "bar", "heatmap", "contour"}


def test_the_order_is_design_constraints_notes_analyses_inputs_appendix():
    result = samples.result(optimize=samples.optimum(), sobol=samples.sobol(), notes=["Rounded."])
    titles = [section.title for section in chapters(result)[0].sections]
    assert titles[:3] == ["The best design", "Constraints and margins", "Notes"]
    assert titles[titles.index("Inputs") + 1 :] == [
        "Search history",
        "Checks on the Sobol indices of the wall",
        "Versions and seed",
    ]
    assert "What drives the wall" in titles


def test_a_cooling_curve_is_in_the_units_on_its_axes():
    curve = plots(samples.result())["Cooling curve"]
    fuel = curve["data"][0]
    assert axes(curve) == ["time [h]", "temperature [°C]"]
    assert (fuel["x"][-1], fuel["y"][0], fuel["y"][-1]) == (6, 34, -29)


def test_histogram_bars_sit_at_temperatures_and_are_as_wide_as_differences():
    bars = plots(samples.everything())["Spread of wall"]["data"][0]
    assert bars["x"] == [-58, -54, -50, -46, -42]
    assert bars["width"] == pytest.approx([4] * 5)


def test_sobol_bars_are_ranked_with_their_intervals():
    plot = plots(samples.everything())["Share of the variance of wall"]
    total = plot["data"][0]
    assert dict(zip(plot["layout"]["yaxis"]["ticktext"], total["x"], strict=True)) == {
        "thickness": 0.8,
        "air": 0.3,
        "flow": 0.0004,
    }
    assert total["error_x"]["array"] == pytest.approx([0.02, 0.01, 0.001])
    assert [remark["text"] for remark in plot["layout"]["annotations"]] == [
        "0.800",
        "0.300",
        "not distinguishable from zero",
    ]


def test_the_interaction_map_puts_each_pair_in_its_cell():
    plot = plots(samples.everything())["Interactions in wall"]
    assert [plot["layout"][axis]["ticktext"] for axis in ("xaxis", "yaxis")] == [["thickness", "air"], ["air", "flow"]]
    assert plot["data"][0]["z"] == [[0.1, None], [0, 0]]


def test_a_map_holds_each_value_at_its_own_point():
    plot = plots(samples.everything())["nitrogen over thickness and flow"]
    contour = plot["data"][0]
    assert axes(plot) == ["thickness [mm]", "flow [kg/s]"]
    assert (contour["x"][6], contour["y"][2], contour["z"][2][6]) == pytest.approx((70, 3, 70.003))


def test_a_short_axis_becomes_a_family_of_curves_in_rising_order():
    plot = plots(samples.result(sweep=samples.sweep([0.02, 0.01], [4, 1, 3])))["nitrogen against flow"]
    feasible = {trace["name"]: trace["y"] for trace in plot["data"] if trace.get("showlegend", True)}
    assert plot["data"][0]["x"] == [1, 3, 4]
    assert feasible == {"10 mm": [None, 10.003, 10.004], "20 mm": [None, 20.003, 20.004]}


def test_three_objectives_are_drawn_in_pairs_shaded_by_the_third():
    drawn = plots(samples.others()["three objectives"])
    assert {"duration against nitrogen", "cost against nitrogen", "cost against duration"} <= set(drawn)
    front, knee = drawn["duration against nitrogen"]["data"][:2]
    assert front["marker"]["color"][:2] == [300, 600]
    assert (knee["name"], knee["x"], knee["y"]) == ("knee", [4], [6])
