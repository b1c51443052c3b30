"""Equations in one variable."""
