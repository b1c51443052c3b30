"""Memoised generators and relaxed products."""
