"""Rings of lazy series, and the series that they make."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextvars import ContextVar, copy_context
from dataclasses import replace
from functools import cache
from typing import Any

import sympy

from lazyseries.api.arithmetic import is_number
from lazyseries.api.series import Series
from lazyseries.api.sources import FromFunction, FromIterable
from lazyseries.api.space import Space, checked_integer, checked_method
from lazyseries.definitions import nodes
from lazyseries.definitions.problem import Frame
from lazyseries.domains.registry import declared_parameters, parse_domain
from lazyseries.domains.scalars import scalar
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import BadInput, IllFounded, LimitExceeded
from lazyseries.limits import MAX_VARIABLES
from lazyseries.streams.stream import exclusively
from lazyseries.syntax.reader import read_expression, split_names

# The members of infinite sums whose functions are running: such a function may read the sum's coefficients.
_making: ContextVar[tuple[object, ...]] = ContextVar("making", default=())


def ring(variables: Any, domain: Any = "QQ") -> tuple[Any, ...]:
    """A ring of lazy series, followed by its variables.

    >>> import lazyseries as ls
    >>> R, x, y = ls.ring("x y", "GF(101)")
    >>> (1 / (1 - x - y))[5, 5]
    50
    """
    names = split_names(variables)
    if not 0 < len(names) <= MAX_VARIABLES:
        raise (LimitExceeded if names else BadInput)(f"a ring has from 1 to {MAX_VARIABLES} variables")
    if both := set(names) & {str(symbol) for symbol in declared_parameters(domain)}:
        raise BadInput(f"{min(both)} is both a variable and a parameter of the domain")
    space = Space(Frame(names, (sympy.S.Zero,) * len(names)), parse_domain(domain))
    return Ring(space), *(Series(nodes.Variable(i), space) for i in range(len(names)))


class Ring:
    """The series in some variables over one domain; `ring` makes it.

    >>> import lazyseries as ls
    >>> ls.ring("x y")[0]
    Ring of lazy series in x, y over QQ
    """

    def __init__(self, space: Space) -> None:
        self._space = space

    def __repr__(self) -> str:
        return f"Ring of lazy series in {', '.join(self._space.frame.variables)} over {self._space.domain}"

    def __call__(self, value: Any) -> Series:
        """A number, a series, text or a SymPy expression as a series of this ring.

        >>> import lazyseries as ls
        >>> R, x = ls.ring("x")
        >>> R(2)[0], R("1/(1 - 3x)")[2]
        (mpq(2,1), mpq(9,1))
        """
        if isinstance(value, str):
            return Series(read_expression(value, variables=self._space.frame.variables)[0], self._space)
        if not (isinstance(value, Series) or is_number(value)):
            raise BadInput(f"expected a series or a number, not {type(value).__name__}")
        return Series(nodes.as_node(0), self._space).__add__(value)

    def _node(self, value: Any) -> nodes.Node:
        """A user's part of a definition. It may widen QQ, and nothing else."""
        series = self(value)
        if series._space.frame != self._space.frame or series._space.domain not in (
            self._space.domain,
            SYMBOLIC,
        ):
            raise BadInput(f"{Ring(series._space)!r} is not the {self!r}")
        return series._node

    def series(self, coefficients: Iterable[Any] | Callable[..., Any]) -> Series:
        """The series with these coefficients: a generator, any iterable (then zeros), or a function of n.

        In several variables, a function of the exponents or a dict from them.

        >>> import lazyseries as ls
        >>> R, x = ls.ring("x")
        >>> R.series(lambda n: n**2)[7], R.series([1, 2])[:3]
        (mpq(49,1), [mpq(1,1), mpq(2,1), mpq(0,1)])
        """
        if isinstance(coefficients, Series):
            return self(coefficients)
        if isinstance(coefficients, Mapping):
            return self._polynomial(coefficients.items())
        if inspect.isgeneratorfunction(coefficients):
            raise BadInput("call the generator function, as in R.series(numbers())")
        if callable(coefficients):
            return self._source(FromFunction(coefficients))
        if self._space.arity > 1:
            raise BadInput("in several variables the coefficients are a function of the exponents, or a dict")
        if isinstance(coefficients, str | bytes | set | frozenset) or not isinstance(coefficients, Iterable):
            raise BadInput(
                f"coefficients come in order or from a function, not as {type(coefficients).__name__}"
            )
        if isinstance(coefficients, list | tuple):
            return self._polynomial(enumerate(coefficients))
        return self._source(FromIterable(coefficients))

    def _source(self, read: Callable[[tuple[int, ...]], Any]) -> Series:
        return Series(nodes.Source(lambda exponents: self._coefficient(read(exponents))), self._space)

    def _coefficient(self, value: Any) -> Any:
        if type(value) is not int and not isinstance(self._space.number(value)[0], nodes.Constant):
            raise BadInput(f"the coefficient {value} depends on a variable of the ring")
        return scalar(value)

    def _polynomial(self, terms: Iterable[tuple[Any, Any]]) -> Series:
        variables = [nodes.Variable(i) for i in range(self._space.arity)]
        summands = []
        coefficients: dict[tuple[int, ...], Any] = {}
        for key, c in terms:
            exponents = tuple(
                checked_integer(k, "an exponent") for k in (key if isinstance(key, tuple) else (key,))
            )
            if len(exponents) != len(variables):
                raise BadInput(f"a key needs {len(variables)} exponents, and {key} has {len(exponents)}")
            value = self._coefficient(c)
            coefficients[exponents] = coefficients[exponents] + value if exponents in coefficients else value
            summand: nodes.Node = nodes.Constant(value)
            for variable, k in zip(variables, exponents):
                summand *= nodes.Power(variable, scalar(k)) if k > 1 else variable**k
            summands.append(summand)
        node = nodes.total(*summands)
        if isinstance(node, nodes.Sum) and min(map(min, coefficients)) >= 0:
            node = nodes.Polynomial(node.terms, coefficients)
        return Series(node, self._space)

    def unknown(self, name: str = "f") -> Placeholder:
        """A series to be used now and defined later.

        >>> import lazyseries as ls
        >>> R, x = ls.ring("x")
        >>> T = R.unknown("T")
        >>> T.define(x * ls.exp(T))
        >>> T.laplace()[5]
        mpq(625,1)
        """
        return Placeholder(nodes.Unknown(str(name)), self._space)

    def fixed_point(self, function: Callable[..., Any], *, initial: Any = None, method: str = "auto") -> Any:
        """The limit of iterating the function from zero; a tuple for a function of several series.

        `initial` sets first coefficients: a list, or one list for each series.

        >>> import lazyseries as ls
        >>> R, x = ls.ring("x")
        >>> R.fixed_point(lambda C: 1 + x * C**2)[10]
        mpq(16796,1)
        >>> s, c = R.fixed_point(lambda s, c: (c.integrate(), 1 - s.integrate()))
        >>> s[3]
        mpq(-1,6)
        """
        space = replace(self._space, method=checked_method(method))
        unknowns = [self.unknown(name) for name in _argument_names(function)]
        definitions = function(*unknowns)
        several = isinstance(definitions, tuple | list)
        definitions = definitions if several else [definitions]
        if len(definitions) != len(unknowns):
            raise BadInput(f"the function takes {len(unknowns)} series and returns {len(definitions)}")
        for unknown, definition, first in zip(unknowns, definitions, _initial_lists(initial, len(unknowns))):
            unknown.define(definition, initial=first)
        wide = any(unknown._space.domain is not space.domain for unknown in unknowns)
        results = [Series(u._node, replace(space, domain=SYMBOLIC) if wide else space) for u in unknowns]
        return tuple(results) if several else results[0]

    def sum(self, term: Callable[[int], Any], start: int = 0) -> Series:
        """The sum of term(k) for k >= start, where term(k) starts at degree k or later.

        >>> import lazyseries as ls
        >>> R, x = ls.ring("x")
        >>> R.sum(lambda k: x**k / (1 - x**k), start=1)[12]
        mpq(6,1)
        """
        return self._infinite(term, start, product=False)

    def product(self, factor: Callable[[int], Any], start: int = 1) -> Series:
        """The product of factor(k) for k >= start, where factor(k) - 1 starts at degree k or later.

        >>> import lazyseries as ls
        >>> R, x = ls.ring("x")
        >>> R.product(lambda k: 1 / (1 - x**k))[100]
        mpq(190569292,1)
        """
        return self._infinite(factor, start, product=True)

    def _infinite(self, member: Callable[[int], Any], start: int, product: bool) -> Series:
        if not callable(member) or isinstance(member, Series):
            raise BadInput("give the k-th member as a function of k")

        def make(k: int) -> nodes.Node:
            if (make, k) in _making.get():
                raise IllFounded(f"member {k} of an infinite sum or product needs itself")
            _making.set((*_making.get(), (make, k)))
            return self._node(member(k))

        term = cache(lambda k: exclusively(copy_context().run, make, k))
        return Series(nodes.Infinite(term, checked_integer(start, "start", 0), product), self._space)


