"""The errors that the library raises."""


class LazySeriesError(Exception):
    """The base of every error of this library.

    >>> import lazyseries as ls
    >>> try:
    ...     ls.expand("log(x)")
    ... except ls.LazySeriesError as error:
    ...     print(type(error).__name__)
    NotASeries
    """


class ParseError(LazySeriesError, ValueError):
    """Text that cannot be read. `line` and `column` count from 1.

    >>> import lazyseries as ls
    >>> try:
    ...     ls.expand("1 + * x")
    ... except ls.ParseError as error:
    ...     print(error.line, error.column)
    1 5
    """

    def __init__(self, message: str, line: int = 1, column: int = 1) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class NotASeries(LazySeriesError, ValueError, ZeroDivisionError):
    """The result is not a power series, nor a Laurent series in one variable.

    >>> import lazyseries as ls
    >>> ls.expand("sqrt(x)")  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    NotASeries: ...
    """


class IllFounded(LazySeriesError, ValueError, RecursionError):
    """A coefficient needs itself, or an unknown was never defined.

    >>> import lazyseries as ls
    >>> R, x = ls.ring("x")
    >>> try:
    ...     R.fixed_point(lambda f: f + x)[1]
    ... except ls.IllFounded as error:
    ...     print(error)
    coefficient 1 of f needs itself
    """


class NoSolution(LazySeriesError, ValueError):
    """The problem has no power series solution.

    >>> import lazyseries as ls
    >>> ls.solve("y' = y; y(0) = 1; y'(0) = 2")  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    NoSolution: ...
    """


class NotUnique(LazySeriesError, ValueError):
    """The problem has more than one power series solution.

    >>> import lazyseries as ls
    >>> ls.solve("y' = y")  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    NotUnique: ...
    """


class Undecided(LazySeriesError, ArithmeticError, RuntimeError):
    """A question was not settled within the time or the theory.

    >>> import lazyseries as ls
    >>> R, x = ls.ring("x")
    >>> R.series(lambda n: 0) == 0  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    Undecided: ...
    """


class Unsupported(LazySeriesError, NotImplementedError):
    """A sound request outside what is built.

    >>> import lazyseries as ls
    >>> ls.solve("A = 1 + x*A(x^2)", method="newton")["A"][9]  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    Unsupported: ...
    """


class LimitExceeded(LazySeriesError, ValueError, OverflowError):
    """Input past a documented limit.

    >>> import lazyseries as ls
    >>> ls.expand("9^9^9^9")  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    LimitExceeded: ...
    """


class BadInput(LazySeriesError, ValueError, TypeError):
    """An argument of the wrong kind or value."""


class OutsideDomain(BadInput):
    """A constant that the coefficient domain does not hold, though a wider one may."""
