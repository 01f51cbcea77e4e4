"""Compiles `@compiled` functions by running them once on `Lanes`.

Python itself evaluates every expression, so NamedTuples, constants and functions that are passed about cost nothing
in the kernel. Only `if any_of(…)`, `for … in range(…)`, `break` and `return` are read here, and become branches.
A `for` over anything else is unrolled, and a call is inlined unless it is to a `@subroutine`.
"""

import ast
import inspect
import linecache
import operator
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from types import CodeType, FunctionType
from typing import Any

from llvmlite import ir

from thermoq.models.kernel import maths
from thermoq.models.kernel.lanes import BUILDER, VOCABULARY, Lanes, Test, Vector, kind_of, mapped
from thermoq.models.kernel.vector_ir import POINTER

Scope = dict[str, Any]
Arrival = tuple[Any, Scope]
"""A block that has no ending yet, and the variables at its end."""

_COUNTER = ir.IntType(64)


def call(function: Any, /, *arguments: Any, **named: Any) -> Any:
    if isinstance(function, FunctionType) and function in maths.COMPILED:
        if named or function.__defaults__:
            bound = inspect.signature(function).bind(*arguments, **named)
            bound.apply_defaults()
            arguments = bound.args
        return (_call_subroutine if function in maths.SUBROUTINES else _inline)(function, arguments)
    if any(isinstance(argument, Vector) for argument in arguments):
        function = VOCABULARY.get(function, function)
    return function(*arguments, **named)


@contextmanager
def writing(function: Any) -> Iterator[Any]:
    """Instructions go to this LLVM function. Its first block is kept for its stack slots."""
    builder = ir.IRBuilder(function.append_basic_block())
    body = function.append_basic_block()
    builder.branch(body)
    builder.position_at_end(body)
    function.attributes.add("nounwind")
    token = BUILDER.set(builder)
    try:
        yield builder
    finally:
        BUILDER.reset(token)


