"""Studies and results that earlier releases wrote still open, whole."""

import gzip
import json
from pathlib import Path

import pytest

import thermoq
from thermoq.results.files import FORMAT, render
from thermoq.studies.study_file import read_study

STORED = Path(__file__).parent / "stored"


@pytest.fixture(params=sorted(STORED.glob("format-*/*")), ids=lambda run: f"{run.parent.name}-{run.name}")
def run(request):
    return request.param


def cut_to(old, new):
    """`new` without the keys that were added since `old`."""
    if isinstance(old, dict):
        return {key: cut_to(value, new[key]) for key, value in old.items()}
    return [cut_to(*pair) for pair in zip(old, new, strict=True)] if isinstance(old, list) else new


def test_every_format_so_far_has_stored_runs():
    assert {run.parent.name for run in STORED.glob("format-*/*")} == {f"format-{n}" for n in range(1, FORMAT + 1)}


def test_its_result_loses_nothing_and_draws_again(run, write):
    stored = gzip.decompress((run / "result.json.gz").read_bytes())
    files = render(thermoq.load(write("result.json", stored)))
    before = json.loads(stored)
    assert cut_to(before, json.loads(files["result.json"])) == before
    assert before["title"] in files["report.html"].decode()


def test_its_study_is_still_valid(run):
    assert all(study.plans for study in read_study(run / "study.toml").studies)
