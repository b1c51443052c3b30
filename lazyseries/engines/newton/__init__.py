"""Newton iteration: a second reader of the definition graph, which works in batches that double."""

# These two register their rules with the compiler.
from lazyseries.engines.newton import rules, unknowns
from lazyseries.engines.newton.reader import entries, has_step, read

__all__ = ["entries", "has_step", "read", "rules", "unknowns"]
