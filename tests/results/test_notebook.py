"""A result in Python: its plots as Plotly figures, and in a real Jupyter kernel."""

import html
import sys

import pytest

from tests.results import samples
from thermoq.results.files import render

RESULTS = {"everything": samples.everything(), "compared": samples.comparison(), **samples.others()}


@pytest.mark.parametrize("name", RESULTS)
def test_every_plot_of_the_report_is_a_figure(name):
    assert len(RESULTS[name].figures()) == render(RESULTS[name])["report.html"].count(b"<figure data-figure")


def test_a_figure_is_named_by_its_title_and_holds_engineering_units():
    figure = samples.result(sweep=samples.sweep([0.02, 0.03], [3.0])).figures()["nitrogen against thickness"]
    assert figure.layout.title.text == "nitrogen against thickness"
    assert (figure.data[-1].x, figure.data[-1].y) == ((20, 30), (None, 30.003))
    assert {"bath: Cooling curve", "coil: Cooling curve"} <= set(samples.comparison().figures())


def test_a_kernel_shows_the_report_a_figure_and_a_table(tmp_path, monkeypatch):
    for package in ("nbclient", "ipykernel"):
        pytest.importorskip(package, reason=f"no result was shown in a notebook: {package} is not installed")
    from ipykernel.kernelspec import write_kernel_spec
    from nbclient import NotebookClient
    from nbformat import v4

    # This interpreter, whichever kernels the user has installed.
    start = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    write_kernel_spec(tmp_path / "kernels" / "thermoq", overrides={"argv": start})
    for variable in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    cells = [
        'import thermoq\nresult = thermoq.run({"title": "Pad 2", "model": "bubbling"})\nresult',
        'result.figures()["Cooling curve"]',
        'result.tables()["outputs"]',
    ]
    notebook = v4.new_notebook(cells=[v4.new_code_cell(cell) for cell in cells])
    NotebookClient(notebook, kernel_name="thermoq", timeout=300).execute(cwd=tmp_path)
    report, figure, table = (cell.outputs[-1].data for cell in notebook.cells)
    assert report["text/html"].startswith("<iframe")
    assert "<h1>Pad 2</h1>" in html.unescape(report["text/html"])
    assert report["text/plain"].startswith("Pad 2 (bubbling)")
    assert figure["application/vnd.plotly.v1+json"]["data"][0]["y"][0] == 34  # the fuel starts at 34 °C
    assert "nitrogen_mass" in table["text/html"]
