"""Differential algebra: rankings, reduction, coherence, chains and saturation."""
