"""Truncated series as text, LaTeX and SymPy."""

import re
from collections.abc import Callable
from typing import Any, TypeAlias

import gmpy2
import sympy
from sympy.printing.latex import LatexPrinter

from lazyseries import budget
from lazyseries.definitions.problem import Frame
from lazyseries.domains.components import Exponents
from lazyseries.domains.scalars import written
from lazyseries.errors import LazySeriesError
from lazyseries.streams.forms import Form

# How much of a series is shown, and how long that may take.
SHOWN_DEGREES = 8
SHOWN_TOTAL_DEGREES = 4
_LATEST_START = 64
_SECONDS = 2.0

Terms: TypeAlias = list[tuple[Exponents, Any]]
Style: TypeAlias = Callable[[Terms, Frame, int], str]


def terms_of(form: Form, degree: int) -> Terms:
    """The terms of one total degree that are not plainly zero, with SymPy coefficients."""
    terms = form.grading.terms(degree, form.entry(degree))
    return [(exponents, form.grading.domain.to_sympy(terms[exponents])) for exponents in sorted(terms)[::-1]]


def to_sympy(form: Form, frame: Frame, end: int) -> Any:
    symbols = [sympy.Symbol(name) for name in frame.variables]
    bases = [symbol - at for symbol, at in zip(symbols, frame.point)]

    def monomial(exponents: Exponents) -> Any:
        return sympy.Mul(*(base**k for base, k in zip(bases, exponents)))

    terms = [c * monomial(e) for degree in form.degrees(end) for e, c in terms_of(form, degree)]
    # SymPy would compare each term with the O term: slowly, and in several variables it drops terms.
    tail = sympy.Add(*map(monomial, form.grading.monomials(max(end, 0) if len(bases) > 1 else end)))
    if len(set(frame.point)) == 1:
        order = sympy.Order(tail, *zip(symbols, frame.point))
    else:
        # SymPy's constructor refuses a point whose coordinates differ, though the term can hold one.
        order = sympy.Expr.__new__(sympy.Order, tail, *map(sympy.Tuple, symbols, frame.point))
    polynomial = sympy.Add(*terms)
    if len(bases) == 1 and not any(frame.point) and len(terms) <= 64:
        return polynomial + order
    return sympy.Add(*sympy.Add.make_args(polynomial), order, evaluate=False) if terms else order


def glimpse(
    read: Callable[[Callable[[Form], Any]], Any], frame: Frame, style: Style, note: Callable[[str], str]
) -> str:
    """The first terms that come within a moment. An error is shown, not raised."""
    terms: Terms = []
    end: int | None = None

    def collect(form: Form) -> None:
        nonlocal end
        shown = SHOWN_DEGREES if form.grading.arity == 1 else SHOWN_TOTAL_DEGREES
        terms.clear()
        end = form.low
        while end < max(form.low, 0) + _LATEST_START // form.grading.arity**2 and not terms:
            terms.extend(terms_of(form, end))
            end += 1
        last = shown if not terms or -shown < end <= shown else end - 1 + shown
        while end < last:
            terms.extend(terms_of(form, end))
            end += 1
        end = end if terms else last

    try:
        with budget.time_limit(_SECONDS):
            read(collect)
    except LazySeriesError as error:
        if end is None or not (terms or isinstance(error, budget.OutOfTime)):
            return note(f"<series: {error}>")
    return style(terms, frame, end or 0)


class _Latex(LatexPrinter):  # type: ignore[misc]
    def _print_Rational(self, number: Any) -> str:
        p, q = gmpy2.mpz(number.p), gmpy2.mpz(number.q)
        return str(p) if q == 1 else rf"{'- ' * (p < 0)}\frac{{{abs(p)}}}{{{q}}}"

    def _print_Symbol(self, symbol: Any, style: str = "plain") -> str:
        return latex_name(symbol.name)


def expression_latex(expression: Any) -> str:
    return str(_Latex().doprint(expression))


def latex_text(words: str) -> str:
    """Words that stay words, whatever characters they hold."""
    special = {
        "\\": r"\textbackslash{}",
        "^": r"\^{}",
        "~": r"\~{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
    }
    return r"\text{" + re.sub(r"[\\^~<>#$%&_{}]", lambda m: special.get(m[0], "\\" + m[0]), words) + "}"


def latex_name(name: str) -> str:
    if re.fullmatch(r"[A-Za-z]\d*", name) or name.lower() in sympy.core.alphabets.greeks:
        return str(sympy.latex(sympy.Symbol(name)))
    return name if len(name) == 1 and name.isalpha() else latex_text(name)


def _joined(
    terms: Terms, show: Callable[[Any], str], powers: Callable[[Exponents], list[str]], times: str
) -> str:
    result = ""
    for exponents, c in terms:
        negative = not c.is_Add and c.could_extract_minus_sign()
        size, factors = -c if negative else c, powers(exponents)
        if size != 1 or not factors:
            factors.insert(0, f"({show(size)})" if size.is_Add and (factors or result) else show(size))
        result += ((" - " if negative else " + ") if result else "-" * negative) + times.join(factors)
    return result + " + " * bool(result)


def _bases(frame: Frame, name: Callable[[str], str], show: Callable[[Any], str]) -> list[str]:
    return [
        f"({name(variable)} {'+' if at.could_extract_minus_sign() else '-'} {_bracketed(at, show)})"
        if at != 0
        else name(variable)
        for variable, at in zip(frame.variables, frame.point)
    ]


def _bracketed(at: Any, show: Callable[[Any], str]) -> str:
    size = -at if at.could_extract_minus_sign() else at
    return f"({show(size)})" if size.is_Add else show(size)


def text(terms: Terms, frame: Frame, end: int) -> str:
    """The terms and an O term of degree `end`, as one would type them."""
    bases = _bases(frame, str, written)

    def powers(exponents: Exponents) -> list[str]:
        return [base if k == 1 else f"{base}^{k}" for base, k in zip(bases, exponents) if k]

    order = f"O({', '.join(bases)})^{end}" if len(bases) > 1 else f"O({''.join(powers((end,))) or 1})"
    return _joined(terms, written, powers, "*") + order


def latex(terms: Terms, frame: Frame, end: int) -> str:
    bases = _bases(frame, latex_name, expression_latex)

    def powers(exponents: Exponents) -> list[str]:
        return [base if k == 1 else f"{base}^{{{k}}}" for base, k in zip(bases, exponents) if k]

    order = f"O({', '.join(bases)})^{{{end}}}" if len(bases) > 1 else f"O({''.join(powers((end,))) or 1})"
    return _joined(terms, expression_latex, powers, " ") + order
