"""`expand`, and the elementary functions of a series."""

from collections.abc import Callable
from typing import Any

from lazyseries.api.series import Series
from lazyseries.api.space import Space
from lazyseries.definitions.functions import call
from lazyseries.errors import BadInput
from lazyseries.syntax.reader import read_expression


def expand(
    expression: Any, *, variables: Any = None, domain: Any = None, at: Any = None, method: str = "auto"
) -> Series:
    """The series of an expression, given as text or SymPy, about the point `at` (by default the origin).

    >>> import lazyseries as ls
    >>> ls.expand("tan(x)")
    x + 1/3*x^3 + 2/15*x^5 + 17/315*x^7 + O(x^8)
    >>> ls.expand("log(x)", at=2)[:3]
    [log(2), 1/2, -1/8]
    """
    node, frame, _ = read_expression(expression, variables=variables, at=at)
    return Series(node, Space.requested(frame, domain, method))._checked()


def _elementary(name: str, example: str, degree: int, coefficient: str) -> Callable[[Series], Series]:
    def function(f: Series) -> Series:
        if not isinstance(f, Series):
            raise BadInput(f"ls.{name} takes a series, not {type(f).__name__}; R(value) makes one")
        return f._derived(lambda node: call(name, node))

    function.__name__ = function.__qualname__ = name
    function.__doc__ = f"""The principal branch of {name} at a series.

    >>> import lazyseries as ls
    >>> R, x = ls.ring("x")
    >>> print(ls.{name}({example})[{degree}])
    {coefficient}
    """
    return function


exp = _elementary("exp", "x", 3, "1/6")
log = _elementary("log", "1 + x", 3, "1/3")
sqrt = _elementary("sqrt", "1 + x", 3, "1/16")
sin = _elementary("sin", "x", 3, "-1/6")
cos = _elementary("cos", "x", 4, "1/24")
tan = _elementary("tan", "x", 5, "2/15")
cot = _elementary("cot", "x", 1, "-1/3")
sec = _elementary("sec", "x", 4, "5/24")
csc = _elementary("csc", "x", 1, "1/6")
asin = _elementary("asin", "x", 5, "3/40")
acos = _elementary("acos", "x", 0, "pi/2")
atan = _elementary("atan", "x", 3, "-1/3")
sinh = _elementary("sinh", "x", 3, "1/6")
cosh = _elementary("cosh", "x", 2, "1/2")
tanh = _elementary("tanh", "x", 3, "-1/3")
asinh = _elementary("asinh", "x", 3, "-1/6")
atanh = _elementary("atanh", "x", 3, "1/3")
erf = _elementary("erf", "x", 1, "2/sqrt(pi)")
lambertw = _elementary("lambertw", "x", 3, "3/2")
