"""Series in each output format."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import gmpy2
import sympy

from lazyseries.api import printing
from lazyseries.api.series import Series
from lazyseries.cli.console import Console
from lazyseries.definitions.problem import Frame
from lazyseries.domains.components import Exponents
from lazyseries.domains.scalars import written
from lazyseries.engines.relaxed import pole_order
from lazyseries.errors import BadInput, LimitExceeded
from lazyseries.limits import MAX_TERMS

FORMATS = ("series", "list", "bfile", "json", "latex")
_TERMS, _TOTAL_DEGREES = 10, 5


def number_text(value: Any) -> str:
    """A coefficient or a formula, of any length, in the syntax that this library reads."""
    if isinstance(value, sympy.Basic):
        return written(value)
    if isinstance(value, gmpy2.mpc):
        return f"{value.real!s} + {value.imag!s}*I".replace("+ -", "- ")
    return str(gmpy2.mpz(value) if type(value) is int else value)


def comment(text: str, format: str) -> str:
    """Prose that a reader of that format will skip."""
    mark = {"list": "# ", "bfile": "# ", "latex": "% "}.get(format, "")
    return "\n".join((mark + line).rstrip() for line in text.splitlines())


@dataclass(frozen=True)
class Excerpt:
    """The part of a series that was asked for: one coefficient, or those of total degree below `end`."""

    name: str
    series: Series
    end: int
    exponents: Exponents | None
    egf: bool
    console: Console

    @property
    def frame(self) -> Frame:
        return self.series._space.frame

    @property
    def univariate(self) -> bool:
        return len(self.frame.variables) == 1

    def degrees(self) -> range:
        """From the pole, if there is one. The bar follows this series from now on."""
        self.console.working(self.name or "terms", lambda: self.series.known, self.end)
        return range(-self.series._read(pole_order) if self.univariate else 0, self.end)

    def computed(self) -> range:
        """The degrees, after one request for them all, which lets a method work in batches."""
        degrees = self.degrees()
        if degrees:
            self.series._reach(degrees[-1])
        return degrees

    def row(self, degree: int) -> list[tuple[Exponents, str]]:
        """Every coefficient of that total degree, zeros included."""
        if self.univariate:
            return [((degree,), number_text(self.series[degree]))]
        terms = self.series.homogeneous(degree)
        monomials = self.series._read(lambda form: sorted(form.grading.monomials(degree), reverse=True))
        return [(exponents, number_text(terms.get(exponents, 0))) for exponents in monomials]

    def values(self) -> tuple[int, list[str]]:
        """The first degree, and the coefficients from there on, in one variable."""
        start = self.degrees().start
        return start, [number_text(c) for c in self.series[start : self.end]]

    def formula(self, style: printing.Style) -> str:
        degrees = self.computed()
        terms = self.series._read(lambda form: [t for d in degrees for t in printing.terms_of(form, d)])
        return style(terms, self.frame, self.end)

    def coefficient(self, exponents: Exponents) -> Any:
        self.console.working(self.name or "terms", lambda: self.series.known, sum(exponents) + 1)
        return self.series[exponents[0] if len(exponents) == 1 else exponents]


def excerpts(
    series: Mapping[str, Series], terms: int | None, exponents: Exponents | None, egf: bool, console: Console
) -> list[Excerpt]:
    """The same part of each series. An expression's series has the empty name."""
    if terms is not None and terms > MAX_TERMS:
        raise LimitExceeded(f"-n is limited to {MAX_TERMS}; --coefficient gives one far term")
    result = []
    for name, f in series.items():
        variables = f._space.frame.variables
        if exponents is not None and len(exponents) != len(variables):
            raise BadInput(f"--coefficient takes one exponent for each of {', '.join(variables)}")
        end = terms if terms is not None else _TERMS if len(variables) == 1 else _TOTAL_DEGREES
        result.append(Excerpt(name, f.laplace() if egf else f, end, exponents, egf, console))
    return result


def lines(parts: list[Excerpt], format: str) -> Iterator[str]:
    """The output in any format but JSON, a line as soon as it is known."""
    for part in parts:
        if len(parts) > 1 and (format == "bfile" or (format == "list" and not part.univariate)):
            yield comment(part.name, format)
        label = f"{part.name}: " if len(parts) > 1 else ""
        if part.exponents is not None:
            yield _coefficient(part, part.exponents, format, label)
        elif format == "bfile":
            yield from (_entry(*term) for degree in part.degrees() for term in part.row(degree))
        elif format == "list":
            yield from _list(part, label)
        elif format == "latex":
            yield _equated(part, printing.latex_name, r"\mathcal{L}") + part.formula(printing.latex)
        else:
            yield _equated(part, str, "laplace") + part.formula(printing.text)


def _entry(exponents: Exponents, value: str) -> str:
    return " ".join([*map(str, exponents), value])


def _coefficient(part: Excerpt, exponents: Exponents, format: str, label: str) -> str:
    value = part.coefficient(exponents)
    if format == "latex":
        name = printing.latex_name(part.name) + r"\colon " if label else ""
        domain = part.series._space.domain
        symbolic = isinstance(value, sympy.Basic)
        return name + printing.expression_latex(value if symbolic else domain.to_sympy(domain.convert(value)))
    return _entry(exponents, number_text(value)) if format == "bfile" else label + number_text(value)


def _list(part: Excerpt, label: str) -> Iterator[str]:
    if not part.univariate:
        yield from (", ".join(value for _, value in part.row(degree)) for degree in part.computed())
        return
    start, values = part.values()
    if start:
        yield comment(f"from degree {start}", "list")
    yield label + ", ".join(values)


def _equated(part: Excerpt, spelled: Callable[[str], str], transform: str) -> str:
    """With --egf the series that is printed is no longer the unknown, and the left side says so."""
    if not part.name:
        return ""
    return f"{transform}({spelled(part.name)}) = " if part.egf else f"{spelled(part.name)} = "


def document(parts: list[Excerpt]) -> dict[str, Any]:
    """The output as JSON. Coefficients are strings, as JSON's numbers would round them."""
    first = parts[0]
    head = {
        "variables": list(first.frame.variables),
        "point": [number_text(at) for at in first.frame.point],
        "egf": first.egf,
    }
    bodies = {part.name: _body(part) for part in parts}
    return head | ({"series": bodies} if first.name else bodies[""])


def _body(part: Excerpt) -> dict[str, Any]:
    if part.exponents is not None:
        return {"exponents": part.exponents, "coefficient": number_text(part.coefficient(part.exponents))}
    if part.univariate:
        start, values = part.values()
        return {"start": start, "order": part.end, "coefficients": values}
    terms = [
        {"exponents": exponents, "coefficient": number_text(c)}
        for degree in part.computed()
        for exponents, c in part.series.homogeneous(degree).items()
    ]
    return {"order": part.end, "terms": terms}
