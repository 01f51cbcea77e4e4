"""The ε-NTU method, for a constant coefficient and constant heat capacities.

Each function takes a conductance UA and heat capacity rates C, all in W/K and above zero. It gives ε·C_min, also
in W/K. Multiply that by the difference between the two inlet temperatures to get the duty.
NTU = UA/C_min, and c = C_min/C_max.
"""

from thermoq.models.kernel.maths import compiled, expm1, maximum, minimum


@compiled
def one_stream(conductance: float, capacity_rate: float) -> float:
    """ε·C_min for one stream past a side at one temperature, such as a boiling liquid or a stirred bath.

        ε = 1 − exp(−NTU)

    >>> print(f"{one_stream(1000.0, 1000.0):.4g}")
    632.1
    """
    return -capacity_rate * expm1(-conductance / capacity_rate)


@compiled
def parallel_flow(conductance: float, first_rate: float, second_rate: float) -> float:
    """ε·C_min for two streams that flow the same way.

        ε = {1 − exp[−NTU·(1 + c)]}/(1 + c)

    >>> print(f"{parallel_flow(1000.0, 1000.0, 2000.0):.4g}")
    517.9
    """
    return one_stream(conductance, first_rate * second_rate / (first_rate + second_rate))


@compiled
def counterflow(conductance: float, first_rate: float, second_rate: float) -> float:
    """ε·C_min for two streams that flow opposite ways.

        ε = {1 − exp[−NTU·(1 − c)]} / {1 − c·exp[−NTU·(1 − c)]}

    For equal rates, ε = NTU/(1 + NTU).

    >>> print(f"{counterflow(1000.0, 1000.0, 2000.0):.4g}")
    564.7
    """
    least = minimum(first_rate, second_rate)
    # Equal rates are a limit of the general formula, which is 0/0 there.
    imbalance = maximum(1.0 - least / maximum(first_rate, second_rate), 1e-12)
    approach = -expm1(-imbalance * conductance / least)
    return least * approach / (imbalance + (1.0 - imbalance) * approach)
