"""Equations in several variables."""
