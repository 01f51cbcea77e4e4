import json
import math
import subprocess
import sys

import pytest

from tests.results import samples
from thermoq.results.files import load, render, to_json
from thermoq.results.records.record import Estimate

RESULTS = {"everything": samples.everything(), **samples.others()}


def strictly(text: str):
    return json.loads(text, parse_constant=lambda constant: pytest.fail(f"{constant} is not JSON"))


@pytest.mark.parametrize("name", RESULTS)
def test_result_json_alone_gives_the_same_files_again(name, tmp_path):
    files = render(RESULTS[name])
    (tmp_path / "result.json").write_bytes(files["result.json"])
    assert load(tmp_path / "result.json") == RESULTS[name]
    assert render(load(tmp_path)) == files


def test_json_is_in_si_and_leaves_out_analyses_that_did_not_run():
    stored = strictly(to_json(samples.comparison()))
    bath = stored["compare"]["bath"]
    assert bath["optimize"]["design"] == {"thickness": 0.12, "material": "foam"}
    assert bath["optimize"]["constraints"][1]["worth"] is None
    assert not {"optimize", "sobol", "case"} & set(stored)
    assert not {"size", "sobol", "compare", "ranking"} & set(bath)


def test_a_nan_anywhere_is_null_and_still_reads_back(tmp_path):
    fitted = samples.calibration().model_copy(
        update={
            "parameters": {"air": Estimate(value=math.nan, low=-math.inf, high=math.inf)},
            "correlations": {"thickness,air": math.nan},
        }
    )
    files = render(samples.result(calibrate=fitted))
    stored = strictly(files["result.json"].decode())
    assert stored["calibrate"]["parameters"]["air"] == {"value": None, "low": None, "high": None}
    (tmp_path / "result.json").write_bytes(files["result.json"])
    assert render(load(tmp_path)) == files


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (None, "does not exist"),
        (b"", "not valid JSON"),
        (b"\xff\x00\xfe", "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b'{\n"format": 1,\n"title": "cut sh', "not valid JSON at line 3"),
        (b"[1]", "not a thermoq result"),
        (b'{"format": 2}', "in format 2, but this thermoq reads format 1"),
        (b'{"format": 1}', "damaged at version: field required"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_loaded_is_named_with_the_reason(content, complaint, tmp_path):
    if content is not None:
        (tmp_path / "result.json").write_bytes(content)
    with pytest.raises(ValueError, match=rf"result\.json .*{complaint}"):
        load(tmp_path)


def test_writing_the_files_loads_no_heavy_package():
    script = (
        "import sys; from thermoq.results import files, result;"
        "files.render(result.Result.model_validate_json(sys.stdin.buffer.read()));"
        "print(*{'pandas', 'plotly', 'pint', 'numba', 'scipy'} & set(sys.modules))"
    )
    stored = to_json(RESULTS["everything"]).encode()
    run = subprocess.run([sys.executable, "-c", script], input=stored, capture_output=True, check=True)
    assert run.stdout.split() == []
