"""What each name of a problem is: a variable, an unknown, a constant or a parameter."""

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy

from lazyseries import limits
from lazyseries.errors import BadInput, LazySeriesError
from lazyseries.syntax.spelling import CALLABLE, GREEK, spelled
from lazyseries.syntax.tree import Call, Diff, Name, Number, Orders, Pow, Tree, brief

CONSTANTS = {"E": sympy.E, "I": sympy.I, "pi": sympy.pi, "Pi": sympy.pi}

_PROSE = ("and", "or", "with", "where", "for", "if", "mod")
_FOREIGN = {
    "O": "an O term leaves the series open, so drop it",
    "D": "write a derivative as y'(0) or diff(y, x), and a product as D*(...)",
}


@dataclass
class Scope:
    """`literal` names were declared or came from SymPy, so their spelling is not looked into."""

    variables: tuple[str, ...]
    literal: set[str]
    unknowns: tuple[str, ...] = ()
    constants: dict[str, Any] = field(default_factory=dict)
    parameters: dict[str, Any] = field(default_factory=dict)

    def jet(self, name: str) -> tuple[str, Orders]:
        """A name without its subscripts, and the derivatives that they stand for."""
        orders: Orders = ()
        while "_" in name and name not in self.literal and len(orders) <= limits.MAX_DERIVATIVE_ORDER:
            stem, _, suffix = name.rpartition("_")
            letters = spelled(suffix, self.variables)
            if not letters:
                break
            name, orders = stem, (*((letter, 1) for letter in letters), *orders)
        return name, orders

    def is_unknown(self, tree: Tree) -> bool:
        """Whether the tree is an unknown or a subscripted derivative of one, called or not."""
        return isinstance(tree, Name | Call) and self.jet(tree.name)[0] in self.unknowns

    def bind(self, trees: Sequence[Tree]) -> None:
        """Make constants and parameters of the other names, and refuse those that look like slips."""
        named = [tree for tree in trees if isinstance(tree, Name | Call)]
        self._bind_symbols(named)
        self._bind_e(trees)
        jets = {tree.name: self.jet(tree.name) for tree in named}
        subscripted = {stem for stem, orders in jets.values() if orders}
        checked = {*self.variables, *self.constants, *self.parameters, *self.literal}
        # A name that is given a value, as in xy(0) = 1, is meant as one.
        calls = (tree for tree in named if isinstance(tree, Call))
        checked |= {call.name for call in calls if all(isinstance(part, Number) for part in call.parts)}
        for tree in named:
            stem, orders = jets[tree.name]
            if stem not in self.unknowns and (orders or isinstance(tree, Call)):
                raise self._not_unknown(tree, stem)
            if stem not in checked:
                checked.add(stem)
                if stem in CONSTANTS and stem not in self.unknowns:
                    self.constants[stem] = CONSTANTS[stem]
                elif cause := self._slip(stem, subscripted):
                    raise tree.place.error(cause)
                elif stem not in self.unknowns:
                    self.parameters[stem] = sympy.Symbol(stem)
        self._check_lost_factor(named, trees)
        for tree in named:
            twin = GREEK.get(jets[tree.name][0])
            if twin in checked and tree.place.text is not None:
                raise tree.place.error(
                    f"both {tree.name} and {twin} appear; keep one spelling, or rename one"
                )

    def _check_lost_factor(self, named: Sequence[Name | Call], trees: Sequence[Tree]) -> None:
        """Refuse cos(kx) and y' = ky: the only variable or unknown stands nowhere but in such a name."""
        if len(self.variables) > 1 or len(self.unknowns) > 1:
            return
        differentiated = {tree.parts[0] for tree in trees if isinstance(tree, Diff)}
        present = {tree.name for tree in named if isinstance(tree, Name) and tree not in differentiated}
        lost = {*self.variables, *self.unknowns} - present
        if lost and not self.unknowns:
            lost.add("t")
        for tree in named:
            name = tree.name
            fresh = name in self.parameters and name not in self.literal and name not in GREEK.values()
            if fresh and name[0].islower() and name[1:] in lost and len(name) == 2:
                raise tree.place.error(f"{name} looks like a product; write {'*'.join(name)}, or rename it")

    def _bind_symbols(self, named: Iterable[Name | Call]) -> None:
        symbols: dict[str, Any] = {}
        for tree in named:
            if isinstance(tree, Name) and tree.symbol is not None:
                if symbols.setdefault(tree.name, tree.symbol) != tree.symbol:
                    raise BadInput(f"two different SymPy symbols are named {tree.name}; use one of them")
                if tree.name not in self.variables and tree.name not in self.unknowns:
                    self.parameters.setdefault(tree.name, tree.symbol)

    def _bind_e(self, trees: Sequence[Tree]) -> None:
        """e is Euler's number in e^x, and a parameter in e*x."""
        uses = [tree for tree in trees if isinstance(tree, Name) and tree.name == "e" and tree.symbol is None]
        if not uses or "e" in self.variables or "e" in self.unknowns:
            return
        exponents = {tree.parts[0]: tree.parts[1] for tree in trees if isinstance(tree, Pow)}
        bare = "e" in self.parameters or any(use not in exponents for use in uses)
        euler = any(use in exponents and not _is_whole(exponents[use]) for use in uses)
        if bare == euler:
            cause = (
                "e may be Euler's number or a parameter here; write E or exp(...), or rename the parameter"
            )
            raise next((use for use in uses if use not in exponents), uses[0]).place.error(cause)
        if euler:
            self.constants["e"] = sympy.E

    def _slip(self, name: str, subscripted: set[str]) -> str | None:
        """Why a name is likely not meant as one, if it is."""
        known = tuple(other for other in (*self.variables, *self.unknowns) if other in name and other != name)
        shown = brief(name)
        pieces = spelled(name, known)
        # An unknown may be named after others, as the complex ES of E and S is; xy' and yy' are slips.
        if pieces and (name not in self.unknowns or pieces[0] in (*self.variables, pieces[1])):
            return f"{shown} is made of other names; write {brief('*'.join(pieces))}, or rename it"
        if name in self.unknowns:
            return None
        stem, _, suffix = name.rpartition("_")
        if stem in self.unknowns and suffix.isalpha() and (stem in subscripted or set(suffix) <= set("txyz")):
            return f"{shown} looks like a derivative, but the variables are {self._listed}; give variables="
        if name[0] == "d" and name[1:] in self.variables:
            return f"{name} looks like a differential; write dy/{name} or diff(f, {name[1:]}), or rename it"
        if name in ("oo", "inf", "Infinity", "nan"):
            return f"{name} is not a finite number"
        if name in _PROSE:
            return f"the word '{name}' is not read; put ; between statements, and # before a comment"
        for other in known:
            head = name.removesuffix(other)
            if head != name and (function := re.sub(r"\d+$", "", head)).lower() in CALLABLE:
                return f"{shown} looks like a function without brackets; write {function}(...), or rename it"
            if head != name and (head in GREEK or head == "pi") or name in (other + g for g in GREEK):
                return f"{shown} looks like a product; write * between its factors, or rename it"
        return None

    @property
    def _listed(self) -> str:
        return '"' + " ".join(self.variables) + '"'

    def _not_unknown(self, tree: Name | Call, stem: str) -> LazySeriesError:
        name = brief(stem)
        if isinstance(tree, Name) or tree.orders or stem != tree.name:
            return tree.place.error(f"{name} is differentiated, but it is not an unknown")
        if tree.place.text is None:
            return BadInput(f"{name}(...) is an undefined function, and not an unknown of the problem")
        if stem in self.variables:
            return tree.place.error(f"{name} is a variable, not a function; write {name}*(...) for a product")
        hint = "list it in unknowns=" if self.unknowns else "define it by an equation, and solve that"
        if len(tree.parts) == 1:
            hint = f"write {name}*(...) for a product, or {hint}"
        head, tail = stem[:1], stem[1:]
        if stem in _FOREIGN:
            hint = _FOREIGN[stem]
        elif tail in CALLABLE and head != "a" or tail in self.unknowns:
            hint = f"did you mean {head}*{tail}(...)?"
        elif len(stem) > 2 and (close := difflib.get_close_matches(name.lower(), CALLABLE, 1, 0.75)):
            hint = f"did you mean {close[0]}? Otherwise {hint}"
        return tree.place.error(f"{name} is neither a function nor an unknown; {hint}")


def _is_whole(tree: Tree) -> bool:
    return isinstance(tree, Number) and tree.value.q == 1
