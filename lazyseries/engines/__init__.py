"""From a definition to its coefficients."""
