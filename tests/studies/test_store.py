"""No finished case is computed twice, and none outlives a change to its model."""

import csv
import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

import thermoq
from tests.functions import plain, uniform
from tests.studies.slow_model import HEAD, PROPAGATE, SlowModel, numbers

STORED = Path(__file__).parents[1] / "stored" / "evaluations-1"
SEARCH = """model = "slow.py:slow"
[design]
a = { min = "0 m", max = "1 m" }
b = { min = 0, max = 1 }
[optimize]
minimize = "y"
max_evaluations = 80
"""


@pytest.mark.parametrize("study", [HEAD + PROPAGATE + "[sobol]\nsamples = 64\n[morris]\n", SEARCH])
def test_a_rerun_computes_only_a_spot_check_and_every_way_of_running_gives_the_same_numbers(write, study):
    model = SlowModel(write, "return (a - 0.3) ** 2 + b * a, 1 / (b < 0.9)", study=study)
    first = model.run(jobs=3)
    assert (first.evaluations.computed, first.evaluations.reused) == (len(model.calls()), 0)
    distinct = len({call[1:] for call in model.calls()})
    assert distinct < len(model.calls()) <= (80 if study == SEARCH else 1.02 * distinct)
    again = model.run()
    assert again.evaluations.computed == len(model.calls()) <= 5
    assert again.evaluations.reused == distinct
    assert numbers(again) == numbers(first)
    assert model.run(fresh=True) == model.run(out=None) == first


def test_a_new_title_output_or_comment_repeats_no_case(write):
    model = SlowModel(write, study=HEAD + PROPAGATE + 'outputs = "y"')
    model.run()
    write("study.toml", 'title = "Another"\n' + HEAD + PROPAGATE + 'outputs = "z"')
    model.edit("# twice the length\nreturn 2 * a, b")
    assert model.run().propagate.outputs["z"].mean == pytest.approx(0.5, abs=0.01)
    assert len(model.calls()) <= 5


# Each factor acts only in a narrow band, where no spot check would see it.
BAND = "return a + (float({factor}) if 0.2 < a < 0.3 else 0), b"
PROGRAM = "subprocess.run(['sh', os.path.join(os.path.dirname(__file__), 'f.sh')], capture_output=True).stdout"


@pytest.mark.parametrize(
    ("file", "text", "imports", "factor"),
    [
        ("beside.py", "F = '{}'", "import beside", "beside.F"),
        ("f.txt", "{}", "from pathlib import Path", "Path(__file__).with_name('f.txt').read_text()"),
        ("f.txt", "{}", "F = open(os.path.join(os.path.dirname(__file__), 'f.txt')).read()", "F"),
        pytest.param("f.sh", "echo {}", "", PROGRAM, marks=pytest.mark.skipif(os.name != "posix", reason="needs sh")),
        ("site-packages/works/__init__.py", "F = '{}'", "", "works.F"),
    ],
    ids=["module", "data", "data at import", "program", "package"],
)
def test_a_change_to_anything_that_the_model_uses_computes_afresh(write, monkeypatch, file, text, imports, factor):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(write(file, text.format(0.5)).parents[1])
    model = SlowModel(write, "import works\n" * ("works" in file) + BAND.format(factor=factor), imports)
    assert model.mean() == pytest.approx(0.55, abs=0.02)
    assert model.run().evaluations.reused == 257
    write(file, text.format(2.0))
    result = model.run()
    assert (result.propagate.outputs["y"].mean, result.evaluations.reused) == (pytest.approx(0.7, abs=0.03), 0)


def test_a_copied_folder_answers_for_its_own_data(write, tmp_path):
    write("first/f.txt", "0.5")
    factor = "open(os.path.join(os.path.dirname(__file__), 'f.txt')).read()"
    SlowModel(lambda name, text: write(f"first/{name}", text), BAND.format(factor=factor)).run()
    copy = shutil.copytree(tmp_path / "first", tmp_path / "second")
    assert thermoq.run(copy / "study.toml", copy / "out", jobs=1).evaluations.reused == 257
    write("second/f.txt", "2")
    assert thermoq.run(copy / "study.toml", copy / "out", jobs=1).evaluations.reused == 0


def test_a_change_that_nothing_shows_is_caught_by_the_spot_check(write, monkeypatch):
    model = SlowModel(write, "return min(a, float(os.environ['CEILING'])), b")
    for ceiling, mean in ((1, 0.5), (0.9, 0.495)):
        monkeypatch.setenv("CEILING", str(ceiling))
        result = model.run()
        assert (result.propagate.outputs["y"].mean, result.evaluations.reused) == (pytest.approx(mean, abs=2e-3), 0)


def test_cases_that_failed_for_a_passing_cause_are_tried_again(write, monkeypatch):
    model = SlowModel(write, "return a, (b if a < 0.75 else float(os.environ['LICENCE']))")
    assert model.run().propagate.undefined_share == 0.25
    monkeypatch.setenv("LICENCE", "1")
    result = model.run()
    assert (result.propagate.undefined_share, result.evaluations.reused) == (0, 193)


