"""Writes the pages that come from the code: `make docs`. A test holds them current."""

from pathlib import Path

from thermoq.models import validation
from thermoq.models.catalogue import MODULES, builtin_model
from thermoq.models.description import input_rows, output_rows, plausible_rows

INTRODUCTION = """\
# Inputs and outputs

Generated from the models by `make docs`; `thermoq models MODEL` prints the same. A default is *printed* in the
source paper, or *assumed* by us where the paper is silent. Money is in USD, or in whichever one currency you give
every price in. A run varies the inputs that it leaves at their defaults over their plausible ranges: see
[what the answer rests on](../assumptions.md).
"""


def table(rows):
    head, *body = rows
    lines = [
        head,
        ["---"] * len(head),
        *([f"`{name}`", *(cell.replace("*", "·") for cell in rest)] for name, *rest in body),
    ]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def inputs_page():
    parts = [INTRODUCTION + "\n" + " · ".join(f"[{name}](#{name})" for name in MODULES)]
    for model in map(builtin_model, MODULES):
        tables = filter(None, (input_rows(model), plausible_rows(model), output_rows(model)))
        parts += [f"## {model.name}", f"{model.title}.", *map(table, tables)]
    return "\n\n".join(parts) + "\n"


def pages():
    docs = Path(__file__).parent
    return {
        docs / "models" / "inputs.md": inputs_page(),
        docs / "validation.md": validation.markdown(validation.validate()) + "\n",
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
