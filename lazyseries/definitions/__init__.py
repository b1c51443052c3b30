"""The definition graph, and problems stated on it."""
