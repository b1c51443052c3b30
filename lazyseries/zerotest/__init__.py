"""Lifting a definition to a complete system, and deciding whether it is zero."""
