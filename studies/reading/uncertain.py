"""`[uncertain]`: each input's distribution, in the variable's own terms."""

import math
import re
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from thermoq.models.declaration import Input, Quantity
from thermoq.models.errors import InputError, suggest
from thermoq.optim.problem import Variable
from thermoq.results.wording import percent
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.document import quoted
from thermoq.studies.reading.measured import read_column
from thermoq.studies.reading.section import Several, Shape, Typed, read_section
from thermoq.studies.statistics.distributions import (
    FAMILIES,
    FAR_TAIL,
    Continuous,
    Distribution,
    Listed,
    Steps,
    uniform,
)
from thermoq.studies.statistics.joint_distribution import Uncertain

NEGLIGIBLE_TAIL = 1e-4
"""A tail that reaches past the valid range with less than this share is cut, with a note; a larger one is refused."""

FORMS: dict[str, tuple[tuple[str, ...], ...]] = {
    "uniform": (("min", "max"), ("mean", "sd")),
    "loguniform": (("min", "max"),),
    "normal": (("mean", "sd"),),
    "lognormal": (("mean", "sd"),),
    "triangular": (("min", "mode", "max"),),
    "beta": (("alpha", "beta", "min", "max"), ("mean", "sd", "min", "max")),
    "weibull": (("shape", "scale"), ("mean", "sd")),
    "gumbel": (("mean", "sd"), ("location", "scale")),
}
_PLAIN = ("alpha", "beta", "shape")


class Entry(Shape):
    """A distribution, measured values from a file, or weighted choices."""

    dist: Annotated[str, Field(json_schema_extra={"enum": list(FORMS)})] | None = None
    mean: Typed | None = None
    """Of the variable itself, before any truncation. Leave it out for a tolerance on a design input."""
    sd: Typed | None = None
    min: Typed | None = None
    """An end of a bounded distribution; it truncates any other."""
    max: Typed | None = None
    mode: Typed | None = None
    alpha: Typed | None = None
    beta: Typed | None = None
    shape: Typed | None = None
    scale: Typed | None = None
    location: Typed | None = None
    data: str | None = None
    """A CSV or a workbook of measured values, relative to the study. Columns of one file are drawn by rows."""
    sheet: str | None = None
    """The workbook's sheet, if it has several."""
    column: str | None = None
    """The column of `data`, if it is not named after the input."""
    choices: Several[Typed] | None = None
    weights: Several[Annotated[float, Field(ge=0, allow_inf_nan=False)]] | None = None


def read_uncertain(name: str, raw: object, context: Context, design: Variable | None) -> Uncertain | None:
    """None if it has a fault, which is noted."""
    key = ("uncertain", name)
    entry, faulty = read_section(Entry, raw, context.document, key)
    tolerance = name in context.mentioned["design"]
    given = entry.model_dump(exclude_none=True, exclude={"dist", "data", "sheet", "column", "choices", "weights"})
    numbers: dict[str, float] = {}
    for part, typed in given.items():
        with context.document.at(*key, part):
            if part in _PLAIN:
                numbers[part] = _plain(typed, f"{name}.{part}")
            elif part == "sd" and _is_share(typed, context.model.inputs[name]) and "mean" in numbers:
                numbers[part] = _plain(typed, f"{name}.{part}") * abs(numbers["mean"])
            else:
                # A Weibull scale is measured from zero, as the values are.
                spread = tolerance or part == "sd" or (part == "scale" and "shape" not in given)
                numbers[part] = context.value(name, typed, f"{name}.{part}", spread=spread, valid=False)
    if faulty or len(numbers) < len(given):
        return None
    with context.document.at(*key, lead=f"{name}:"):
        if entry.choices is not None or entry.data is not None:
            if tolerance:
                raise InputError("it is in [design] too, so it scatters about its design value. Give dist and sd.")
            return _listed(name, entry, numbers, context)
        declared, family = context.model.inputs[name], _family(entry, context.model.inputs[name], name)
        words = ", ".join([family, *(f"{part} {typed}" for part, typed in given.items())])
        if tolerance:
            deviation = _tolerance(name, family, numbers, declared, design, context)
            return Uncertain(deviation, f"about the design value: {words}", tolerance=True)
        return Uncertain(_inside_range(name, _continuous(family, numbers), declared, context), words)
    return None


def _is_share(typed: object, declared: Input) -> bool:
    """Whether "5 %" means of the mean. It cannot for a plain number or a temperature, which it would leave open."""
    return str(typed).strip().endswith("%") and declared.unit not in ("", "K")


