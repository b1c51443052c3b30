"""Linear recurrences: derived from a definition, unrolled, and jumped along."""
