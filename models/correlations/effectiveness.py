"""The ε-NTU method. Each function takes a conductance UA and heat capacity rates, all in W/K, and gives the
heat that passes for each kelvin between the two inlets, ε·C_min, also in W/K.
"""

from thermoq.models.kernel.maths import compiled, expm1, maximum, minimum


@compiled
def one_stream(conductance: float, capacity_rate: float) -> float:
    """One stream past a side that stays at one temperature: a boiling liquid, or a stirred bath."""
    return -capacity_rate * expm1(-conductance / capacity_rate)


@compiled
def parallel_flow(conductance: float, first_rate: float, second_rate: float) -> float:
    return one_stream(conductance, first_rate * second_rate / (first_rate + second_rate))


@compiled
def counterflow(conductance: float, first_rate: float, second_rate: float) -> float:
    least = minimum(first_rate, second_rate)
    # Equal rates are a limit of the general formula, which is 0/0 there.
    imbalance = maximum(1.0 - least / maximum(first_rate, second_rate), 1e-12)
    approach = -expm1(-imbalance * conductance / least)
    return least * approach / (imbalance + (1.0 - imbalance) * approach)