def _plain(typed: object, label: str) -> float:
    try:
        return Quantity("").read(typed)
    except InputError as error:
        raise InputError(f"{label} = {quoted(typed)} {error}") from None


def _family(entry: Entry, declared: Input, name: str) -> str:
    if declared.choices is not None:
        raise InputError(f"it is a choice. Write {name} = {{ choices = […] }}, with weights if they differ.")
    family = re.sub(r"^log[ _-]", "log", (entry.dist or "").strip().casefold())
    if family not in FORMS:
        cause = f"{quoted(entry.dist)} is not a distribution." if entry.dist else "it needs a dist."
        raise InputError(f"{cause} {suggest(family or '?', FORMS)}")
    if entry.column or entry.sheet or entry.weights:
        raise InputError("column and sheet go with data, and weights with choices.")
    return family


def _listed(name: str, entry: Entry, numbers: dict[str, float], context: Context) -> Uncertain:
    allowed = {"choices", "weights"} if entry.choices is not None else {"data", "sheet", "column", "min", "max"}
    named_alike = (entry.dist or "").strip().casefold() in ("measured", "empirical", "data", "choice", "discrete")
    if extra := entry.model_fields_set - allowed - ({"dist"} if named_alike else set()):
        raise InputError(f"{', '.join(sorted(extra))} cannot go with {'data' if 'data' in allowed else 'choices'}.")
    if entry.choices is not None:
        weights = entry.weights or [1.0] * len(entry.choices)
        if len(weights) != len(entry.choices) or not 0 < sum(weights) < math.inf:
            raise InputError("it needs at least one choice, and one weight for each, not all zero.")
        values = [context.value(name, choice, "choices") for choice in entry.choices]
        return Uncertain(Listed.of(values, weights), f"one of {', '.join(map(str, entry.choices))}")
    column = read_column(name, entry.data or "", entry.sheet, entry.column or name, numbers, context)
    declared = context.model.inputs[name]
    if column.support[0] < declared.bounds[0] or column.support[1] > declared.bounds[1]:
        raise InputError(f"{column.name} reaches outside the valid range. {_truncation(declared, True, True)}")
    return Uncertain(column, f"measured values from {column.name}")


def _continuous(family: str, numbers: dict[str, float]) -> Continuous:
    fitting = [form for form in FORMS[family] if set(form) <= numbers.keys() <= {*form, "min", "max"}]
    if not fitting:
        forms = ", or ".join(" and ".join(form) for form in FORMS[family])
        raise InputError(f"a {family} distribution takes {forms}. It has {', '.join(numbers) or 'none'}.")
    for part in (*_PLAIN, "sd", "scale"):
        if numbers.get(part, 1) <= 0:
            raise InputError(f"{part} must be above zero. To fix the input, put it in [inputs].")
    low, high = numbers.get("min", -math.inf), numbers.get("max", math.inf)
    if low >= high:
        raise InputError("min must be below max.")
    try:
        found = _parameters(family, numbers, low, high).within(low, high)
    except (OverflowError, ZeroDivisionError):
        found = None
    if not found or found.scale <= 0 or not all(abs(x) < 1e150 for x in (found.location, found.scale, *found.shape)):
        raise InputError("its parameters are too far apart to compute with.")
    with np.errstate(all="ignore"):
        if found.is_empty:
            raise InputError("min and max leave nothing of the distribution.")
        if not np.isfinite(found.quantile(np.array([1e-9, 0.5, 1 - 1e-9]))).all():
            raise InputError("its parameters are too far apart to compute with.")
    return found


