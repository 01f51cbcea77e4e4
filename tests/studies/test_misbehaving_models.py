"""Models that crash, hang, share a file or do not repeat themselves."""

import os
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import thermoq
from tests.functions import plain, uniform
from tests.studies.slow_model import HEAD, PROPAGATE, SlowModel, numbers
from thermoq.models.batch import Batch
from thermoq.models.catalogue import find_model
from thermoq.models.model import Traits
from thermoq.studies.execution.pools import Processes

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")

SOBOL = HEAD + '[sobol]\nsamples = 256\noutputs = "y"\n'


@pytest.mark.parametrize(
    ("crash", "reason"),
    [("os._exit(0)", "exit status 0"), ("os.abort()", "SIGABRT"), ("os.kill(os.getpid(), 9)", "SIGKILL")],
)
def test_a_case_that_ends_its_process_is_undefined_at_any_jobs(write, crash, reason):
    no_core = "import resource\nresource.setrlimit(resource.RLIMIT_CORE, (0, 0))"
    model = SlowModel(write, f"if a > 31 / 32:\n    {crash}\nreturn 2 * a, b", no_core)
    one, three = model.run(out=None), model.run(jobs=3)
    assert one == three
    assert one.propagate.undefined_reasons == {
        f"the model ended its process ({reason})": pytest.approx(1 / 32, abs=0.02)
    }
    assert one.propagate.outputs["y"].mean == pytest.approx(31 / 32, abs=0.02)
    assert float(re.search(r"The first: a = ([\d.]+) m", one.warnings[0])[1]) > 31 / 32
    assert numbers(model.run()) == numbers(one)
    assert len(model.calls()) <= 5


def test_the_one_case_of_a_study_may_crash_too(write):
    result = SlowModel(write, "os._exit(3)", study='model = "slow.py:slow"').run()
    assert (result.succeeded, result.case.reason) == (False, "the model ended its process (exit status 3)")


def test_a_native_library_is_not_compiled_in(write):
    write(
        "native.py",
        "import ctypes, thermoq\nstop = ctypes.CDLL(None)._exit\nstop.argtypes = [ctypes.c_int]\n"
        "@thermoq.model(inputs={'x': ''}, outputs={'y': ''})\n"
        "def f(x):\n    if x > 0.9:\n        stop(0)\n    return x",
    )
    study = write("s.toml", 'model = "native.py"\n[design]\nx = { min = 0, max = 1 }\n[sweep]\npoints = 3')
    assert thermoq.run(study, jobs=1).sweep.outputs["y"] == [0, 0.5, None]


def test_a_case_that_overruns_is_undefined_until_it_is_given_longer(write):
    sweep = 'model = "slow.py:slow"\ncase_timeout = "{}"\n[design]\nb = {{ min = 0, max = 1 }}\n[sweep]\npoints = 5'
    model = SlowModel(write, "time.sleep(1.5 * (b == 1))\nreturn a, b", study=sweep.format("0.7 s"))
    result = model.run(jobs=2)
    assert result.sweep.outputs["z"] == [0, 0.25, 0.5, 0.75, None]
    assert "stopped after 0.7 s. The first: b = 1" in result.warnings[0]
    model.run()
    assert 1 not in [b for *_, b in model.calls()]
    write("study.toml", sweep.format("1 min"))
    assert model.run().sweep.outputs["z"][-1] == 1


@thermoq.model(inputs=plain("x"), outputs=plain("root"))
def heron(x: float = 4.0):
    root = 1.0
    while abs(root * root - x) > 1e-12:  # for ever, if x is negative
        root = (root + x / root) / 2
    return root


def test_compiled_code_that_loops_for_ever_is_stopped():
    study = {"model": heron, "case_timeout": 1, "design": {"x": {"choices": [-2, 4, 9]}}, "sweep": {}}
    result = thermoq.run(study, jobs=1)
    assert (result.runs_as, result.sweep.outputs["root"]) == ("compiled", [None, pytest.approx(2), pytest.approx(3)])


@pytest.mark.parametrize("limit", ["0 s", "3 kg", True])
def test_a_case_timeout_must_be_a_time(limit):
    with pytest.raises(thermoq.InputError, match="case_timeout"):
        thermoq.run({"model": heron, "case_timeout": limit})