class _Intercept(ast.NodeTransformer):
    """Sends every call, `not` and subscript through `call`."""

    def _through(self, node: ast.AST, function: ast.expr | str, *arguments: Any, keywords: Any = ()) -> ast.AST:
        target = ast.Name(function, ast.Load()) if isinstance(function, str) else function
        return ast.copy_location(ast.Call(ast.Name("__call", ast.Load()), [target, *arguments], list(keywords)), node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        return self._through(node, node.func, *node.args, keywords=node.keywords)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        return self._through(node, "__not", node.operand) if isinstance(node.op, ast.Not) else node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        return self._through(node, "__item", node.value, node.slice) if isinstance(node.slice, ast.Name) else node


_INTERCEPTORS = {"__call": call, "__not": operator.not_, "__item": operator.getitem}


@cache
def _statements(function: FunctionType) -> list[ast.stmt]:
    code = function.__code__
    last = max(line for _, _, line in code.co_lines() if line)
    lines = linecache.getlines(code.co_filename)
    while last < len(lines) and lines[last].startswith(" "):  # a closing bracket has no instruction
        last += 1
    source = "\n" * (code.co_firstlineno - 1) + "".join(lines[code.co_firstlineno - 1 : last])
    definition = ast.fix_missing_locations(_Intercept().visit(ast.parse(source).body[0]))
    return list(definition.body)


@cache
def _code(node: ast.stmt | ast.expr, file: str) -> CodeType:
    if isinstance(node, ast.expr):
        return compile(ast.Expression(node), file, "eval")
    return compile(ast.Module([node], []), file, "exec")


def _inline(function: FunctionType, arguments: Sequence[Any]) -> Any:
    code = function.__code__
    scope = {name: value for name, value in function.__globals__.items() if name not in code.co_varnames}
    scope |= _INTERCEPTORS | dict(zip(code.co_varnames[: code.co_argcount], arguments, strict=True))
    body = _Body(code.co_filename)
    if body.run(_statements(function), scope) is not None:
        raise TypeError(f"{function.__name__} can end without a return")
    return _join(body.returns)["value"]


class _Body:
    """One call of one function. Each method gives the variables that go on, or None if no path does."""

    def __init__(self, file: str) -> None:
        self.file, self.builder = file, BUILDER.get()
        self.returns: list[Arrival] = []
        self.breaks: list[list[Arrival]] = []

    def run(self, statements: Sequence[ast.stmt], scope: Scope | None) -> Scope | None:
        for statement in statements:
            if scope is None:
                break
            match statement:
                case ast.If():
                    scope = self._branch(statement, scope)
                case ast.For(orelse=[]):
                    scope = self._loop(statement, scope)
                case ast.Break():
                    self.breaks[-1].append((self.builder.block, scope))
                    scope = None
                case ast.Return(value=ast.expr() as value):
                    result = self._value(value, scope)
                    self.returns.append((self.builder.block, {"value": result}))
                    scope = None
                case ast.Assign() | ast.AnnAssign() | ast.AugAssign() | ast.Expr() | ast.Pass():
                    exec(_code(statement, self.file), scope)
                case _:
                    raise TypeError(f"{self.file}:{statement.lineno}: a kernel cannot hold this statement")
        return scope

    def _value(self, expression: ast.expr, scope: Scope) -> Any:
        return eval(_code(expression, self.file), scope)

    def _branch(self, statement: ast.If, scope: Scope) -> Scope | None:
        test = self._value(statement.test, scope)
        if not isinstance(test, Test):
            return self.run(statement.body if test else statement.orelse, scope)
        blocks, arrivals = (self.builder.append_basic_block(), self.builder.append_basic_block()), []
        self.builder.cbranch(test.value, *blocks)
        for block, statements in zip(blocks, (statement.body, statement.orelse), strict=True):
            self.builder.position_at_end(block)
            if (after := self.run(statements, dict(scope))) is not None:
                arrivals.append((self.builder.block, after))
        return _join(arrivals) if arrivals else None

    def _loop(self, statement: ast.For, scope: Scope) -> Scope | None:
        items = self._value(statement.iter, scope)
        ended: Scope | None = scope
        self.breaks.append([])
        if isinstance(items, range) and len(items) > 1:
            ended = self._counted(statement, items, scope)
        else:
            for item in items:
                ended = self._turn(statement, item, ended) if ended is not None else None
        arrivals = self.breaks.pop() + ([] if ended is None else [(self.builder.block, ended)])
        return _join(arrivals) if arrivals else None

    def _turn(self, statement: ast.For, item: Any, scope: Scope) -> Scope | None:
        scope["__turn"] = item
        return self.run([_binding(statement), *statement.body], scope)

    def _counted(self, statement: ast.For, items: range, scope: Scope) -> Scope | None:
        """A true loop. Each number that its body assigns to is carried round, as is the counter, in `Lanes`."""
        builder, nodes = self.builder, (node for line in statement.body for node in ast.walk(line))
        stored = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
        names = sorted(stored & scope.keys())
        before, head = builder.block, builder.append_basic_block()
        top = ir.IRBuilder(head)

        def carry(leaf: Any) -> Any:
            if (kind := kind_of(leaf)) is None:
                return leaf
            phi = top.phi(kind.layout)
            phi.add_incoming(kind.read(leaf), before)
            return kind(phi)

        def close(carried: Any, leaf: Any) -> None:
            if isinstance(carried, Vector):
                carried.value.add_incoming(carried.read(leaf), builder.block)
            elif carried is not leaf:
                raise TypeError(f"{self.file}:{statement.lineno}: only numbers can change in a loop")

        counter, variables = mapped(carry, (items.start, tuple(scope[name] for name in names)))
        turns = top.phi(_COUNTER)
        turns.add_incoming(_COUNTER(1), before)
        builder.branch(head)
        builder.position_at_end(head)
        after = self._turn(statement, counter, scope | dict(zip(names, variables, strict=True)))
        if after is not None:
            mapped(close, (counter, variables), (counter + items.step, tuple(after[name] for name in names)))
            turns.add_incoming(builder.add(turns, _COUNTER(1)), builder.block)
            done = builder.append_basic_block()
            builder.cbranch(builder.icmp_signed("<", turns, _COUNTER(len(items))), head, done)
            builder.position_at_end(done)
        return after


@cache
def _binding(loop: ast.For) -> ast.stmt:
    return ast.fix_missing_locations(ast.copy_location(ast.Assign([loop.target], ast.Name("__turn", ast.Load())), loop))


def _join(arrivals: Sequence[Arrival]) -> Scope:
    """Go on from where these paths meet, with the variables that all of them have."""
    builder, (blocks, scopes) = BUILDER.get(), zip(*arrivals, strict=True)
    if len(arrivals) == 1:
        builder.position_at_end(blocks[0])
        return dict(scopes[0])
    top = ir.IRBuilder(builder.append_basic_block())

    def merge(*leaves: Any) -> Any:
        if all(leaf is leaves[0] for leaf in leaves):
            return leaves[0]
        kind = kind_of(leaves[0]) or Lanes
        phi = top.phi(kind.layout)
        for block, leaf in zip(blocks, leaves, strict=True):
            builder.position_at_end(block)
            phi.add_incoming(kind.read(leaf), block)
        return kind(phi)

    joined = {}
    for name, value in scopes[0].items():
        if name != "__turn" and all(name in scope for scope in scopes):
            same = all(scope[name] is value for scope in scopes)
            joined[name] = value if same else mapped(merge, *(scope[name] for scope in scopes))
    for block in blocks:
        builder.position_at_end(block)
        builder.branch(top.block)
    builder.position_at_end(top.block)
    return joined


def _leaves(tree: Any) -> list[Any]:
    """Those that are numbers or conditions."""
    if isinstance(tree, tuple):
        return [leaf for branch in tree for leaf in _leaves(branch)]
    return [tree] if kind_of(tree) else []


def _in_memory(shape: Any, addresses: Iterator[Any]) -> Any:
    """A tree of this shape whose numbers are read from these addresses."""
    return mapped(lambda leaf: kind(address=next(addresses)) if (kind := kind_of(leaf)) else leaf, shape)


def _slot(layout: Any) -> Any:
    top = ir.IRBuilder()
    top.position_at_start(BUILDER.get().function.entry_basic_block)
    slot = top.alloca(layout)
    slot.type, slot.align = POINTER, 64
    return slot


def _address(leaf: Any) -> Any:
    """A vector is stored once, in the block that makes it, however many calls it is handed to."""
    if isinstance(leaf, Vector) and leaf.address is not None:
        return leaf.address
    kind, there = kind_of(leaf) or Lanes, ir.IRBuilder()
    slot = _slot(kind.layout)
    block = leaf.value.parent if isinstance(leaf, Vector) else BUILDER.get().function.entry_basic_block
    if block is BUILDER.get().block:
        there = BUILDER.get()
    elif block.is_terminated:
        there.position_before(block.terminator)
    else:
        there.position_at_end(block)
    there.store(kind.read(leaf), slot)
    if isinstance(leaf, Vector):
        leaf.address = slot
    return slot


def _call_subroutine(function: FunctionType, arguments: Sequence[Any]) -> Any:
    """Numbers go in and out by their addresses: a copy of each would take a third of a kernel's time."""
    builder, given = BUILDER.get(), _leaves(tuple(arguments))
    written = vars(builder.module).setdefault("subroutines", {})
    key = function, mapped(lambda leaf: kind_of(leaf) or leaf, tuple(arguments))
    if key not in written:
        name = builder.module.get_unique_name(function.__name__)
        routine = ir.Function(builder.module, ir.FunctionType(ir.VoidType(), [POINTER] * (len(given) + 1)), name)
        routine.linkage = "internal"
        routine.attributes.add("noinline")
        routine.args[0].add_attribute("noalias")
        with writing(routine) as inner:
            result = _inline(function, _in_memory(tuple(arguments), iter(routine.args[1:])))
            for place, leaf in enumerate(_leaves(result)):
                inner.store((kind_of(leaf) or Lanes).read(leaf), _element(routine.args[0], place))
            inner.ret_void()
        written[key] = routine, result
    routine, result = written[key]
    count = len(_leaves(result))
    results = _slot(ir.ArrayType(Lanes.layout, count))
    builder.call(routine, [results, *map(_address, given)])
    # The next call from here overwrites them, so they are read at once.
    stored = _in_memory(result, (_element(results, place) for place in range(count)))
    return mapped(lambda leaf: type(leaf)(leaf.read(leaf)) if isinstance(leaf, Vector) else leaf, stored)


def _element(vectors: Any, place: int) -> Any:
    return BUILDER.get().gep(vectors, [_COUNTER(place)], inbounds=True, source_etype=Lanes.layout)
