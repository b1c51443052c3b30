"""Algorithms on truncated series that need no definition."""
