"""The stored Optuna study."""

import json
from dataclasses import replace
from wsgiref.util import setup_testing_defaults

import numpy as np
import optuna
import optuna_dashboard
import pytest
from optuna_dashboard._storage_url import get_storage

from tests.optim.toy import optimize, toy
from thermoq.optim.problem import SAMPLERS


def model(x, count, kind):
    return {"gain": np.sqrt(x - 0.2) * count - kind, "use": x * count}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "optuna"
    design = {"x": (0, 3), "count": (1, 9, 2), "kind": ["cheap", "dear"]}
    problem = toy(model, design, (), ["use <= 4"], maximize="gain", compiled=False, storage=folder)
    problem = replace(problem, model=replace(problem.model, name="a/b.py:f"))
    optimize(problem)
    found = optimize(problem)
    (file,) = folder.iterdir()
    return found, get_storage(str(file))


def test_the_study_holds_the_explored_trials_and_the_optimum_once(stored):
    found, storage = stored
    trials = optuna.load_study(study_name="a/b.py:f", storage=storage).trials
    stages = [trial.user_attrs["stage"] for trial in trials]
    assert stages.count("polish") >= 8
    assert stages.count("optimum") == 1
    assert (trials[-1].params, trials[-1].value) == (found.design, found.objectives["gain"])
    for trial in trials:
        x, count = trial.params["x"], trial.params["count"]
        if x < 0.2:
            assert trial.state == optuna.trial.TrialState.FAIL
        else:
            assert trial.value == pytest.approx(np.sqrt(x - 0.2) * count - (trial.params["kind"] == "dear"))
            assert trial.constraints["use <= 4"] == pytest.approx(x * count - 4, abs=1e-12)


def test_the_dashboard_serves_it_with_the_best_feasible_trial(stored):
    found, storage = stored
    request, statuses = {"PATH_INFO": "/api/studies/0"}, []
    setup_testing_defaults(request)
    body = optuna_dashboard.wsgi(storage)(request, lambda status, *_: statuses.append(status))
    study = json.loads(b"".join(body))
    assert statuses == ["200 OK"]
    assert study["best_trials"][0]["values"] == pytest.approx([found.objectives["gain"]], rel=1e-6)
    assert any(trial["constraints"] and trial["constraints"][0] > 0 for trial in study["trials"])


def test_the_study_can_be_read_while_the_search_goes_on(tmp_path):
    seen = []

    def watched(x):
        for file in tmp_path.glob("*.journal"):
            seen.append(len(optuna.load_study(study_name="toy", storage=get_storage(str(file))).trials))
        return {"f": (x - 0.3) ** 2}

    optimize(toy(watched, {"x": (0, 1)}, "f", compiled=False, storage=tmp_path, sampler="qmc", trials=24))
    assert np.diff(seen).tolist().count(8) == 3


@pytest.mark.parametrize("sampler", [None, *SAMPLERS])
def test_optuna_says_nothing(sampler, recwarn, capfd, caplog, tmp_path):
    optuna.logging.enable_propagation()
    try:
        design = {"x": (0, 3), "count": (1, 9, 2), "kind": ["cheap", "dear"]}
        optimize(toy(model, design, "gain", compiled=False, storage=tmp_path, sampler=sampler, trials=20))
    finally:
        optuna.logging.disable_propagation()
    assert not caplog.records
    assert not recwarn.list
    assert capfd.readouterr() == ("", "")
