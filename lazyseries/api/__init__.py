"""The public classes and functions: check, convert, delegate, print."""
