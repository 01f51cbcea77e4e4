"""Interruptions, full disks, two runs at once, and a cluster that loses a worker."""

import errno
import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import MagicMock

import pytest

import thermoq
from tests.functions import plain
from tests.studies.slow_model import HEAD, SlowModel, numbers
from thermoq.studies import examples
from thermoq.studies.execution import folder
from thermoq.studies.execution.cluster import connect

posix_only = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")

# Each call logs its parent's process id, and past a number of calls it waits for as long as a gate file exists.
MODEL = """
    import math, os, time
    import thermoq
    from beside import WEIGHT

    @thermoq.model(inputs={{"a": "", "b": ""}}, outputs={{"y": ""}})
    def slow(a: float = 0.5, b: float = 0.5):
        with open({log!r}, "a") as log:
            log.write(f"{{os.getppid():9}}\\n")
        while os.path.exists({gate!r}) and os.path.getsize({log!r}) > 10 * {calls}:
            time.sleep(0.02)
        return (a - 0.3) ** 2 + WEIGHT * math.cos(3 * a * b) + b
"""
DESIGN = 'model = "slow.py:slow"\n[design]\na = { min = 0, max = 1 }\nb = { min = 0, max = 1 }\n'
SOBOL, SEARCH = "[sobol]\nsamples = 256\n", '[optimize]\nminimize = "y"\nmax_evaluations = 400\n'


class Rig:
    def __init__(self, write, analysis, calls):
        self.log, self.gate, self.limit = write("log", ""), write("gate", ""), calls
        self.out = self.log.parent / "out"
        write("beside.py", "WEIGHT = 2\n")
        write("slow.py", MODEL.format(log=str(self.log), gate=str(self.gate), calls=calls))
        self.study = write("study.toml", DESIGN + analysis)

    def callers(self):
        return self.log.read_text().split()

    @contextmanager
    def held_at_the_gate(self, *options):
        with running("thermoq", "run", self.study, "--out", self.out, *options) as process:
            wait_until(lambda: len(self.callers()) > self.limit)
            yield process

    def run(self, out=None):
        """The result, and how many calls it took."""
        self.gate.unlink(missing_ok=True)
        self.log.write_text("")
        return numbers(thermoq.run(self.study, out, jobs=1)), len(self.callers())


@contextmanager
def running(module, *arguments, cwd=None):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    output = subprocess.PIPE if module == "thermoq" else subprocess.DEVNULL
    # A test run that was started in the background ignores Ctrl-C, and its children would too.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, cwd=cwd, preexec_fn=heed, stdout=subprocess.DEVNULL, stderr=output, encoding="utf-8"
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@posix_only
@pytest.mark.parametrize(("analysis", "calls", "how"), [(SOBOL, 600, "SIGKILL"), (SEARCH, 60, "SIGINT")])
def test_an_interrupted_run_goes_on_from_there_to_the_same_numbers(write, analysis, calls, how):
    rig = Rig(write, analysis, calls)
    with rig.held_at_the_gate("--jobs", 1) as process:
        with pytest.raises(thermoq.InputError, match="Another run is writing"):
            thermoq.run(rig.study, rig.out)
        process.send_signal(getattr(signal, how))
        message = process.communicate(timeout=60)[1]
    if how == "SIGINT":
        assert process.returncode == 130
        assert "goes on" in message
        assert "Traceback" not in message
    (resumed, rest), (whole, everything) = rig.run(rig.out), rig.run()
    assert resumed == whole
    assert rest <= everything - calls + 5


def is_alive(pid):
    import psutil

    try:
        return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@posix_only
@pytest.mark.parametrize("how", ["SIGKILL", "SIGTERM", "SIGINT"])
def test_sixteen_workers_end_with_the_run_and_only_their_cases_are_repeated(write, how):
    model = SlowModel(write, "time.sleep(0.05)\nreturn a, b", study=HEAD + "[propagate]\nsamples = 384\n")
    with running("thermoq", "run", model.study, "--out", model.out, "--jobs", 16) as process:
        wait_until(lambda: len(model.calls()) > 300)
        process.send_signal(getattr(signal, how))
        process.communicate(timeout=60)
    before = model.calls()
    wait_until(lambda: not any(is_alive(pid) for pid, *_ in before))
    assert len({pid for pid, *_ in before}) == 16
    model.run(jobs=16)
    assert len({call[1:] for call in before} & {call[1:] for call in model.calls()}) <= 16 + 3


