"""The choice among the engines.

A series under `auto` has the relaxed engine's streams, so a small request costs nothing more. A large one
hands some of those streams to a faster supplier, which fills their memos; where it cannot, they go on alone.
"""
