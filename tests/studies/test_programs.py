"""Outside programs, from their description to the store. The programs here are awk and sh, which start quickly."""

import json
import os
import re
import sys

import psutil
import pytest

import thermoq
from tests.studies.slow_model import numbers

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs sh and awk")

DESCRIPTION = """
command = ["sh", "solve.sh"]
templates = ["case.in"]
copy = ["solve.sh"]
results = "case.out"

[inputs]
diameter = { unit = "mm", default = "24 mm" }
inlet = { unit = "°C", default = 20 }

[outputs]
duty = { unit = "kW" }
outlet = { unit = "°F" }
"""
SOLVE = """awk '{ printf "duty = %.15gD+00\\noutlet = %.15g\\n", $1 / 2, $2 * 1.8 + 32 }' case.in > case.out\n"""
SWEEP = '[design]\ndiameter = { min = "10 mm", max = "50 mm" }\n[sweep]\npoints = 5\n'


class Solver:
    def __init__(self, write, script=SOLVE, description=DESCRIPTION, study=SWEEP):
        write("model/case.in", "{{ diameter }} {{inlet}}\n")
        write("model/solve.sh", script)
        self.description = write("model/solver.toml", description)
        self.study = write("study.toml", f'model = "model/solver.toml"\n{study}')
        self.out = self.study.parent / "out"

    def run(self, jobs=1):
        return thermoq.run(self.study, self.out, jobs=jobs)

    def kept(self):
        return sorted((folder / "case.in").read_text().split()[0] for folder in self.out.glob("cases/*"))


def test_values_go_in_and_come_out_in_the_declared_units(write, cli):
    solver = Solver(write)
    case = json.loads(cli("eval", "model/solver.toml", "diameter=1 in", "--json").stdout)
    assert case["outputs"] == pytest.approx({"duty": 12_700, "outlet": 293.15})
    assert thermoq.evaluate(solver.description, diameter=[0.01, 0.02])["duty"].tolist() == [5000, 10_000]


def test_every_analysis_and_formulas_take_a_program_with_the_same_numbers_at_any_jobs(write):
    study = """
        [formulas]
        twice = "2 * duty"
        [design]
        diameter = { min = "10 mm", max = "50 mm" }
        [uncertain]
        inlet = { dist = "uniform", min = "10 °C", max = "40 °C" }
        [optimize]
        minimize = "twice"
        subject_to = "duty >= 10 kW"
        [sobol]
        samples = 32
        outputs = "outlet"
        [morris]
        trajectories = 2
        [propagate]
        samples = 32
    """
    solver = Solver(write, study=study)
    result = solver.run(jobs=3)
    assert result.optimize.design["diameter"] == pytest.approx(0.02, rel=1e-4)
    assert result.propagate.outputs["outlet"].mean == pytest.approx(298.15, abs=1)
    assert result.runs_as == "an outside program"
    assert not (solver.out / "cases").exists()
    assert numbers(thermoq.run(solver.study, jobs=1)) == numbers(result)
    again = solver.run()
    assert (numbers(again), again.evaluations.computed) == (numbers(result), 3)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("echo working; echo diverged >&2; exit 3", 'exit status 3. Its last lines: "working | diverged"'),
        (SOLVE + "exit 1", "exit status 1"),
        (SOLVE + "kill -ABRT $$", "SIGABRT"),
        ("exit 0", "exit status 0, but it wrote no case.out"),
        ("echo duty = 1 > case.out; exit 0", "nothing in case.out gives outlet"),
        (SOLVE + "echo duty = 1 >> case.out; exit 0", "duty is ambiguous"),
    ],
)
def test_a_failed_case_is_undefined_keeps_its_folder_and_is_shown(write, fault, words):
    solver = Solver(write, f"ulimit -c 0\nif grep -q '^[45]0' case.in; then\n{fault}\nfi\n{SOLVE}")
    result = solver.run(jobs=2)
    assert result.sweep.outputs["duty"] == [5000, 10_000, 15_000, None, None]
    assert solver.kept() == ["40.0", "50.0"]
    (warning,) = result.warnings
    assert warning.startswith("[sweep] 2 of 5 cases") and words in warning and "diameter = 40 mm" in warning
    assert (solver.out / re.search(r"cases/case-\d+", warning)[0] / "case.in").read_text() == "40.0 20.0\n"


def test_an_old_result_is_never_read(write):
    write("model/data/case.out", "duty = 1\noutlet = 1")
    description = DESCRIPTION.replace('copy = ["', 'copy = ["data", "').replace('"case.out"', '"data/case.out"')
    assert "wrote no data/case.out" in Solver(write, "true", description, study="").run().case.reason