@posix_only
@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_ends_compiled_code_that_loops_for_ever(write, jobs):
    source = """
        import thermoq

        @thermoq.model(inputs={"x": ""}, outputs={"y": ""})
        def spin(x: float = 0.0):
            y = x
            while y > 0.5:
                y = y * y / y
            return y
    """
    write("spin.py", source)
    study = write("s.toml", 'model = "spin.py"\n[design]\nx = { min = 0, max = 1 }\n[sweep]')
    out = study.parent / "out"
    with running("thermoq", "run", study, "--out", out, "--jobs", jobs) as process:
        checkpoints = partial(out.glob, ".thermoq/unfinished/*/checkpoint.sqlite-wal")
        wait_until(lambda: any(file.stat().st_size > 60_000 for file in checkpoints()))
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 130


def full_disk(path, content):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_failed_rerun_loses_nothing(write, monkeypatch):
    rig = Rig(write, SOBOL, 0)
    whole = rig.run(rig.out)[0]
    before = {path: path.read_bytes() for path in rig.out.glob("*.*") if path.is_file()}
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(folder, "_write", full_disk)
        rig.run(rig.out)
    assert {path: path.read_bytes() for path in rig.out.glob("*.*") if path.is_file()} == before
    result, calls = rig.run(rig.out)
    assert (result, calls) == (whole, 3)


@posix_only
def test_a_checkpoint_that_cannot_grow_stops_the_run_with_a_message_and_keeps_its_work(write, cli):
    import resource

    rig = Rig(write, SOBOL, 0)
    whole, everything = rig.run()
    done = cli(
        "run",
        rig.study,
        "--out",
        rig.out,
        "--jobs",
        1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (70_000, 70_000)),
    )
    assert done.returncode == 2
    assert "cannot be written" in done.stderr
    resumed, rest = rig.run(rig.out)
    assert resumed == whole
    assert 1 < rest < everything


def test_a_rerun_removes_its_own_stale_tables_and_never_touches_the_users_files(write):
    rig = Rig(write, SOBOL, 0)
    mine = [write("out/sweep.csv", "mine"), write("out/study.toml", "mine")]
    rig.run(rig.out)
    assert (rig.out / "sobol.csv").exists()
    write("study.toml", DESIGN + "[sweep]\npoints = 2")
    rig.run(rig.out)
    assert not (rig.out / "sobol.csv").exists()
    assert (rig.out / "thermoq-sweep.csv").exists()
    assert [path.read_text() for path in mine] == ["mine", "mine"]


@contextmanager
def cluster(folder, workers):
    """Its address, its scheduler and its workers."""
    found = folder / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", found]
    worker = ["worker", *local, "--nthreads", 1, "--no-nanny", "--local-directory", folder]
    with ExitStack() as stack:
        commands = [["scheduler", *local, "--port", 0], *[worker] * workers]
        processes = [stack.enter_context(running("dask", *command, cwd=folder)) for command in commands]
        wait_until(lambda: found.exists() and found.read_text().endswith("}"))
        yield json.loads(found.read_text())["address"], *processes


@posix_only
def test_a_cluster_gives_the_same_numbers_though_a_worker_is_killed(write, tmp_path):
    rig = Rig(write, SOBOL + SEARCH, 700)
    with cluster(tmp_path, 2) as (address, _, first, second):
        with rig.held_at_the_gate("--cluster", address) as process:
            wait_until(lambda: {str(first.pid), str(second.pid)} <= set(rig.callers()))
            first.kill()
            rig.gate.unlink()
            assert process.wait(timeout=180) == 0
        assert numbers(thermoq.load(rig.out)) == rig.run()[0]
        compiled = {"model": "aeration", "design": {"height": {"min": "5 m", "max": "20 m"}}, "sobol": {}}
        assert thermoq.run(compiled, cluster=address) == thermoq.run(compiled)


