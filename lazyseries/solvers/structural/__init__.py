"""Structural analysis and consistent points, after Pryce and after Wu and Reid."""
