"""Workloads, for asv (suite.py) and for the comparison with other systems (compare.py)."""