def _parameters(family: str, numbers: dict[str, float], low: float, high: float) -> Continuous:
    if "sd" not in numbers:
        if family == "triangular" and not low <= numbers["mode"] <= high:
            raise InputError("mode must lie between min and max.")
        if "scale" in numbers:
            shape = (numbers["shape"],) if family == "weibull" else ()
            return Continuous(family, numbers.get("location", 0.0), numbers["scale"], shape)
        if family == "loguniform":
            if low <= 0:
                raise InputError("a loguniform distribution needs a min above zero.")
            # expm1 raises OverflowError for a ratio too large to draw from.
            return Continuous(family, low, high - low, (math.log1p(math.expm1(math.log(high) - math.log(low))),))
        peak = [(numbers["mode"] - low) / (high - low)] if family == "triangular" else []
        return Continuous(family, low, high - low, (*peak, *(numbers[part] for part in _PLAIN if part in numbers)))
    mean, sd = numbers["mean"], numbers["sd"]
    if family in ("lognormal", "weibull") and mean <= 0:
        raise InputError(f"a {family} distribution needs a mean above zero.")
    match family:
        case "uniform":
            return uniform(mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd)
        case "lognormal":
            ratio = 1 + (sd / mean) ** 2
            return Continuous(family, 0.0, mean / math.sqrt(ratio), (math.sqrt(math.log1p((sd / mean) ** 2)),))
        case "gumbel":
            scale = sd * math.sqrt(6) / math.pi
            return Continuous(family, mean - np.euler_gamma * scale, scale)
        case "weibull":
            k = _weibull_shape(sd / mean)
            return Continuous(family, 0.0, mean / math.gamma(1 + 1 / k), (k,))
        case "beta":
            share = (mean - low) / (high - low)
            total = share * (1 - share) / (sd / (high - low)) ** 2 - 1
            if total <= 0:
                raise InputError("no beta distribution between this min and max has this mean and sd.")
            return Continuous(family, low, high - low, (share * total, (1 - share) * total))
    return Continuous(family, mean, sd)


def _weibull_shape(variation: float) -> float:
    from scipy.optimize import brentq

    def excess(shape: float) -> float:
        return math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape) - math.log1p(variation**2)

    if excess(0.1) * excess(1e5) > 0:
        raise InputError("no weibull distribution has this mean and sd.")
    return float(brentq(excess, 0.1, 1e5))


def _truncation(declared: Input, below: bool, above: bool) -> str:
    ends = zip(("min", "max"), declared.bounds, (below, above), strict=True)
    keys = [f'{end} = "{declared.show(bound)}"' for end, bound, needed in ends if needed and math.isfinite(bound)]
    return f"Truncate it with {' and '.join(keys)}."


def _inside_range(name: str, found: Continuous, declared: Input, context: Context) -> Distribution:
    low, high = declared.bounds
    below, above = found.share_outside(low, high)
    allowed = 1e-12 if math.isfinite(FAMILIES[found.family].support[1]) else NEGLIGIBLE_TAIL
    if below + above > allowed:
        raise InputError(
            f"{percent(below + above)} of this distribution lies outside the valid range, {declared.show(low)} "
            f"to {declared.show(high)}. {_truncation(declared, below > allowed / 2, above > allowed / 2)}"
        )
    if below + above > 1e-6:
        context.notes.append(f"{name}: the {below + above:.1g} of its distribution outside its valid range is cut off.")
    if found.kept < FAR_TAIL:
        context.warnings.append(
            f"{name}: min and max keep less than a millionth of its distribution. Check its parameters and their units."
        )
    found = found.within(low, high)
    if not declared.whole:
        return found
    first, last = (float(end) for end in (np.ceil(found.support[0]), np.floor(found.support[1])))
    if first > last:
        raise InputError("it is a whole number, and there is none in this range.")
    if found.family == "uniform":
        return Steps(first, last, 1.0)
    return replace(found.within(first - 0.499999, last + 0.499999), whole=True)


def _tolerance(
    name: str, family: str, numbers: dict[str, float], declared: Input, design: Variable | None, context: Context
) -> Continuous:
    """The deviation from the design value. min and max are deviations too."""
    if numbers.keys() & {"mean", "location"}:
        raise InputError("it is in [design] too, so it scatters about its design value. Give sd with no mean.")
    if family in ("lognormal", "loguniform", "weibull"):
        raise InputError(f"a tolerance cannot be {family}: it must scatter to both sides. Use normal or uniform.")
    centre = {"mean": 0.0} if "sd" in numbers else {"mode": 0.0} if family == "triangular" else {}
    deviation = _continuous(family, centre | numbers)
    if not deviation.support[0] <= 0 <= deviation.support[1]:
        raise InputError("a tolerance's min and max are deviations from the design value, on either side of zero.")
    if design is not None:
        low, high = declared.bounds
        outside = [sum(deviation.share_outside(low - at, high - at)) for at in np.linspace(design.low, design.high, 9)]
        if min(outside) > NEGLIGIBLE_TAIL:
            raise InputError("this tolerance reaches outside the valid range. Truncate its deviation with min and max.")
        if max(outside) > NEGLIGIBLE_TAIL:
            context.notes.append(f"{name}: a sample that its tolerance takes outside its valid range is undefined.")
    return replace(deviation, whole=declared.whole)
