import subprocess
import sys
import textwrap
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, settings

# Seeded and without deadlines: a first call may wait for the compiler.
settings.register_profile(
    "thermoq", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("thermoq")


@pytest.fixture
def write(tmp_path):
    """Writes a file in the test's own folder."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else textwrap.dedent(content).lstrip("\n").encode())
        return path

    return write


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in the test's own folder."""

    def cli(*arguments, **options):
        command = [sys.executable, "-m", "thermoq", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=600, **options)
        assert "Traceback" not in done.stderr
        return done

    return cli


@pytest.fixture
def over_seeds():
    """Runs one study for many seeds, compiling its model once."""
    from thermoq.studies.runner import run_study
    from thermoq.studies.study_file import read_study

    def over_seeds(study, seeds):
        file = read_study(study)
        files = (replace(file, studies=[replace(file.studies[0], seed=seed)]) for seed in seeds)
        return [run_study(seeded, None, jobs=1, cluster=None) for seeded in files]

    return over_seeds
