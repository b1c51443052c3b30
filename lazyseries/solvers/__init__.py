"""From equations to definitions."""