def test_an_outage_loses_no_stored_case(write, monkeypatch):
    model = SlowModel(write, "return a, b * float(os.environ['LICENCE'])")
    monkeypatch.setenv("LICENCE", "1")
    model.run()
    with monkeypatch.context() as outage, pytest.raises(thermoq.InputError, match=r"(?s)LICENCE.*257 stored cases"):
        outage.delenv("LICENCE")
        model.run()
    assert model.run().evaluations.reused == 257


def test_a_choice_is_stored_by_its_name_and_a_function_object_is_known_again(tmp_path):
    @thermoq.model(inputs=plain("metal"), outputs=plain("letters"))
    def spell(metal: str):
        return len(metal) + 0 * os.getpid()

    def sweep(*choices):
        study = {"model": spell, "design": {"metal": {"choices": choices}}, "sweep": {}}
        result = thermoq.run(study, tmp_path, jobs=1)
        return dict(zip(result.sweep.axes["metal"], result.sweep.outputs["letters"], strict=True)), result.evaluations

    sweep("tin", "steel")
    letters, evaluations = sweep("copper", "zinc", "tin")
    assert (letters, evaluations.reused) == ({"copper": 6, "zinc": 4, "tin": 3}, 1)


def test_a_function_object_that_reads_another_value_is_another_model(tmp_path):
    settings = {}

    @thermoq.model(inputs=plain("x"), outputs=plain("y"))
    def banded(x):
        return x + (settings["step"] if 0.2 < x < 0.3 else 0)

    for settings["step"], mean in ((0, 0.5), (2, 0.7)):
        result = thermoq.run({"model": banded, "uncertain": {"x": uniform()}, "propagate": {"samples": 256}}, tmp_path)
        assert result.propagate.outputs["y"].mean == pytest.approx(mean, abs=0.03)


def test_the_cases_are_also_written_as_a_table(write):
    model = SlowModel(write, "return 2 * a, 1 / (b < 0.5)")
    model.run()
    header, *rows = csv.reader((model.out / "evaluations.csv").read_text("utf-8-sig").splitlines())
    assert header == ["a [m]", "b", "y [m]", "z", "reason"]
    assert {(float(a), float(b)) for a, b, *_ in rows} == {call[1:] for call in model.calls()}
    for a, b, y, _, reason in rows:
        assert (y, reason[:12]) == ((repr(2 * float(a)), "") if float(b) < 0.5 else ("", "ZeroDivision"))


def test_a_store_of_format_1_is_reused(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "copy")
    result = thermoq.run(folder / "study.toml", folder, jobs=1)
    assert (result.evaluations.reused, result.evaluations.computed) == (10, 4)
    assert result.sweep.outputs["resistance"][1] == pytest.approx(0.001 / 50)


def test_a_store_that_cannot_be_read_is_never_lost(write):
    model = SlowModel(write)
    write("out/evaluations.sqlite", "the user's notes" * 100)
    assert model.mean() == pytest.approx(1, abs=0.01)
    assert (model.out / "unreadable-1-evaluations.sqlite").read_text() == "the user's notes" * 100
    with closing(sqlite3.connect(model.out / "evaluations.sqlite")) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(thermoq.InputError, match="format 2"):
        model.run()


def test_a_file_that_the_user_changed_or_the_study_reads_is_never_lost(write):
    model = SlowModel(write, study=HEAD + PROPAGATE + "[morris]\ntrajectories = 4\n")
    model.run()
    write("out/morris.csv", "annotated")
    write("out/report.html", "signed")
    cases = (model.out / "evaluations.csv").read_bytes()
    write("study.toml", 'model = "slow.py:slow"\n[uncertain]\nb = { data = "out/evaluations.csv" }\n' + PROPAGATE)
    for _ in range(2):
        model.run()
        assert (model.out / "evaluations.csv").read_bytes() == cases
        assert [(model.out / name).read_text() for name in ("morris.csv", "edited-report.html")] == [
            "annotated",
            "signed",
        ]


def test_unfinished_work_of_another_release_is_not_resumed_and_the_run_says_so(write, cli):
    model = SlowModel(write)
    write("out/.thermoq/unfinished/0123456789abcdef/checkpoint.sqlite", "")
    done = cli("run", model.study, "--out", model.out, "--jobs", 1)
    assert "another release" in done.stderr
    assert f"Cases: {len(model.calls())} computed, 0 reused." in done.stdout


def test_check_says_how_many_cases_each_analysis_takes(write, cli):
    model = SlowModel(write, study=HEAD + PROPAGATE + "[sobol]\nsamples = 64\n[morris]\ntrajectories = 5\n")
    said, result = cli("check", model.study).stdout, model.run()
    taken = {"sobol": result.sobol["y"].evaluations, "morris": result.morris["y"].evaluations, "propagate": 256}
    assert [f"[{section}] takes {cases} cases" in said for section, cases in taken.items()] == [True] * 3


def test_the_time_left_goes_by_the_cases_that_took_time():
    from thermoq.terminal import progress_line

    assert progress_line("[size]", 1, None, 0, 60) == "[size] 1 case in 60 s"
    assert progress_line("[sobol]", 310, 400, 300, 60) == "[sobol] 310 of 400 cases in 60 s, about 9 min left"
