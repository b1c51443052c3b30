"""From definitions to coefficients."""

# Each of these registers its rules with `scope.lower`.
from lazyseries.engines import composition, fixed_points, functions, relaxed

__all__ = ["composition", "fixed_points", "functions", "relaxed"]
