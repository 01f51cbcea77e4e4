"""The search strategies. A problem goes to the first that suits it."""

from thermoq.optim.scoring import Scorer
from thermoq.optim.strategies import enumeration, multiobjective, multistart, optuna_sampler
from thermoq.optim.strategies.strategy import Strategy

STRATEGIES: tuple[Strategy, ...] = (
    optuna_sampler,
    enumeration,
    multiobjective,
    multistart,
)


def choose(scorer: Scorer) -> Strategy:
    return next(strategy for strategy in STRATEGIES if strategy.suits(scorer))
