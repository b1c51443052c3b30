"""Differential algebra: polynomials, rankings, reduction, completion, chains and Gröbner bases."""

from lazyseries.diffalg.rankings import Jet, Ranking
from lazyseries.diffalg.ring import DifferentialRing, Polynomial, Symbol

__all__ = ["DifferentialRing", "Jet", "Polynomial", "Ranking", "Symbol"]
