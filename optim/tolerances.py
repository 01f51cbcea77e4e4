"""How exactly the searches meet constraints and compare costs. Each is a fraction of the quantity's own size."""

EQUALITY = 1e-9
"""The two sides of an equality may differ by this much. A last Newton step usually leaves only rounding."""
MARGIN = 1e-9
"""A reported design stands this far inside each inequality, so that rounding elsewhere cannot break it."""
ACTIVE = 1e-6
"""A design this close to a constraint sits on it."""
AT_BOUND = 1e-7
"""An input this close to an end of its range sits on it."""
SAME_COST = 1e-6
"""Two searches whose costs are this close have found the same optimum."""
SAME_SAMPLED_COST = 1e-4
"""The same for a statistic, which is less smooth."""
ROUNDING = 1e-10
"""A smaller gain is no reason to move."""
WITHIN_ROUNDING = 6
"""Not a fraction: two figures of a rounded model are alike within so many times its scatter, about two last digits."""
