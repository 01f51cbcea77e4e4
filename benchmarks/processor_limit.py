"""How near each fuel kernel comes to the processor's limit for the arithmetic that it does.

A copy of the kernel counts the vector operations that it executes. Three tiny kernels, which keep their numbers in
registers, measure what this processor can do of multiply-adds, of divisions and of square roots. The divider works
beside the other units, so the limit is the longer of the two units' times.
"""

import ctypes
import re
import time
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import Annotated, NamedTuple

import llvmlite.binding as llvm
import numpy as np

from benchmarks.kernels import CHUNK, SCHEMES
from benchmarks.measure import duration, timed
from thermoq.models.catalogue import builtin_model
from thermoq.models.declaration import Input, Output
from thermoq.models.kernel import driver, machine_code
from thermoq.models.kernel.layout import layout_of
from thermoq.models.kernel.maths import WIDTH, compiled, sqrt
from thermoq.models.model import Model
from thermoq.models.physics import physical_model

TURNS = 2000
KINDS = ("sums", "others", "divisions", "roots")
"""Additions and products; comparisons, choices and operations on bits; and the divider's two."""


class Start(NamedTuple):
    x: Annotated[float, Input("", default=0.5)]


class End(NamedTuple):
    y: Annotated[float, Output("")]


# Three chains of four machine vectors each hide the latency.
@compiled
def multiply_adds(start: Start) -> End:
    a, b, c = start.x, start.x + 1.0, start.x + 2.0
    for _ in range(TURNS):
        a, b, c = a * 0.9 + 0.1, b * 0.9 + 0.1, c * 0.9 + 0.1
    return End(a + b + c)


@compiled
def divisions(start: Start) -> End:
    a, b, c = start.x, start.x + 1.0, start.x + 2.0
    for _ in range(TURNS):
        a, b, c = 1.1 / a, 1.1 / b, 1.1 / c
    return End(a + b + c)


@compiled
def roots(start: Start) -> End:
    a, b, c = start.x, start.x + 1.0, start.x + 2.0
    for _ in range(TURNS):
        a, b, c = sqrt(a + 0.3), sqrt(b + 0.3), sqrt(c + 0.3)
    return End(a + b + c)


def seconds_a_case(model: Model, columns: Mapping) -> float:
    seconds, _ = timed(partial(model.evaluate, columns, list(model.outputs)[:1]), 12, time.process_time)
    return seconds / CHUNK


def seconds_an_operation(physics: Callable) -> float:
    model = physical_model(physics.__name__, physics, title="", source="", headline=())
    return seconds_a_case(model, {"x": np.full(CHUNK, 0.5)}) / (3 * TURNS)


def _kind(line: str) -> str | None:
    found = re.match(rf"\s+%\S+ = (?:tail )?(\w+) .*<{WIDTH} x (?:double|i64)>", line)
    name = found[1] if found else None
    if name == "call":
        return "roots" if "@llvm.sqrt" in line else "others" if "@llvm." in line else None
    if name in ("fadd", "fsub", "fmul", "fdiv"):
        return "divisions" if name == "fdiv" else "sums"
    return "others" if name in ("fcmp", "select", "fneg", "add", "sub", "and", "or", "xor", "shl", "lshr") else None


def operations_a_case(model: Model, columns: Mapping) -> dict[str, Counter]:
    """By function of the optimised kernel. Lanes that only wait for their neighbours are counted too."""
    physics, machine = model.engine.physics, machine_code.target_machine()
    lines, blocks, block, function = [], [], Counter(), ""
    for line in str(machine_code.optimised(physics, machine)).splitlines():
        if line.startswith("define"):
            function = re.search(r"@\"?([\w.]+)", line)[1]
        elif line.startswith("attributes"):
            line = re.sub(r"memory\(.*?\)", "", line)
        elif re.match(r"\s+(br|ret|switch) ", line):
            counter = f"getelementptr (i64, ptr @counts, i64 {len(blocks)})"
            lines.append(f"%count{len(blocks)} = atomicrmw add ptr {counter}, i64 1 monotonic")
            blocks.append((function, block))
            block = Counter()
        elif kind := _kind(line):
            block[kind] += 1
        lines.append(line)
    lines.append(f"@counts = global [{len(blocks)} x i64] zeroinitializer")
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly("\n".join(lines)), machine, use_lmm=True)
    engine.finalize_object()
    loop = machine_code.SIGNATURE(engine.get_function_address("loop"))
    driver.run(loop, layout_of(physics), model.inputs, model.complete(columns), [], model.engine.paced_by)
    visits = (ctypes.c_int64 * len(blocks)).from_address(engine.get_global_value_address("counts"))
    totals = {function: Counter() for function, _ in blocks}
    for (function, block), times in zip(blocks, visits, strict=True):
        totals[function].update({kind: count * times * WIDTH / CHUNK for kind, count in block.items()})
    return totals


def main() -> None:
    fused, division, root = map(seconds_an_operation, (multiply_adds, divisions, roots))
    print(
        f"One core does {2e-9 / fused:.0f} GFLOP/s in multiply-adds, and {1e-9 / division:.1f} G divisions a second.\n"
    )
    print("| Kernel | Sums and products | Other operations | Divisions | Roots | At the limit | Measured | Share |")
    print("|---" * 8 + "|")
    for name, spread in SCHEMES.items():
        model, random = builtin_model(name), np.random.default_rng(1)
        columns = {key: random.uniform(low, high, CHUNK) for key, (low, high) in spread.items()}
        done = sum(operations_a_case(model, columns).values(), Counter())
        # A sum and a product fuse into one instruction at best, and twice as many units do the other operations.
        limit = max((done["sums"] + done["others"]) * fused / 2, done["divisions"] * division + done["roots"] * root)
        measured, counts = seconds_a_case(model, columns), " | ".join(f"{done[kind]:.0f}" for kind in KINDS)
        print(
            f"| `{name}` | {counts} | {duration(limit)} | {duration(measured)} | {limit / measured:.0%} |", flush=True
        )


if __name__ == "__main__":
    main()
