"""From definitions to coefficients."""

# Each of these registers its rules with `scope.lower`, or its reader with `scope.READERS`.
from lazyseries.engines import composition, fixed_points, functions, newton, relaxed

__all__ = ["composition", "fixed_points", "functions", "newton", "relaxed"]
