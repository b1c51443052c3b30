"""Tokens to statements, by recursive descent. What has two readings is refused."""

import re
from collections.abc import Collection

from flint import fmpq

from lazyseries import limits
from lazyseries.errors import LazySeriesError
from lazyseries.syntax.spelling import CALLABLE
from lazyseries.syntax.tokens import CLOSERS, Token, tokenize
from lazyseries.syntax.tree import (
    Add,
    Call,
    Diff,
    Function,
    Integrate,
    Mul,
    Name,
    Number,
    Orders,
    Place,
    Pow,
    Statement,
    Tree,
    brief,
)

_SEPARATORS = (";", ",", "newline")
_FACTORS = frozenset(("name", "number", "leibniz", "√", *CLOSERS))
_MINUS_ONE = fmpq(-1)
_LIKE_ORDER = re.compile(r"\^ *(\{ *)?\( *[0-9]+ *\)")
_LIKE_ROOT = re.compile(r"\^[-−]?1/[2-9](?![0-9!.^])")


def parse(text: str, variables: Collection[str] = ()) -> list[Statement]:
    """The statements of a text. `variables` tells dy/dtime from a quotient.

    >>> [statement.text for statement in parse("y' = y  # growth\\n y(0) = 1")]
    ["y' = y", 'y(0) = 1']
    """
    return _Parser(text, _unwrapped(tokenize(text, variables))).statements()


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """The tokens without the brackets of a list of equations, {y' = y, y(0) = 1}."""
    inner = [token for token in tokens[:-1] if token.kind != "newline"]
    if not inner or inner[0].kind not in ("[", "{"):
        return tokens
    depth = 0
    for token in inner[:-1]:
        depth += (token.kind in CLOSERS) - (token.kind in ")]}")
        if depth == 0:
            return tokens
    # A line break in the list was dropped as a space, so only commas separate its equations.
    return [*inner[1:-1], tokens[-1]]


