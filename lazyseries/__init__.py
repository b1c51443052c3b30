"""Lazy power series."""
