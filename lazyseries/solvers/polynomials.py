"""Between definitions and differential polynomials: nodes in; nodes, SymPy and text out."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from functools import reduce
from math import comb, prod
from typing import Any, NamedTuple

import sympy
from flint import fmpq, fmpq_poly

from lazyseries import budget, limits
from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Frame, Problem
from lazyseries.diffalg import DifferentialRing, Jet, Polynomial, Ranking, Symbol
from lazyseries.domains.base import Scalar
from lazyseries.domains.scalars import as_integer, as_rational, scalar, symbolic
from lazyseries.errors import LimitExceeded, NotASeries, Unsupported


class Cleared(NamedTuple):
    """A quotient in lowest terms. It has a meaning only where no divisor is zero."""

    numerator: Polynomial
    denominator: Polynomial
    divisors: tuple[Polynomial, ...] = ()


class Translator:
    """A differential ring that holds the given expressions, and the ways into and out of it.

    `unknowns` names the nodes that become unknowns; they may be of any kind. A variable of the ring is
    the variable itself, not its distance from the expansion point. Algebraic numbers are exact: they are
    written in one primitive element. Other constants become parameters, and `unproved` lists those that
    are not known to be independent, such as sin(1) beside cos(1), or exp(a). Where it is not empty, a
    polynomial that is not zero in the ring may yet be zero.

    >>> y = nodes.Unknown("y")
    >>> residual = nodes.Derivative(y) - nodes.Constant(sympy.sqrt(2)) / y
    >>> translator = Translator(Frame(("x",), (0,)), {"y": y}, [residual])
    >>> p, _, divisors = translator.cleared(residual)
    >>> translator.to_text(p), divisors
    ("y'*y - sqrt(2)", (y,))
    >>> translator.to_sympy(p * p.substitute({p.leader: 0}))
    -sqrt(2)*y(x)*Derivative(y(x), x) + 2
    """

    def __init__(
        self,
        frame: Frame,
        unknowns: Mapping[str, Node],
        expressions: Iterable[Node],
        ranking: Ranking | None = None,
    ) -> None:
        self.frame = frame
        self.unknowns = dict(unknowns)
        # The SymPy value of each constant of the ring, and the polynomial for each generator.
        self._constants: dict[str, Any] = {}
        self._generators: dict[Any, Polynomial] = {}
        self._powers = [sympy.S.One]
        self._folded: dict[Node, Any] = {}
        self._nodes: dict[tuple[Symbol, int], Node] = {}
        for node in _postorder(expressions, set(unknowns.values())):
            self._fold(node)
        numbers = [*map(symbolic, frame.point), *self._folded.values()]
        self._build_ring(
            {g for c in numbers for g in _generators(c)}, ranking or Ranking.orderly([*unknowns])
        )
        self._cleared = {node: self._whole(self.ring.jet(name)) for name, node in unknowns.items()}

    @classmethod
    def of(cls, problem: Problem, ranking: Ranking | None = None) -> Translator:
        """The translator for a problem's equations and inequations."""
        residuals = [equation.residual for equation in (*problem.equations, *problem.inequations)]
        return cls(problem.frame, {unknown.name: unknown for unknown in problem.unknowns}, residuals, ranking)

    def _fold(self, node: Node) -> None:
        """Note the SymPy value of a node, if it is built from constants alone."""
        values = [self._folded.get(operand) for operand in node.operands]
        if isinstance(node, nodes.Constant):
            self._folded[node] = symbolic(node.value)
        elif any(value is None for value in values):
            return
        elif isinstance(node, nodes.Sum):
            self._folded[node] = sympy.Add(*values)
        elif isinstance(node, nodes.Product):
            self._folded[node] = sympy.Mul(*values)
        elif isinstance(node, nodes.Quotient):
            self._folded[node] = sympy.Mul(values[0], sympy.Pow(values[1], -1))
        elif isinstance(node, nodes.Power):
            exponent = symbolic(node.exponent)
            if exponent.is_Rational and abs(exponent) > limits.MAX_EXPONENT:
                raise LimitExceeded(f"an exponent is above the limit of {limits.MAX_EXPONENT}")
            self._folded[node] = sympy.Pow(values[0], exponent)
        elif isinstance(node, nodes.Apply):
            function = sympy.LambertW if node.function == "lambertw" else getattr(sympy, node.function)
            self._folded[node] = function(*values)

    def _build_ring(self, generators: set[Any], ranking: Ranking) -> None:
        ordered = sorted(generators, key=sympy.default_sort_key)
        algebraic = [g for g in ordered if g.is_number and g.is_algebraic]
        parameters = {g: self._named(g) for g in ordered if g not in algebraic}
        opaque = tuple(g for g in parameters if not g.is_Symbol)
        alone = len(opaque) == 1 and opaque[0].is_number and opaque[0].is_transcendental
        self.unproved: tuple[Any, ...] = () if alone else opaque
        extension, expansions = None, []
        if algebraic:
            minimal, weights, expansions = sympy.primitive_element(algebraic, ex=True, polys=True)
            name = self._named(sympy.Add(*(w * g for w, g in zip(weights, algebraic))))
            extension = name, fmpq_poly([as_rational(c) for c in reversed(minimal.all_coeffs())])
        self.ring = ring = DifferentialRing(self.frame.variables, ranking, [*parameters.values()], extension)
        self._generators = {g: ring.symbol(name) for g, name in parameters.items()}
        for g, expansion in zip(algebraic, expansions):
            terms = (ring.symbol(name) ** k * scalar(c) for k, c in enumerate(reversed(expansion)))
            self._generators[g] = sum(terms, ring.zero)

    def _named(self, constant: Any) -> str:
        """A fresh name in the ring for a constant."""
        name = str(constant) if constant.is_Atom or constant.is_Function else f"({constant})"
        while name in self._constants or name in self.frame.variables:
            name += "_"
        self._constants[name] = constant
        return name

    def cleared(self, node: Node) -> Cleared:
        """A node as a quotient of polynomials; `Unsupported` if it is not one.

        Its constants must be among those of the expressions that the translator was made for.
        """
        for step in _postorder([node], self._cleared):
            self._fold(step)
            if step in self._folded:
                self._cleared[step] = self._number(self._folded[step])
            else:
                self._cleared[step] = self._operation(step, [self._cleared[a] for a in step.operands])
        return self._cleared[node]

    def _whole(self, p: Polynomial) -> Cleared:
        return Cleared(p, self.ring.one)

    def _number(self, c: Any) -> Cleared:
        if c.is_Rational:
            return self._whole(self.ring.constant(scalar(c)))
        if c.is_Add or c.is_Mul:
            return _combined(_add if c.is_Add else _multiply, map(self._number, c.args))
        base, exponent = _integer_power(c)
        return self._whole(self._generators[c]) if exponent == 1 else _power(self._number(base), exponent)

    def _operation(self, node: Node, operands: list[Cleared]) -> Cleared:
        if isinstance(node, nodes.Variable):
            variable = self._whole(self.ring.symbol(self.frame.variables[node.index]))
            return _add(variable, self._number(-symbolic(self.frame.point[node.index])))
        if isinstance(node, nodes.Sum | nodes.Product):
            return _combined(_add if isinstance(node, nodes.Sum) else _multiply, operands)
        if isinstance(node, nodes.Quotient):
            return _multiply(operands[0], _power(operands[1], -1))
        if isinstance(node, nodes.Power) and (exponent := as_integer(node.exponent)) is not None:
            return _power(operands[0], exponent)
        if isinstance(node, nodes.Derivative):
            p, q, divisors = operands[0]
            return _lowest(p.diff(node.variable) * q - p * q.diff(node.variable), q * q, divisors)
        raise Unsupported(
            f"the equations must be rational in the unknowns, their derivatives and the variables, but hold "
            f"{_described(node)}; give it a name, and an equation of its own"
        )

    def value(self, name: str) -> Scalar:
        """A constant of the ring, or a variable at the expansion point."""
        if name in self._constants:
            return scalar(self._constants[name])
        return scalar(self.frame.point[self.frame.variables.index(name)])

    def _by_number(self, p: Polynomial) -> dict[Any, Polynomial]:
        """The polynomial as a sum of multiples of the user's algebraic numbers, not of the primitive one."""
        if self.ring.algebraic is None:
            return {sympy.S.One: p}
        name = self.ring.algebraic[0]
        parts: dict[Any, Polynomial] = {}
        for k, coefficient in enumerate(p.coefficients(name)):
            if k == len(self._powers):
                self._powers.append(sympy.expand(self._powers[-1] * self._constants[name]))
            for number, weight in self._powers[k].as_coefficients_dict().items():
                parts[number] = coefficient * scalar(weight) + parts.get(number, 0)
        return {number: part for number, part in parts.items() if part}

    def scaled(self, p: Polynomial) -> Polynomial:
        """The rational multiple of a non-zero p that is written with coprime integers."""
        written = (c for part in self._by_number(p).values() for c in part.raw.coeffs())
        content: fmpq = abs(reduce(fmpq.gcd, written))
        return Polynomial(self.ring, p.raw / content)

    def to_sympy(self, p: Polynomial) -> Any:
        """The polynomial, with the unknowns as functions of the variables."""
        images = {symbol: self._symbolic(symbol) for symbol in p.degrees}
        terms = [
            sympy.Mul(symbolic(c), number, *(images[s] ** k for s, k in monomial))
            for number, part in self._by_number(p).items()
            for c, monomial in part.terms()
        ]
        return sympy.Add(*terms)

    def _symbolic(self, symbol: Symbol) -> Any:
        if isinstance(symbol, str):
            return self._constants.get(symbol, sympy.Symbol(symbol))
        variables = [sympy.Symbol(name) for name in self.frame.variables]
        function = sympy.Function(symbol.unknown)(*variables)
        return function.diff(*zip(variables, symbol.orders)) if symbol.order else function

    def to_text(self, p: Polynomial) -> str:
        """The polynomial as `solve` reads it."""
        texts = []
        for number, part in self._by_number(p).items():
            text = part.text(self._spelled)
            if number != 1:
                factor = self._constant_text(number)
                text = f"({text})*{factor}" if len(part) > 1 else f"{text}*{factor}"
                text = re.sub(r"^(-?)1\*", r"\1", text)
            texts.append(text)
        return " + ".join(texts).replace("+ -", "- ") or "0"

    def _spelled(self, symbol: Symbol) -> str:
        if isinstance(symbol, Jet):
            return self.frame.jet_name(*symbol)
        return self._constant_text(self._symbolic(symbol))

    def _constant_text(self, constant: Any) -> str:
        # An unknown may be called E or I.
        longhand = {sympy.E: "exp(1)", sympy.I: "sqrt(-1)"}
        hidden = {c: sympy.Symbol(text) for c, text in longhand.items() if str(c) in self.unknowns}
        text = str(constant.xreplace(hidden))
        return f"({text})" if constant.is_Add or constant.is_Mul or "**" in text else text

    def to_node(self, p: Polynomial) -> Node:
        """The polynomial on the unknowns' nodes, by Horner's rule. Calls share derivatives and powers."""
        terms = []
        while symbols := p.jets or [name for name in self.frame.variables if name in p.degrees]:
            degree = p.degrees[symbols[0]]
            head, p = p.head(symbols[0])
            terms.append(self.to_node(head) * self._node(symbols[0], degree))
        return nodes.total(*terms, nodes.as_node(self.to_sympy(p)))

    def _node(self, symbol: Symbol, exponent: int) -> Node:
        if (symbol, exponent) not in self._nodes:
            if exponent > 1:
                node = self._node(symbol, 1) ** exponent
            elif isinstance(symbol, Jet):
                node = nodes.derivative(self.unknowns[symbol.unknown], symbol.orders)
            else:
                node = nodes.Variable(self.frame.variables.index(symbol)) + self.value(symbol)
            self._nodes[symbol, exponent] = node
        return self._nodes[symbol, exponent]


