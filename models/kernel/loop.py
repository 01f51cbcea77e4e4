"""Writes the loop that feeds a physics function with `Lanes` of samples, as LLVM assembly.

    loop(numbers, starts, strides, results, rows, size)

Input i of the samples from `at` on is at `numbers[starts[i] + strides[i]·at]`. `results` has rows of `size`: the
status, the flags, and output j in row `rows[j]`.
"""

import itertools
from collections.abc import Iterator
from math import nan
from typing import Any

from llvmlite import ir

from thermoq.models.declaration import Caution, Failure, Input, Output
from thermoq.models.kernel.lanes import Lanes
from thermoq.models.kernel.layout import Layout, members
from thermoq.models.kernel.maths import WIDTH, where
from thermoq.models.kernel.records import rebuilt
from thermoq.models.kernel.tracing import call, writing
from thermoq.models.kernel.vector_ir import DOUBLES, POINTER

_INDEX = ir.IntType(64)


def _case(part: Any, numbers: Iterator[Lanes]) -> Any:
    if isinstance(part, Input):
        return rebuilt(part.records[0], numbers) if part.records else next(numbers)
    return part(*(_case(member, numbers) for member in members(part).values()))


def _rows(layout: Layout, outcome: Any) -> list[Any]:
    """The status, the flags and the outputs."""
    outputs, failures = [field.of(outcome) for field in layout.fields(Output)], layout.fields(Failure)
    # Zero times anything is zero, unless that thing is NaN or infinite.
    status = call(where, sum(0.0 * output for output in outputs) == 0.0, 0.0, len(failures) + 1.0)
    for code, field in reversed(list(enumerate(failures, 1))):
        status = call(where, field.of(outcome), code, status)
    flags = sum(call(where, field.of(outcome), 2.0**bit, 0.0) for bit, field in enumerate(layout.fields(Caution)))
    defined = status == 0.0
    return [status, call(where, defined, flags, 0.0), *(call(where, defined, output, nan) for output in outputs)]


def loop_assembly(layout: Layout) -> str:
    module = ir.Module()
    loop = ir.Function(module, ir.FunctionType(ir.VoidType(), [POINTER] * 5 + [_INDEX]), "loop")
    numbers, starts, strides, results, rows, size = loop.args
    with writing(loop) as builder:

        def entry(table: Any, place: int) -> Any:
            return builder.load(builder.gep(table, [_INDEX(place)], source_etype=_INDEX), typ=_INDEX)

        def lanes(array: Any, start: Any, times: Any, step: Any) -> Any:
            return builder.gep(array, [builder.add(start, builder.mul(times, step))], source_etype=DOUBLES.element)

        head, body, end = builder.block, builder.append_basic_block(), builder.append_basic_block()
        at = builder.phi(_INDEX)
        at.add_incoming(_INDEX(0), loop.entry_basic_block)
        builder.cbranch(builder.icmp_signed("<", at, size), body, end)
        builder.position_at_end(body)
        addresses = (lanes(numbers, entry(starts, place), entry(strides, place), at) for place in itertools.count())
        inputs = (Lanes(builder.load(address, align=8, typ=DOUBLES)) for address in addresses)
        for place, row in enumerate(_rows(layout, call(layout.physics, _case(layout.case_class, inputs)))):
            index = _INDEX(place) if place < 2 else entry(rows, place - 2)
            builder.store(Lanes.read(row), lanes(results, at, index, size), align=8)
        at.add_incoming(builder.add(at, _INDEX(WIDTH)), builder.block)
        builder.branch(head)
        builder.position_at_end(end)
        builder.ret_void()
    return str(module)