class ArrayEngine:
    traits = Traits(cheap=False, vectorized=True, thread_safe=False)

    def run(self, model, values, outputs, *, interpret):
        if (values["x"] == 37).any():
            os._exit(1)
        none = np.zeros(values["x"].size, np.int64)
        return Batch({"root": np.sqrt(values["x"])}, none, (), none)


def outcomes(pool, table):
    try:
        found = {row: o for report in pool.run(table, None, alone=False) for row, o in report.outcomes.items()}
    finally:
        pool.close()
    return [np.frombuffer(found[row].outputs)[0] for row in range(len(table))]


def test_a_crash_in_an_array_costs_only_its_own_case(tmp_path):
    model, table = replace(find_model(heron, tmp_path), engine=ArrayEngine()), np.arange(100.0)[:, None]
    np.testing.assert_array_equal(outcomes(Processes(model, 1), table), np.where(table == 37, np.nan, table**0.5)[:, 0])


def test_a_function_of_a_script_runs_on_forked_and_on_fresh_workers(write):
    script = """
        import os, pathlib, numpy, thermoq
        from thermoq.models.catalogue import find_model
        from thermoq.studies.execution.pools import Processes

        f = thermoq.model(inputs={"x": ""}, outputs={"y": ""})(lambda x: 3 * x if x != 1 else os._exit(0))
        for fork in (True, False):
            reports = Processes(find_model(f, pathlib.Path()), 1, fork=fork).run(numpy.c_[[2.0, 1.0]], 60, alone=False)
            print(*(numpy.frombuffer(o.outputs)[0] for report in reports for o in report.outcomes.values()))
    """
    done = subprocess.run([sys.executable, write("script.py", script)], capture_output=True, text=True, check=True)
    assert done.stdout == "6.0 nan\n" * 2


def test_with_one_job_a_function_object_is_called_in_the_callers_process():
    seen = []
    logged = thermoq.model(inputs=plain("x"), outputs=plain("y"))(lambda x: seen.append(x) or x)
    result = thermoq.run({"model": logged, "uncertain": {"x": uniform()}, "propagate": {"samples": 64}}, jobs=1)
    assert len(seen) == result.evaluations.computed


def test_noise_is_noticed_and_measured_and_its_cases_are_kept(write):
    model = SlowModel(write, "return a + noise.gauss(0, 12**-0.5), b", "noise = random.Random(1)", SOBOL)
    first, again = model.run(), model.run()
    (warning,) = [text for text in first.warnings if "equal inputs give different outputs" in text]
    assert 30 < float(re.search(r"y scatters by .* about (\d+)", warning)[1]) < 70
    assert "z scatters" not in warning
    assert (again.warnings, again.evaluations.computed) == (first.warnings, 3)


DECK = """
    deck = os.path.join(os.path.dirname(__file__), "deck")
    with open(deck, "w") as file:
        file.write(repr(a))
    time.sleep(0.001)
    return float(open(deck).read() or 0), b
"""
SHARED_MEMORY = """
    memory[:8] = struct.pack("d", a)
    time.sleep(0.001)
    return struct.unpack("d", memory[:8])[0], b
"""
MAPPED = """import mmap, struct
memory = mmap.mmap(os.open(os.path.join(os.path.dirname(__file__), "memory"), os.O_RDWR), 8)"""


@pytest.mark.parametrize(
    ("body", "imports", "cause"), [(DECK, "", "the same file, deck"), (SHARED_MEMORY, MAPPED, "beside another worker")]
)
def test_workers_that_spoil_each_others_cases_are_noticed_and_take_turns(write, body, imports, cause):
    write("memory", bytes(8))
    model = SlowModel(write, body, imports, SOBOL)
    result = model.run(jobs=4)
    assert result.sobol == model.run(out=None).sobol
    assert result.sobol["y"].ST["b"].value == 0
    assert cause in result.warnings[0]


def test_files_of_their_own_keep_the_workers_side_by_side(write):
    model = SlowModel(write, DECK.replace('"deck"', 'f"deck-{os.getpid()}"'), study=HEAD + PROPAGATE)
    assert model.run(jobs=2).warnings == []
    assert model.run(jobs=2).evaluations.reused == 257
