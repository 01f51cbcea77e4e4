import numpy as np
import pytest

import thermoq


def test_evaluate_broadcasts_and_warns_of_cases_with_no_solution():
    with pytest.warns(thermoq.ModelWarning, match="undefined"):
        found = thermoq.evaluate("bubbling", fuel_mass=[[5e3], [1e4]], fuel_target_temperature=[250, 260, 320])
    assert np.isnan(found["nitrogen_mass"]).tolist() == [[False, False, True]] * 2
    one = thermoq.evaluate("bubbling", fuel_mass="10 t", fuel_target_temperature=260)
    assert found["nitrogen_mass"][1, 1] == one["nitrogen_mass"]


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"fuel_mas": 1}, "Did you mean fuel_mass"),
        ({"air_temperature": [290, 20]}, "air_temperature = 20.0 is outside the valid range.* SI: K"),
        ({"fuel_mass": np.nan}, "outside"),
        ({"method": 1}, "choices"),
        ({"sections": 2.5}, "whole"),
        ({"fuel_mass": [1e3, 2e3], "tank_mass": [1, 2, 3]}, "do not broadcast"),
    ],
)
def test_evaluate_refuses_what_the_model_cannot_take(inputs, words):
    with pytest.raises(thermoq.InputError, match=words):
        thermoq.evaluate("recuperative", **inputs)


def test_run_writes_files_only_when_given_a_folder_and_the_copy_of_the_study_runs_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = {"model": "aeration", "inputs": {"shields": np.int64(1), "height": "12 m"}}
    result = thermoq.run(study)
    assert list(tmp_path.iterdir()) == []
    assert thermoq.run(study, "out") == result == thermoq.load("out") == thermoq.run("out/study.toml")
