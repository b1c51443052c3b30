"""The parts of the symbolic domain: numbers built from parameters, roots and elementary constants."""