def _postorder(roots: Iterable[Node], known: Container[Node]) -> Iterator[Node]:
    """Each node that is not known, once, after its operands."""
    seen: set[Node] = set()
    stack = [(root, False) for root in roots]
    while stack:
        budget.check()
        node, ready = stack.pop()
        if ready:
            yield node
        elif node not in seen and node not in known:
            seen.add(node)
            stack += [(node, True), *((operand, False) for operand in node.operands)]


def _described(node: Node) -> str:
    if isinstance(node, nodes.Apply):
        return f"{node.function}(...)"
    if isinstance(node, nodes.Power):
        return f"a power with exponent {node.exponent}"
    kinds: dict[type, str] = {nodes.Integral: "an integral", nodes.Compose: "a composition"}
    return kinds.get(type(node), "a series that is given in another way")


def _integer_power(c: Any) -> tuple[Any, int]:
    """A constant as a base to a whole power: exp(-2) is E to the -2."""
    base, exponent = c.as_base_exp()
    return (base, int(exponent)) if exponent.is_Integer else (c, 1)


def _generators(c: Any) -> Iterator[Any]:
    """What a constant is a rational function of."""
    stack = [c]
    while stack:
        c = stack.pop()
        if c.is_Add or c.is_Mul:
            stack += c.args
        elif c.is_Float:
            raise Unsupported(f"differential algebra needs exact numbers; write {c} as a fraction")
        elif c is sympy.nan or c.is_infinite:
            raise NotASeries("a constant in the equations is infinite or undefined")
        elif not c.is_Rational:
            base, exponent = _integer_power(c)
            if exponent == 1:
                yield c
            else:
                stack.append(base)


