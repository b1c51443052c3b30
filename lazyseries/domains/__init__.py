"""Coefficient arithmetic and block products."""
