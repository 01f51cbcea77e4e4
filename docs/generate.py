"""Writes the parts of the manual that come from the code: `make docs`. A test holds them current."""

import inspect
import re
from importlib import import_module
from pathlib import Path

import typer

import thermoq
from thermoq import cli
from thermoq.models import validation
from thermoq.models.catalogue import MODULES, builtin_model
from thermoq.models.description import input_rows, output_rows, plausible_rows
from thermoq.results.report.rendering.svg import sketch_svg
from thermoq.studies.display import drawings

DOCS = Path(__file__).parent
MARKER = "<!-- `make docs` writes the rest of this page from the code. -->"

PROPERTIES = ("water", "air", "nitrogen", "kerosene", "antifreeze", "liquid", "insulation")
CORRELATIONS = (
    *("tube_flow", "annulus", "helical_coil", "cross_flow", "natural_convection", "bubbled_bath", "surface"),
    *("film_boiling", "film_condensation", "dropwise", "effectiveness"),
)
INTERFACE = ("run", "evaluate", "load", "model", "Result", "InputError", "ModelWarning", "BayesianSampler")
RESULT_MEMBERS = ("succeeded", "tables", "figures")
SKETCHED = (
    *("recuperative", "bubbling", "bath-cooling", "bath-heating", "two-loop", "coil"),
    *("heater-pressure", "shell-and-tube", "double-pipe", "plate", "aeration"),
)


def table(rows):
    head, *body = rows
    lines = [
        head,
        ["---"] * len(head),
        *([f"`{name}`", *(cell.replace("*", "·") for cell in rest)] for name, *rest in body),
    ]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def inputs():
    yield " · ".join(f"[{name}](#{name})" for name in MODULES)
    for model in map(builtin_model, MODULES):
        tables = filter(None, (input_rows(model), plausible_rows(model), output_rows(model)))
        yield from (f"## {model.name}", f"{model.title}.", *map(table, tables))


def sketch(name):
    """Of the model's default case."""
    model = builtin_model(name)
    return sketch_svg(drawings(model, {}, model.evaluate({}, interpret=True))["sketch"]) + "\n"


def prose(thing):
    """A docstring as Markdown. An indented paragraph is a formula, and one that starts with >>> is an example."""
    for paragraph in inspect.getdoc(thing).split("\n\n"):
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph}\n```"
        elif paragraph.startswith("    "):
            yield f"```text\n{inspect.cleandoc(chr(10) + paragraph)}\n```"
        else:
            yield paragraph


def call(function):
    signature = inspect.signature(function)
    plain = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
    return f"{function.__name__}{signature.replace(parameters=plain, return_annotation=signature.empty)}"


def public_modules(package, names):
    return [import_module(f"thermoq.models.{package}.{name}") for name in names]


def public_functions(module):
    own = (each for each in vars(module).values() if inspect.isfunction(each) and each.__module__ == module.__name__)
    return [function for function in own if not function.__name__.startswith("_")]


def module_head(module):
    yield f"## {module.__name__.rpartition('.')[2]}"
    yield from prose(module)
    if constants := re.findall(r"^([A-Z][A-Z_0-9, ]*) = ", inspect.getsource(module), re.MULTILINE):
        yield f"Constants: {', '.join(f'`{name}`' for name in ', '.join(constants).split(', '))}."


def properties():
    for module in public_modules("properties", PROPERTIES):
        yield from module_head(module)
        rows = [("Function", "Gives", "Accuracy and range", "Example")]
        for function in public_functions(module):
            gives, accuracy, example = inspect.getdoc(function).split("\n\n")
            asked, answer = re.fullmatch(r'>>> print\(f"\{(.*):.*\}"\)\n(.*)', example).groups()
            rows.append((call(function), gives, accuracy, f"`{asked}` is {answer}"))
        yield table(rows)


def correlations():
    for module in public_modules("correlations", CORRELATIONS):
        yield from module_head(module)
        for function in public_functions(module):
            yield from (f"### {module.__name__.rpartition('.')[2]}.{function.__name__}", f"`{call(function)}`")
            yield from prose(function)


def interface():
    for name in INTERFACE:
        thing = getattr(thermoq, name)
        yield f"## {name}"
        if not (inspect.isclass(thing) and issubclass(thing, (Exception, thermoq.Result))):
            yield f"`thermoq.{call(thing)}`"
        yield from prose(thing)
        if thing is thermoq.Result:
            members = [getattr(thing, member) for member in RESULT_MEMBERS]
            names = [each.fget.__name__ if isinstance(each, property) else call(each) for each in members]
            yield table([("Member", "Gives"), *zip(names, map(inspect.getdoc, members), strict=True)])


def commands():
    for name, command in typer.main.get_command(cli.app).commands.items():
        arguments = [each.metavar for each in command.params if each.param_type_name == "argument"]
        yield from (f"## {name}", f"`{' '.join(['thermoq', name, *arguments])}`", command.help)
        rows = [
            (" ".join(filter(None, [*each.opts * (each.param_type_name == "option"), each.metavar])), each.help)
            for each in command.params
        ]
        if rows:
            yield table([("Argument", "Meaning"), *rows])


def continued(path, parts):
    """The page's own introduction, down to the marker, and then `parts`."""
    introduction, marker, _ = path.read_text("utf-8").partition(MARKER)
    assert marker, f"{path} lacks the line {MARKER}"
    return "\n\n".join([introduction + marker, *parts]) + "\n"


def pages():
    endings = {
        "commands.md": commands(),
        "python.md": interface(),
        "models/inputs.md": inputs(),
        "models/properties.md": properties(),
        "models/correlations.md": correlations(),
    }
    return {
        **{DOCS / page: continued(DOCS / page, parts) for page, parts in endings.items()},
        **{DOCS / "models" / "sketches" / f"{name}.svg": sketch(name) for name in SKETCHED},
        DOCS / "validation.md": validation.markdown(validation.validate()) + "\n",
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