def _lowest(p: Polynomial, q: Polynomial, divisors: Iterable[Polynomial]) -> Cleared:
    common = p.gcd(q) * q.raw.leading_coefficient()
    return Cleared(p / common, q / common, tuple(dict.fromkeys(divisors)))


def _add(a: Cleared, b: Cleared) -> Cleared:
    numerator = a.numerator * b.denominator + b.numerator * a.denominator
    return _lowest(numerator, a.denominator * b.denominator, a.divisors + b.divisors)


def _multiply(a: Cleared, b: Cleared) -> Cleared:
    return _lowest(a.numerator * b.numerator, a.denominator * b.denominator, a.divisors + b.divisors)


def _combined(operation: Callable[[Cleared, Cleared], Cleared], operands: Iterable[Cleared]) -> Cleared:
    result, *others = operands
    for other in others:
        budget.check()
        result = operation(result, other)
    return result


def _power(a: Cleared, exponent: int) -> Cleared:
    p, q, divisors = a
    if exponent < 0:
        if not p:
            raise NotASeries("division by zero")
        p, q, divisors = q, p, (*divisors, p)
    return _lowest(_expanded(p, abs(exponent)), _expanded(q, abs(exponent)), divisors)


def _expanded(p: Polynomial, n: int) -> Polynomial:
    """p**n, after a bound on its size: FLINT aborts the process when it runs out of memory."""
    if n > 1 and p:
        terms = min(comb(n + len(p) - 1, len(p) - 1), prod(n * d + 1 for d in p.degrees.values()))
        bits = max(c.height_bits() for c in p.raw.coeffs()) + len(p).bit_length() - 2
        if terms * (n * bits + 512) > limits.MAX_BYTES:
            raise LimitExceeded(f"a power with exponent {n} is too large to expand")
    return p**n