def test_case_timeout_ends_the_program_and_all_that_it_started(write, tmp_path):
    leaver = f"{sys.executable} -Sc 'import os, time; os.setsid(); time.sleep(300)'"
    hang = f"sleep 300 & echo $! > pids; {leaver} & echo $! $$ >> pids; echo stuck; wait"
    script = f"if grep -q '^50' case.in; then\n{hang}\nfi\n{SOLVE}"
    solver = Solver(write, script, study=f'case_timeout = "2 s"\n{SWEEP}')
    result = solver.run()
    assert result.sweep.outputs["duty"][-2:] == [20_000, None]
    assert 'stopped after 2 s. Its last lines: "stuck"' in result.warnings[0]
    pids = list(map(int, next(solver.out.glob("cases/*/pids")).read_text().split()))
    alive = [process for process in psutil.process_iter(["status"]) if process.pid in pids]
    assert len(pids) == 3
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in psutil.wait_procs(alive, 0.5)[1])


def test_arguments_reach_the_program_with_no_shell_and_stdin_is_a_file(write):
    description = """
        command = ["./solve.sh", "$HOME; echo *", "{{ metal }}", "{{ tubes }}", "{{ finned }}"]
        copy = "solve.sh"
        templates = "case.in"
        stdin = "case.in"
        results = "stdout"
        exit_codes = [0, 4]
        [inputs]
        diameter = { unit = "mm", default = 24 }
        inlet = { unit = "°C", default = "0 K" }
        metal = { choices = ["mild steel", "tin"], default = "tin" }
        tubes = { whole = true, default = 3 }
        finned = { default = true }
        [outputs]
        same = { pattern = '^\\$HOME; echo \\*/mild steel/12/1/24.0 -273.15/(\\S+)' }
    """
    solver = Solver(write, '#!/bin/sh\necho "$1/$2/$3/$4/$(cat)/1"; exit 4', description)
    assert thermoq.evaluate(solver.description, metal="mild steel", tubes=12)["same"] == 1


# Each change acts in one case only, where no spot check would see it.
@pytest.mark.parametrize(
    ("file", "old", "new", "reused"),
    [
        ("model/case.in", "\n", "\n\n", 0),
        ("model/solve.sh", "awk", "awk ", 0),
        ("model/tool", "exec", "exec ", 0),
        ("model/solver.toml", '"kW"', '"W"', 0),
        ("model/solver.toml", '"solve.sh"]\nt', '"solve.sh", "-v"]\nt', 0),
        ("model/solver.toml", '"kW" }', '"kW", meaning = "Heat" }  # gross', 6),
    ],
)
def test_the_store_knows_the_description_the_templates_the_copies_and_the_program(write, file, old, new, reused):
    tool = write("model/tool", '#!/bin/sh\nexec sh "$1"\n')
    tool.chmod(0o755)
    solver = Solver(write, description=DESCRIPTION.replace('"sh"', '"./tool"'))
    solver.run()
    write(file, (solver.study.parent / file).read_text().replace(old, new))
    assert solver.run().evaluations.reused == reused


def test_a_program_that_is_rebuilt_during_a_run_stops_it(write):
    tool = write("model/tool", '#!/bin/sh\nsh "$1"; echo >> "$0"\n')
    tool.chmod(0o755)
    with pytest.raises(thermoq.InputError, match="tool has changed since the run began"):
        Solver(write, description=DESCRIPTION.replace('"sh"', '"./tool"')).run()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('["sh", "solve.sh"]', '"sh solve.sh"', r'toml:1  command must be a list.*\["sh", "solve.sh"\]'),
        ('"sh"', '"no-such-solver"', "toml:1 .*neither beside"),
        ('copy = ["solve.sh"]', "", "solve.sh will not be in the case's folder"),
        ('copy = ["', 'copy = ["mesh.dat", "', "toml:3 .*mesh.dat cannot be read"),
        ('copy = ["', 'copy = [".", "', "holds the description itself"),
        ("templates", "template", "Did you mean templates"),
        ('"case.out"', '"case.in"', "stale"),
        ('"case.out"', '"../case.out"', "inside the case's folder"),
        ("inlet =", "inlets =", r"case.in:1: \{\{ inlet \}\} is not in \[inputs\]. Did you mean inlets"),
        ('"24 mm"', '"24 kg"', "toml:7 .*diameter has default .*wrong unit"),
        ('"kW"', '"kilowhat"', "toml:11 .*duty has an unknown unit"),
        ('"kW"', "\"kW\", pattern = 'Duty'", "one group"),
        ("outlet =", "temperature_rise =", "difference or a level"),
    ],
)
def test_a_fault_in_a_description_is_named_with_its_place(write, old, new, words):
    with pytest.raises(thermoq.InputError, match=words):
        Solver(write, description=DESCRIPTION.replace(old, new)).run()


def test_an_input_that_never_reaches_the_program_is_warned_of(write):
    solver = Solver(write, description=DESCRIPTION.replace("[outputs]", "fouling = { default = 0 }\n[outputs]"))
    assert "no value of fouling" in solver.run().warnings[0]
