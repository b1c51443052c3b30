"""The lazy series that users hold."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from lazyseries.api import printing
from lazyseries.api.arithmetic import Arithmetic, is_number
from lazyseries.api.pade import pade
from lazyseries.api.space import Space, checked_integer, checked_method
from lazyseries.definitions import nodes
from lazyseries.definitions.graph import afresh
from lazyseries.domains.components import Exponents
from lazyseries.domains.gradings import moved
from lazyseries.engines.auto.reader import Reader
from lazyseries.engines.relaxed import pole_order
from lazyseries.errors import BadInput, LimitExceeded, OutsideDomain
from lazyseries.limits import MAX_DERIVATIVE_ORDER
from lazyseries.streams.forms import Form
from lazyseries.streams.stream import extend

T = TypeVar("T")


class Series(Arithmetic):
    """A power series, or a Laurent series in one variable. A coefficient is computed when read, and kept.

    >>> import lazyseries as ls
    >>> f = ls.expand("1/(1 - x - x^2)")
    >>> f[10], f.known > 10
    (mpq(89,1), True)
    >>> print(f * f)
    1 + 2*x + 5*x^2 + 10*x^3 + 20*x^4 + 38*x^5 + 71*x^6 + 130*x^7 + O(x^8)
    """

    _reader: Reader | None = None

    def _ask(self, action: Callable[[Reader], T]) -> T:
        def run(space: Space) -> T:
            reader = Reader.of(self._node, space.scope)
            result = action(reader)
            self._space, self._reader = space, reader
            return result

        return self._space.attempt(run)

    def _read(self, action: Callable[[Form], T]) -> T:
        return self._ask(lambda reader: action(reader.form))

    def _reach(self, degree: int) -> None:
        """Compute the form up to that degree, in one request."""
        self._ask(lambda reader: reader.entry(degree))

    def _checked(self) -> Series:
        """The series, after the errors that its first coefficients show."""
        self._read(lambda form: None)
        return self

    def _embedded(self) -> nodes.Node:
        """The definition for use in any domain, with the coefficients that it has here."""
        return nodes.Embedded(self._node, self._space.domain, self._space.method)

    def __getitem__(self, key: Any) -> Any:
        """f[n], f[a:b:step] or f[i, j]."""
        reader = self._reader
        if type(key) is int and reader is not None:
            # Reading one coefficient after another is the hot path.
            stream, low, free, export = reader.view
            index = key - low
            if 0 <= index <= len(stream.memo) and index < free:
                try:
                    extend(stream, index + 1)
                    return export(stream.memo[index])
                except OutsideDomain:
                    pass
        if isinstance(key, slice):
            return self._slice(key)
        exponents = tuple(
            checked_integer(k, "an exponent") for k in (key if isinstance(key, tuple) else (key,))
        )
        if len(exponents) != self._space.arity:
            raise BadInput(
                f"a coefficient takes one exponent for each of {self._variables()}; see homogeneous(d)"
            )
        return self._ask(lambda reader: _coefficient(reader, exponents))

    def _variables(self) -> str:
        return ", ".join(self._space.frame.variables)

    def _in_one_variable(self, what: str) -> None:
        if self._space.arity > 1:
            raise BadInput(f"{what} needs a series in one variable, and this is in {self._variables()}")

    def _without_pole(self) -> int:
        order = self._read(pole_order)
        if order:
            raise BadInput(f"the series has a pole of order {order}; give a start, as in f[{-order}:5]")
        return 0

    def _slice(self, key: slice) -> list[Any]:
        self._in_one_variable("a slice")
        step = 1 if key.step is None else checked_integer(key.step, "a step")
        if step == 0:
            raise BadInput("the step of a slice cannot be zero")
        if (key.stop if step > 0 else key.start) is None:
            raise BadInput("a series has no last coefficient: give the slice an end, or iterate")
        start = self._without_pole() if key.start is None else checked_integer(key.start, "a start")
        stop = self._without_pole() - 1 if key.stop is None else checked_integer(key.stop, "an end")
        return self._ask(lambda reader: reader.coefficients(range(start, stop, step)))

    def __iter__(self) -> Iterator[Any]:
        """The coefficients from degree 0 on, without end."""
        self._in_one_variable("iteration")
        return _Coefficients(self, self._without_pole())

    def __contains__(self, value: object) -> bool:
        raise BadInput("a search through all the coefficients may never end; search a slice")

    @property
    def known(self) -> int:
        """Every coefficient of total degree below this is stored.

        >>> import lazyseries as ls
        >>> f = ls.expand("exp(x)", method="relaxed")
        >>> f[9], f.known
        (mpq(1,362880), 10)
        """
        scope = self._space.scope
        return max(Reader.of(self._node, scope).known, 0) if scope in self._node.memo else 0

    def homogeneous(self, degree: int) -> dict[Exponents, Any]:
        """The non-zero coefficients of that total degree, by their exponents.

        >>> import lazyseries as ls
        >>> ls.expand("cos(x + y)", variables="x y").homogeneous(2)
        {(2, 0): mpq(-1,2), (1, 1): mpq(-1,1), (0, 2): mpq(-1,2)}
        """
        n = checked_integer(degree, "a degree")

        def read(reader: Reader) -> dict[Exponents, Any]:
            terms, domain = reader.form.grading.terms(n, reader.entry(n)), reader.scope.domain
            return {
                e: domain.export(terms[e])
                for e in sorted(terms, reverse=True)
                if not domain.is_zero(terms[e])
            }

        return self._ask(read)

    def valuation(self) -> int | float:
        """The least total degree of a non-zero term; `math.inf` for a series that is proved zero.

        >>> import lazyseries as ls
        >>> ls.expand("sin(x) - x").valuation()
        3
        """
        degree = self._space.attempt(lambda space: space.scope.valuation(self._node))
        return math.inf if degree is None else degree

    def _variable(self, variable: Any) -> int:
        if isinstance(variable, Series):
            if not isinstance(variable._node, nodes.Variable):
                raise BadInput(f"name one of the variables ({self._variables()})")
            variable = variable._space.frame.variables[variable._node.index]
        return self._space.variable_index(variable)

    def diff(self, var: Any = None, n: int = 1) -> Series:
        """The n-th derivative. `var` is a name, a symbol or a ring's generator.

        >>> import lazyseries as ls
        >>> ls.expand("sin(x)").diff(n=2)[:4]
        [mpq(0,1), mpq(-1,1), mpq(0,1), mpq(1,6)]
        """
        order = checked_integer(n, "the order of a derivative", 0)
        if order > MAX_DERIVATIVE_ORDER:
            raise LimitExceeded(f"the order of a derivative is limited to {MAX_DERIVATIVE_ORDER}")
        orders = moved((0,) * self._space.arity, self._variable(var), order)
        return self._derived(lambda f: nodes.derivative(f, orders))

    def integrate(self, var: Any = None) -> Series:
        """The antiderivative that starts at the expansion point.

        >>> import lazyseries as ls
        >>> ls.expand("1/(1 - x)").integrate()[:4]
        [mpq(0,1), mpq(1,1), mpq(1,2), mpq(1,3)]
        """
        index = self._variable(var)
        return self._derived(lambda f: nodes.Integral(f, index))

    def __call__(self, *arguments: Any) -> Any:
        """The composition; with numbers alone, the value at the expansion point or of a polynomial.

        >>> import lazyseries as ls
        >>> R, x = ls.ring("x")
        >>> ls.exp(x)(x**2)[:5]
        [mpq(1,1), mpq(0,1), mpq(1,1), mpq(0,1), mpq(1,2)]
        """
        if len(arguments) != self._space.arity:
            raise BadInput(f"the series takes one argument for each of {self._variables()}")
        if not all(isinstance(g, Series) or is_number(g) for g in arguments):
            raise BadInput("a series is composed with series or numbers")
        spaces = [g._space for g in arguments if isinstance(g, Series)]
        space = spaces[0] if spaces else self._space
        for other in spaces:
            space = space.join(other)
        space = space.join(replace(self._space, frame=space.frame))
        origin = Series(nodes.as_node(0), space)
        inners = [origin + g - at for g, at in zip(arguments, self._space.frame.point)]
        for inner in inners:
            space = space.join(inner._space)
        outer = self._in(replace(space, frame=self._space.frame))
        result = Series(nodes.Compose(outer, tuple(inner._in(space) for inner in inners)), space)
        symbols = {str(s) for g in arguments if is_number(g) for s in getattr(g, "free_symbols", ())}
        return result if spaces or symbols & set(space.frame.variables) else result[(0,) * space.arity]

    def revert(self) -> Series:
        """The compositional inverse.

        >>> import lazyseries as ls
        >>> ls.expand("x - x^2").revert()[:6]
        [mpq(0,1), mpq(1,1), mpq(1,1), mpq(2,1), mpq(5,1), mpq(14,1)]
        """
        self._in_one_variable("reversion")
        if any(self._space.frame.point):
            raise BadInput("reversion needs a series that is expanded at 0")
        return self._derived(nodes.Reversion)

    def hadamard(self, other: Any) -> Series:
        """The coefficientwise product.

        >>> import lazyseries as ls
        >>> ls.expand("1/(1 - 2*x)").hadamard(ls.expand("1/(1 - x)^2"))[:4]
        [mpq(1,1), mpq(4,1), mpq(12,1), mpq(32,1)]
        """
        if not (isinstance(other, Series) or is_number(other)):
            raise BadInput(f"hadamard takes a series, not {type(other).__name__}")
        return self._with(other, nodes.Hadamard)

    def laplace(self) -> Series:
        """Coefficient n times n!: from an exponential generating function to the ordinary one.

        >>> import lazyseries as ls
        >>> ls.expand("exp(exp(x) - 1)").laplace()[5]
        mpq(52,1)
        """
        return self._derived(nodes.Laplace)

    def borel(self) -> Series:
        """Coefficient n divided by n!.

        >>> import lazyseries as ls
        >>> ls.expand("1/(1 - x)").borel()[4]
        mpq(1,24)
        """
        return self._derived(lambda f: nodes.Laplace(f, inverse=True))

    def map(self, function: Callable[[Any, Any], Any]) -> Series:
        """Coefficient c of x^n becomes function(n, c). In several variables n is a tuple.

        >>> import lazyseries as ls
        >>> ls.expand("1/(1 - x)").map(lambda n, c: c * n**2)[:4]
        [mpq(0,1), mpq(1,1), mpq(4,1), mpq(9,1)]
        """
        if not callable(function) or isinstance(function, Series):
            raise BadInput("map takes a function of n and c")
        return self._derived(lambda f: nodes.Map(f, function))

    def using(self, method: str) -> Series:
        """The same series, computed afresh by that method.

        >>> import lazyseries as ls
        >>> ls.expand("tan(x)").using("relaxed")[7]
        mpq(17,315)
        """
        space = replace(self._space, method=checked_method(method))
        return Series(afresh(self._node, method), space)

    def to_sympy(self, n: int = 6) -> Any:
        """The terms of total degree below n, and the O term.

        >>> import lazyseries as ls
        >>> ls.expand("1/sin(x)").to_sympy(4)
        1/x + x/6 + 7*x**3/360 + O(x**4)
        """
        end = checked_integer(n, "the number of terms")
        self._reach(end - 1)
        return self._read(lambda form: printing.to_sympy(form, self._space.frame, end))

    def pade(self, m: int, n: int) -> Any:
        """The Padé approximant with numerator of degree at most m and denominator at most n.

        >>> import lazyseries as ls
        >>> ls.expand("exp(x)").pade(1, 1)
        (x/2 + 1)/(1 - x/2)
        """
        self._in_one_variable("a Padé approximant")
        m, n = checked_integer(m, "a degree", 0), checked_integer(n, "a degree", 0)
        self._reach(m + n - 2 * self._read(pole_order))
        return self._read(lambda form: pade(form, self._space.frame, m, n))

    def __repr__(self) -> str:
        return printing.glimpse(self._read, self._space.frame, printing.text, str)

    def _repr_latex_(self) -> str:
        return f"${printing.glimpse(self._read, self._space.frame, printing.latex, printing.latex_text)}$"


class _Coefficients:
    """Not a generator, which an interrupt would end."""

    def __init__(self, series: Series, start: int) -> None:
        self.series, self.degree = series, start

    def __iter__(self) -> Iterator[Any]:
        return self

    def __next__(self) -> Any:
        coefficient = self.series[self.degree]
        self.degree += 1
        return coefficient


def _coefficient(reader: Reader, exponents: Exponents) -> Any:
    grading, degree = reader.form.grading, sum(exponents)
    if grading.arity == 1:
        return reader.coefficient(degree)
    terms = grading.terms(degree, reader.entry(degree))
    return grading.domain.export(terms.get(exponents, grading.domain.zero))
