"""The reference pages name all that the product has, and the examples in its docstrings run."""

import doctest
import re
import typing

import pytest

import thermoq
from docs import generate
from thermoq.results.records.case import BarChart, LineChart
from thermoq.results.records.drawing import DataTable, Sketch
from thermoq.results.records.record import Record
from thermoq.studies.schema import study_schema

MODULES = [
    *generate.public_modules("properties", generate.PROPERTIES),
    *generate.public_modules("correlations", generate.CORRELATIONS),
]
FUNCTIONS = [function for module in MODULES for function in generate.public_functions(module)]


DRAWINGS = (LineChart, BarChart, Sketch, DataTable)
"""Only the report reads their keys."""


def quoted_words(page):
    text = (generate.DOCS / page).read_text("utf-8")
    prose = re.sub(r"^```.*?^```", "", text, flags=re.MULTILINE | re.DOTALL)
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", prose))))


@pytest.mark.parametrize(
    "function",
    [*FUNCTIONS, thermoq.run, thermoq.evaluate, thermoq.model],
    ids=lambda function: f"{function.__module__.rpartition('.')[2]}.{function.__name__}",
)
def test_a_public_function_has_an_example_that_runs(function):
    (example,) = doctest.DocTestFinder().find(function)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted and not failed


def test_the_python_page_has_every_public_name():
    assert sorted(generate.INTERFACE) == sorted(thermoq.__all__)


def test_each_table_of_a_study_has_a_section_with_exactly_the_schemas_keys():
    schema = study_schema()
    page = (generate.DOCS / "study-file.md").read_text("utf-8")
    sections = dict(re.findall(r"^#+ ([^\n]*)\n(.*?)(?=^#|\Z)", page, re.MULTILINE | re.DOTALL))

    def keys(heading):
        table = re.search(r"^\| Key .*?\n\n", sections[heading], re.MULTILINE | re.DOTALL)[0]
        return set(re.findall(r"\w+", " ".join(re.findall(r"^\| (`[^|]*) \|", table, re.MULTILINE))))

    assert keys("Top-level keys") == set(schema["properties"])
    tables = {
        name.lower(): set(shape["properties"]) for name, shape in schema["$defs"].items() if "properties" in shape
    }
    assert {"design", "uncertain", "optimize"} <= set(tables)
    for name, expected in tables.items():
        shared = keys("Keys of both searches") if name in ("optimize", "size") else set()
        assert keys(f"`[{name}]`") | shared == expected, name


def test_the_results_page_names_every_key_of_a_result():
    def records(annotation):
        if isinstance(annotation, type) and issubclass(annotation, Record):
            yield annotation
        for argument in typing.get_args(annotation):
            yield from records(argument)

    named, seen, waiting = quoted_words("results.md"), set(), [thermoq.Result]
    while waiting:
        record = waiting.pop()
        if record not in seen and record not in DRAWINGS:
            seen.add(record)
            record.model_rebuild()
            waiting += [inner for field in record.model_fields.values() for inner in records(field.annotation)]
    assert {f"{record.__name__}.{key}" for record in seen for key in record.model_fields if key not in named} == set()