class _Parser:
    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text = text
        self.tokens = tokens
        self.index = 0
        self.next = tokens[0]
        self.depth = 0

    def take(self) -> Token:
        token = self.next
        self.index += 1
        self.next = self.tokens[self.index]
        return token

    def ahead(self, distance: int) -> Token:
        return self.tokens[min(self.index + distance, len(self.tokens) - 1)]

    @property
    def place(self) -> Place:
        return Place(self.text, self.next.start)

    @property
    def touching(self) -> bool:
        """Whether a factor follows with no space before it."""
        return self.next.kind in _FACTORS and self.ahead(-1).end == self.next.start

    def unexpected(self, wanted: str) -> LazySeriesError:
        token = self.next
        if token.kind == "," and self.ahead(-1).kind == self.ahead(1).kind == "number":
            return self.place.error(
                "a comma between digits is ambiguous; write 1.5 or 1500, or separate by ;"
            )
        ends = {"end": "the end of the text", "newline": "the end of the line"}
        found = ends.get(token.kind) or f"'{brief(self.text[token.start : token.end]) or token.kind}'"
        return self.place.error(f"expected {wanted}, found {found}")

    def statements(self) -> list[Statement]:
        found: list[Statement] = []
        while self.next.kind != "end":
            if self.next.kind in _SEPARATORS:
                self.take()
                continue
            signed = bool(found) and self.next.kind in "+-" and self.ahead(-1).kind == "newline"
            place = self.place
            found += self.statement()
            if signed and not found[-1].relation:
                raise place.error("this line may continue the last; join them in brackets, or add '= 0'")
            digits = self.ahead(-1).kind == self.ahead(1).kind == "number" and self.next.kind == ","
            if self.next.kind not in (*_SEPARATORS, "end") or digits and self.next.end == self.ahead(1).start:
                raise self.unexpected("an operator or the end of the statement")
        return found

    def statement(self) -> list[Statement]:
        """One statement, or those of a chain of data, y(0) = y'(0) = 1."""
        place, relation = self.place, ""
        sides = [self.sum()]
        while self.next.kind in ("=", "!="):
            if relation and not (relation == self.next.kind == "=" and all(type(s) is Call for s in sides)):
                raise self.place.error("a second relation in one statement; put ; between statements")
            relation = self.take().kind
            sides.append(self.sum())
        right = sides.pop() if relation else Number(place, (), fmpq(0))
        text = " ".join(self.text[place.offset : self.ahead(-1).end].split())
        return [Statement(left, relation, right, text) for left in sides]

    def sum(self) -> Tree:
        place = self.place
        terms = [self.product()]
        while self.next.kind in ("+", "-"):
            terms.append(self.product())
        return terms[0] if len(terms) == 1 else Add(place, tuple(terms))

    def signs(self) -> list[Tree]:
        """The factor -1, if the signs that come next amount to it."""
        negative = False
        while self.next.kind in ("+", "-"):
            negative ^= self.take().kind == "-"
        return [Number(self.place, (), _MINUS_ONE)] if negative else []

    def product(self) -> Tree:
        place, operator = self.place, "*"
        above: list[Tree] = []
        below: list[Tree] = []
        while True:
            above += self.signs()
            if operator == "/" and self.next.kind == "leibniz":
                raise self.place.error("a derivative after / is ambiguous; put it in brackets")
            (below if operator == "/" else above).append(self.power())
            if self.next.kind in ("*", "/"):
                operator = self.take().kind
            elif self.next.kind == "number":
                raise self.place.error(
                    "an operator is missing before this number; write * or ^, or join the digits"
                )
            elif self.next.kind not in _FACTORS:
                break
            elif operator == "/":
                raise self.place.error("a product without * after / is ambiguous; write a/(b*c) or a/b*c")
        return above[0] if len(above) + len(below) == 1 else Mul(place, (*above, *below), len(below))

    def power(self) -> Tree:
        if self.depth > limits.MAX_NESTING:
            raise self.place.limit(f"the expression is nested deeper than the limit of {limits.MAX_NESTING}")
        self.depth += 1
        tree = self.postfix(self.atom())
        if self.next.kind == "^":
            tree = self.raised(tree)
        self.depth -= 1
        return tree

    def raised(self, base: Tree) -> Tree:
        place, caret = self.place, self.take()
        bare = self.next.kind not in CLOSERS
        like_order = _LIKE_ORDER.match(self.text, caret.start) is not None
        if self.next.kind == "leibniz":
            raise self.place.error("a derivative after ^ is ambiguous; put it in brackets")
        if isinstance(base, Add) and _LIKE_ROOT.match(self.text, caret.start):
            raise self.place.error("a fraction as an exponent needs brackets: (...)^(1/2), or else (...)/2")
        sign = self.signs()
        exponent = self.power()
        named = base.name if isinstance(base, Name) else None
        if bare and self.touching and (named in ("e", "E") or isinstance(base, Number)):
            raise self.place.error("it is unclear where the exponent ends; write e^(2*x) or e^2*x")
        if named and self.touching and self.next.kind == "(" and self.ahead(2).kind in (")", ","):
            raise self.place.error("this is ambiguous; write y(x)^2, y^2*x or, for a derivative, y''(x)")
        return Pow(place, (base, Mul(place, (*sign, exponent)) if sign else exponent), like_order)

    def postfix(self, tree: Tree) -> Tree:
        if self.next.kind == "primes":
            if isinstance(tree, Number) or self.ahead(-1).start == self.ahead(-1).end:
                raise self.place.error("a prime follows a name or a bracket; write (y^2)' or y'^2")
            tree = Diff(tree.place, (tree,), self.primes())
            if self.next.kind in CLOSERS:
                raise self.place.error("only an unknown takes arguments; write * for a product")
        if self.next.kind == "!":
            tree = Function(self.place, (tree,), "factorial")
            self.take()
            if self.next.kind == "!":
                raise self.place.error("!! is ambiguous; write (n!)! or the product itself")
        return tree

    def primes(self) -> Orders:
        count = 0
        while self.next.kind == "primes":
            count += self.take().value
        return ((None, count),) if count else ()

    def atom(self) -> Tree:
        place, kind = self.place, self.next.kind
        if kind == "number":
            return Number(place, (), self.take().value)
        if kind == "name":
            return self.named()
        if kind in CLOSERS:
            self.take()
            tree = self.sum()
            self.close(kind)
            return tree
        if kind == "leibniz":
            return self.leibniz()
        if kind == "√":
            return self.root()
        raise self.unexpected("a number, a name or a bracket")

    def close(self, opener: str) -> None:
        if self.next.kind != CLOSERS[opener]:
            raise self.unexpected(f"an operator or '{CLOSERS[opener]}'")
        self.take()

    def arguments(self) -> tuple[Tree, ...]:
        opener = self.take().kind
        found = [self.sum()]
        while self.next.kind == ",":
            self.take()
            found.append(self.sum())
        self.close(opener)
        return tuple(found)

    def named(self) -> Tree:
        place, name = self.place, self.take().value
        function = CALLABLE.get(name.lower())
        if name == "Derivative" and self.next.kind == "[" and self.ahead(1).kind == "number":
            return self.operator_form(place)
        if name == "sqrt":
            self.refuse_index()
        if function == "diff" or name == "D" and self.next.kind == "[" and self.differentiates():
            return self.diff(place)
        if function:
            exponent = self.function_power(name)
            tree = self.function(function, place, self.arguments())
            return Pow(place, (tree, exponent)) if exponent else tree
        if name.endswith(("frac", "binom")) and self.next.kind == "{":
            raise place.error("LaTeX commands are not read; write a fraction as (a)/(b)")
        orders = self.primes()
        if self.next.kind in ("(", "["):
            return Call(place, self.arguments(), name, orders)
        return Diff(place, (Name(place, (), name),), orders) if orders else Name(place, (), name)

    def operator_form(self, place: Place) -> Tree:
        """Mathematica's Derivative[2][y][x], with an order for each argument."""
        orders = self.arguments()
        counts = [part.value for part in orders if isinstance(part, Number) and part.value.q == 1]
        if [self.ahead(distance).kind for distance in range(4)] == ["[", "name", "]", "["]:
            name = self.ahead(1).value
            self.arguments()
            parts = self.arguments()
            if len(parts) == len(counts) == len(orders):
                return Call(place, parts, name, tuple((i, int(count.p)) for i, count in enumerate(counts)))
        raise place.error("write Derivative[2][y][x], with a whole order for each argument, or y''")

    def refuse_index(self) -> None:
        """LaTeX's cube root, sqrt[3]{f}, would be read as a product."""
        if self.next.kind == "[" and self.ahead(2).kind == "]" and self.ahead(3).kind in ("(", "{"):
            raise self.place.error("this may be a higher root; write f^(1/3), or sqrt(3)*f for a product")

    def function_power(self, name: str) -> Tree | None:
        """The 2 of sin^2(x), if it is there. The arguments come next."""
        exponent = None
        if self.next.kind == "^":
            place = self.place
            self.take()
            exponent = self.atom() if self.next.kind in ("number", *CLOSERS) else None
            if not isinstance(exponent, Number) or exponent.value.q != 1 or exponent.value < 1:
                cause = f"this power of {name} is ambiguous; write {name}(x)^n, or an inverse as asin(x)"
                raise place.error(cause)
        if self.next.kind not in CLOSERS:
            raise self.place.error(f"{name} is a function, and its argument needs brackets: {name}(x)")
        return exponent

    def function(self, name: str, place: Place, parts: tuple[Tree, ...]) -> Tree:
        if name == "integrate":
            if len(parts) > 2 or not all(isinstance(part, Name) for part in parts[1:]):
                raise place.error("write integrate(f, x); the integral starts at the expansion point")
            return Integrate(
                place, parts[:1], parts[-1].name if parts[1:] and isinstance(parts[-1], Name) else None
            )
        if len(parts) > 1:
            hint = "for another base write log(x)/log(b)" if name == "log" else "decimals have a point"
            raise parts[1].place.error(f"{name} takes one argument; {hint}")
        return Function(place, parts, name)

    def differentiates(self) -> bool:
        """Whether the bracket that comes next has a comma of its own, as D[f, x] does."""
        depth, distance = 1, 0
        while depth and (distance := distance + 1):
            kind = self.ahead(distance).kind
            if kind == "," and depth == 1:
                return True
            depth += (kind in CLOSERS) - (kind in ")]}")
        return False

    def diff(self, place: Place) -> Tree:
        if self.next.kind not in CLOSERS:
            raise self.unexpected("arguments in brackets, as in diff(f, x)")
        opener = self.take().kind
        operand = self.sum()
        orders: list[tuple[str | None, int]] = []
        while self.next.kind == ",":
            self.take()
            orders.append(self.differential())
        self.close(opener)
        return self.evaluated(Diff(place, (operand,), tuple(orders) or ((None, 1),)))

    def differential(self) -> tuple[str, int]:
        """x, or x, 2, or (x, 2)."""
        opener = self.take().kind if self.next.kind in CLOSERS else None
        if self.next.kind != "name":
            raise self.unexpected("a variable, as in diff(f, x) or diff(f, x, 2)")
        name, count = self.take().value, 1
        if self.next.kind == "," and self.ahead(1).kind == "number":
            self.take()
            if self.next.value.q != 1:
                raise self.place.error("the order of a derivative is a whole number")
            count = int(self.take().value.p)
        if opener:
            self.close(opener)
        return name, count

    def evaluated(self, tree: Diff) -> Tree:
        """dy/dx(0) is a value, and dy/dx(1 + x) may be a value or a product."""
        if self.next.kind != "(":
            return tree
        place, operand = self.place, tree.parts[0]
        if not isinstance(operand, Name) and self.ahead(2).kind not in (")", ","):
            return tree
        parts = self.arguments()
        if not isinstance(operand, Name) or any(isinstance(part, Add) for part in parts):
            raise place.error("this is a product or an argument; write * or, for an argument, y'(...)")
        return Call(tree.place, parts, operand.name, tree.orders)

    def leibniz(self) -> Tree:
        place, (name, orders) = self.place, self.take().value
        if name:
            if self.next.kind == "^":
                raise self.place.error("a power of a derivative needs brackets: (dy/dx)^2")
            return self.evaluated(Diff(place, (Name(place, (), name),), orders))
        operand = self.power()
        if self.next.kind in _FACTORS or self.next.kind in ("*", "/"):
            raise self.place.error("it is unclear how far d/dx reaches; write diff(f, x)")
        return Diff(place, (operand,), orders)

    def root(self) -> Tree:
        place = self.place
        self.take()
        self.refuse_index()
        if self.next.kind in CLOSERS:
            return Function(place, (self.atom(),), "sqrt")
        operand = self.power()
        if self.touching or isinstance(operand, Pow):
            raise place.error("it is unclear how far the root reaches; write √(...)")
        return Function(place, (operand,), "sqrt")
