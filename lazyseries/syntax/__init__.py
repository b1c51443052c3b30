"""From text and SymPy to definitions."""