class Placeholder(Series):
    """An unknown series; `Ring.unknown` makes it."""

    def _new(self, node: nodes.Node, space: Space) -> Any:
        return Series(node, space)

    def define(self, definition: Any, *, initial: Iterable[Any] | None = None) -> None:
        """Make this the limit of iterating the definition from zero, after the `initial` coefficients.

        >>> import lazyseries as ls
        >>> R, x = ls.ring("x")
        >>> T = R.unknown("T")
        >>> T.define(x + T**2)
        >>> T[5]
        mpq(14,1)
        """
        home, unknown = Ring(self._space), self._node
        series = home(definition)
        node = home._node(series)
        first = tuple(map(home._coefficient, () if initial is None else initial))
        if len(first) > 1 and self._space.arity > 1:
            raise BadInput("in several variables `initial` gives the constant term only")
        if not isinstance(unknown, nodes.Unknown) or unknown.definition is not None:
            raise BadInput("an unknown is defined once; make a new one")
        unknown.initial = first
        unknown.definition = node
        self._space = replace(self._space, domain=series._space.domain)


def _argument_names(function: Any) -> list[str]:
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    names = [
        p.name
        for p in parameters
        if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD) and p.default is p.empty
    ]
    if not names:
        raise BadInput("fixed_point takes a function with one named argument for each series")
    return names


def _initial_lists(initial: Any, count: int) -> Sequence[Any]:
    if initial is None:
        return [None] * count
    if not isinstance(initial, Sequence) or isinstance(initial, str):
        raise BadInput("initial is a list of first coefficients")
    if len(initial) == count and all(first is None or isinstance(first, list | tuple) for first in initial):
        return initial
    if count > 1:
        raise BadInput(f"initial needs {count} lists of first coefficients, one for each series")
    return [initial]
