"""A user's model in a file, which stays Python and logs each of its calls."""

import textwrap

import thermoq

SOURCE = """
import math, os, random, signal, subprocess, sys, time
import thermoq
{imports}

@thermoq.model(inputs={{"a": "m", "b": ""}}, outputs={{"y": "m", "z": ""}})
def slow(a: float = 0.5, b: float = 0.5):
    with open({log!r}, "a") as log:
        log.write(f"{{os.getpid()}} {{a!r}} {{b!r}}\\n")
{body}
"""
HEAD = """model = "slow.py:slow"
[uncertain]
a = { dist = "uniform", min = "0 m", max = "1 m" }
b = { dist = "uniform", min = 0, max = 1 }
"""
PROPAGATE = "[propagate]\nsamples = 256\n"


class SlowModel:
    def __init__(self, write, body="return 2 * a, b", imports="", study=HEAD + PROPAGATE):
        self.write, self.log = write, write("calls.log", "")
        self.folder, self.out, self.study = self.log.parent, self.log.parent / "out", write("study.toml", study)
        self.edit(body, imports)

    def edit(self, body, imports=""):
        body = textwrap.indent(textwrap.dedent(body), "    ")
        self.write("slow.py", SOURCE.format(imports=imports, log=str(self.log), body=body))

    def calls(self):
        """The process and the inputs of each."""
        return [tuple(map(float, line.split())) for line in self.log.read_text().split("\n")[:-1]]

    def run(self, jobs=1, **options):
        self.log.write_text("")
        return thermoq.run(self.study, options.pop("out", self.out), jobs=jobs, **options)

    def mean(self, **options):
        return self.run(**options).propagate.outputs["y"].mean


def numbers(result):
    """All of a result but what it cost."""
    return result.model_copy(update={"evaluations": None})