@posix_only
def test_a_lone_worker_does_the_work_and_a_lost_scheduler_loses_none_of_it(write, tmp_path):
    rig = Rig(write, SOBOL, 700)
    with cluster(tmp_path, 1) as (address, scheduler, worker), rig.held_at_the_gate("--cluster", address) as process:
        assert set(rig.callers()) == {str(worker.pid)}
        scheduler.kill()
        message = process.communicate(timeout=180)[1]
    assert process.returncode == 2
    assert "scheduler was lost" in message
    assert "Traceback" not in message, message
    (resumed, rest), (whole, everything) = rig.run(rig.out), rig.run()
    assert resumed == whole
    assert rest < everything


@posix_only
def test_a_cluster_outlives_a_crashing_case_and_says_when_its_last_worker_dies(write, tmp_path, monkeypatch):
    monkeypatch.setattr("thermoq.studies.execution.cluster.WORKER_WAIT_SECONDS", 1)
    sweep = 'model = "slow.py:slow"\n[design]\nb = { min = 0, max = 1 }\n[sweep]\npoints = 3'
    model = SlowModel(write, "return a, (b if b < 1 else os._exit(0))", study=sweep)
    with cluster(tmp_path, 1) as (address, _, worker):
        wait_until(partial(has_worker, address))
        assert model.run(cluster=address).sweep.outputs["z"] == [0, 0.5, None]
        model.edit(f"os.kill({worker.pid}, signal.SIGKILL)")
        with pytest.raises(thermoq.InputError, match="last dask worker died"):
            model.run(cluster=address)


@posix_only
def test_a_program_an_fmu_and_a_function_of_arrays_give_the_same_numbers_on_a_cluster(write, tmp_path):
    program, fmu = (examples.copy_example(name, tmp_path)[0] for name in ("program", "fmu"))
    program.write_text('model = "pipe.program.toml"\n[design]\nthickness = { choices = ["1 cm", "2 cm"] }\n[sweep]')
    length = thermoq.model(inputs=plain("x"), outputs=plain("y"), vectorized=True)(lambda x: x + 1e-12 * x.size)
    arrays = {"model": length, "design": {"x": {"min": 0, "max": 1}}, "sweep": {"points": 200}}
    with cluster(tmp_path, 1) as (address, *_):
        wait_until(partial(has_worker, address))
        for study in (program, fmu, arrays):
            assert numbers(thermoq.run(study, cluster=address)) == numbers(thermoq.run(study, jobs=1))


def has_worker(address):
    from distributed import Client

    with Client(address, set_as_default=False) as client:
        return bool(client.nthreads())


def test_a_model_travels_to_a_worker_that_lacks_its_files(write):
    import pickle

    from thermoq.models.catalogue import find_model

    rig = Rig(write, SOBOL, 10**6)
    sent = pickle.dumps(find_model("slow.py:slow", rig.study.parent))
    for name in ("slow.py", "beside.py"):
        (rig.study.parent / name).unlink()
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).evaluate({'a': 0.0}).outputs['y'][0])"
    done = subprocess.run([sys.executable, "-c", script], input=sent, capture_output=True, check=True, cwd=Path.home())
    assert float(done.stdout) == pytest.approx(0.09 + 2 + 0.5)


def test_an_unreachable_scheduler_is_a_clear_error(write, cli):
    with socket.socket() as ours:  # bound and not listening: the port is ours, and refuses
        ours.bind(("127.0.0.1", 0))
        done = cli(
            "run", write("s.toml", 'model = "aeration"'), "--cluster", f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        )
    assert done.returncode == 2
    assert "cannot be reached" in done.stderr


@pytest.mark.parametrize("call", ["wait_for_workers", "run", "submit", "result"])
def test_a_connection_that_closes_before_dask_notices_is_a_lost_scheduler(call, monkeypatch):
    from distributed.comm import CommClosedError

    client = MagicMock(status="running")
    client.__exit__.return_value = False
    client.submit.return_value = client
    client.add_done_callback = lambda callback: callback(client)
    getattr(client, call).side_effect = CommClosedError("Stream is closed")
    monkeypatch.setattr("distributed.Client", lambda *_, **__: client)
    with pytest.raises(thermoq.InputError, match="scheduler was lost"), connect("a mock") as connected:
        list(connected.complete([(0, print)]))
