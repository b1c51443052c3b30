import flint
import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from lazyseries.domains.exact.balls import ball, precision
from lazyseries.domains.symbolic import SYMBOLIC as K
from lazyseries.errors import BadInput, LimitExceeded, NotASeries, OutsideDomain, Undecided

a, b, c = sympy.symbols("a b c")
FUNCTIONS = [
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "atanh",
    "erf",
    "lambertw",
]


def number(text):
    return K.convert(sympy.sympify(text))


def close(left, right):
    return abs(sympy.N(left, 40) - sympy.N(right, 40)) <= 1e-30 * (1 + abs(sympy.N(right)))


ORDINARY_ZEROS = [
    "1 - 2/(1 + sqrt(5)) - (2/(1 + sqrt(5)))**2",
    "sin(1)**2 + cos(1)**2 - 1",
    "cosh(a)**2 - sinh(a)**2 - 1",
    "(exp(1/2) + 1)*(exp(1/2) - 1) - E + 1",
    "(exp(a) + 1)*exp(b) - exp(a + b) - exp(b)",
    "log(1/pi) + log(2*pi) - log(2)",
    "(1 + I)**a - 2**(a/2)*exp(I*pi*a/4)",
    "log(12) - 2*log(2) - log(3)",
    "(sqrt(2) + sqrt(3))**2 - 5 - 2*sqrt(6)",
    "(2**(1/4) + 1)*(2**(1/4) - 1) - sqrt(2) + 1",
    "4**a - (2**a + 1)*(2**a - 1) - 1",
    "LambertW(1)*exp(LambertW(1)) - 1",
    "CRootOf(x**5 - x - 1, 2)**5 - CRootOf(x**5 - x - 1, 2) - 1",
    "1 + exp(2*pi*I/3) + exp(4*pi*I/3)",
]
HIDDEN_ZEROS = [
    "sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)",
    "(2 + sqrt(5))**(1/3) - (1 + sqrt(5))/2",
    "sqrt(2 + sqrt(3)) - (sqrt(2) + sqrt(6))/2",
    "CRootOf(x**3 - 2, 0) - 2**(1/3)",
    "CRootOf(x**3 - x - 1, 0) + CRootOf(x**3 - x - 1, 1) + CRootOf(x**3 - x - 1, 2)",
    "sin(2) - 2*sin(1)*cos(1)",
    "sin(a + b) - sin(a)*cos(b) - cos(a)*sin(b)",
    "sin(1/a)**2 + cos(1/a)**2 - 1",
    "tan(a)*cos(a) - sin(a)",
    "cosh(1) + sinh(1) - E",
    "exp(I) - cos(1) - I*sin(1)",
    "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) - 1/2",
    "4*atan(1/5) - atan(1/239) - pi/4",
    "(a + pi)*(log(1 + sqrt(2)) + log(sqrt(2) - 1))",
    "asinh(1) - log(1 + sqrt(2))",
    "asin(a) + acos(a) - pi/2",
    "sqrt(a*b) - sqrt(a)*sqrt(b)",
    "sqrt(1/a)*sqrt(a) - 1",
    "erf(sin(2) - 2*sin(1)*cos(1))",
]


@pytest.mark.parametrize("text", ORDINARY_ZEROS)
def test_ordinary_zeros_vanish_by_themselves(text):
    assert not number(text)


@pytest.mark.parametrize("text", ORDINARY_ZEROS + HIDDEN_ZEROS)
def test_a_zero_is_proved_and_never_a_divisor(text):
    zero = number(text)
    assert K.is_zero(zero)
    assert K.export(zero) == 0
    assert not K.is_zero(zero + fmpq(1, 10**3000))
    with pytest.raises(NotASeries):
        K.symbol(a) / zero
    with pytest.raises(NotASeries):
        K.power(zero, -1)
    with pytest.raises(NotASeries):
        K.apply("log", zero)


@pytest.mark.parametrize(
    "text",
    [
        "exp(pi*sqrt(163)) - 640320**3 - 744",
        "sqrt(3 + 2*sqrt(2)) + 1 + sqrt(2)",
        "sqrt(3 - 2*sqrt(2)) - 1 + sqrt(2)",
        "CRootOf(x**3 - x - 1, 1) - CRootOf(x**3 - x - 1, 2)",
        "atan(2) + atan(3) + pi/4",
        "log(-1 - sqrt(2)) + log(1 - sqrt(2))",
        "exp(a) - 2*exp(b) + exp(c)",
    ],
)
def test_near_misses_are_not_zero(text):
    value = number(text)
    assert not K.is_zero(value)
    assert K.agree(1 / value * value, 1)


exponents = st.fractions(-2, 2, max_denominator=6)


@given(st.sampled_from(["2", "12", "1/3", "pi", "E", "1 + sqrt(2)", "a"]), exponents, exponents)
def test_a_power_of_a_power_of_a_positive_number(text, first, second):
    base = number(text)
    assert K.agree(K.power(K.power(base, first), second), K.power(base, first * second))


def test_an_unknown_relation_is_undecided():
    reflection = number("gamma(1/3)*gamma(2/3) - 2*pi/sqrt(3)")
    with pytest.raises(Undecided):
        K.is_zero(reflection)
    with pytest.raises(Undecided):
        1 / reflection


POINTS = [
    "1/2",
    "-1/3",
    "2",
    "-2",
    "I/2",
    "2*I",
    "-2*I",
    "1+I",
    "-1-sqrt(2)",
    "-E",
    "exp(4*I)",
    "(1-I)/pi",
    "sqrt(2)*I*exp(3*I)",
]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_take_principal_values(name):
    function = sympy.LambertW if name == "lambertw" else getattr(sympy, name)
    for point in map(sympy.sympify, POINTS):
        value = K.apply(name, K.convert(point))
        assert close(K.export(value), function(point)), point
        # The enclosure is on the same branch.
        real, imaginary = (sympy.Rational(str(part)) for part in function(point).evalf(30).as_real_imag())
        assert abs(complex(enclosure(value - K.convert(real + sympy.I * imaginary)))) < 1e-20, point


def enclosure(value):
    with precision(128):
        return ball(value)


@given(st.sampled_from(POINTS), st.integers(1, 4), st.fractions(-3, 3, max_denominator=8))
def test_powers_take_principal_values(point, n, exponent):
    base = sympy.expand(sympy.sympify(point) ** n)
    expected = sympy.exp(sympy.log(base.evalf(60)) * sympy.Rational(exponent))
    assert close(K.export(K.power(K.convert(base), exponent)), expected)


@pytest.mark.parametrize(
    ("name", "point"), [("log", "0"), ("tan", "pi/2"), ("atan", "I"), ("atanh", "-1"), ("tanh", "I*pi/2")]
)
def test_singular_values(name, point):
    with pytest.raises(NotASeries):
        K.apply(name, number(point))


def test_perfect_powers_leave_a_root_as_for_small_positive_parameters():
    negative = sympy.Symbol("n", negative=True)
    for square, root in [(a**2, a), ((c - 1) ** 2, 1 - c), (negative**2, -negative), (4 / a**2, 2 / a)]:
        assert K.export(K.power(K.convert(square), fmpq(1, 2))) == root


@pytest.mark.parametrize("text", ["1 - a**2", "1/(a - 1)", "(a - 1)**3", "-2*a", "a/(a - 2)"])
@pytest.mark.parametrize("value", [-3, sympy.S.Half, 5])
def test_other_roots_are_principal_for_every_value(text, value):
    radicand = sympy.sympify(text)
    root = K.power(K.convert(radicand), fmpq(1, 2))
    expected = sympy.sqrt(radicand.subs(a, value))
    assert close(K.export(root).subs(a, value), expected)
    assert close(K.export(K.substitute(root, {a: value})), expected)


monomials = st.tuples(st.fractions(-3, 3, max_denominator=4), *[st.integers(-1, 3)] * 3)


@given(st.lists(monomials, max_size=8), st.sampled_from([c, sympy.pi, sympy.sqrt(2), sympy.E, sympy.I]))
def test_export_equals_the_expanded_expression(terms, third):
    expression = sympy.Add(*(sympy.Rational(q) * a**i * b**j * third**k for q, i, j, k in terms))
    assert K.export(K.convert(expression)) == expression


def test_symbols_keep_their_identity():
    positive, dummy = sympy.Symbol("a", positive=True), sympy.Dummy("a")
    total = K.convert(a + 2 * positive + 3 * dummy)
    assert K.export(total) == a + 2 * positive + 3 * dummy
    assert not K.is_zero(K.convert(sympy.sin(a) - sympy.sin(dummy)))


def test_equal_elements_of_different_towers_hash_alike():
    detour = number("a/(1 + a) + pi") - number("pi")
    assert {detour: 1}[number("a/(1 + a)")] == 1


def test_helpers():
    value = number("(a - 1)**2*(a*b + sqrt(2))/(b + 1)")
    assert K.free_symbols(value) == {a, b}
    assert K.numerator(value) / K.denominator(value) == value
    assert {(K.export(f), e) for f, e in K.factors(value)} == {(a - 1, 2), (a * b + sympy.sqrt(2), 1)}
    assert sum(q * K.symbol(a) ** k for k, q in enumerate(K.coefficients_in(value, a))) == value
    assert K.coefficients_in(value, b) is None
    assert K.coefficients_in(number("a + exp(a)"), a) is None
    assert K.as_rational(value) is None
    assert K.as_rational(K.substitute(value, {a: 1})) == 0
    assert K.substitute(number("a - exp(b)"), {a: K.symbol(b), b: K.symbol(a)}) == number("b - exp(a)")
    with pytest.raises(NotASeries):
        K.substitute(value, {b: -1})


@pytest.mark.parametrize(
    ("value", "error"),
    [
        (sympy.oo, NotASeries),
        (sympy.nan, NotASeries),
        (a * sympy.zoo, NotASeries),
        (0.5 * a, BadInput),
        (1j, BadInput),
        (None, BadInput),
        (sympy.Function("f")(a), OutsideDomain),
        ((1 + a) ** 10**6, LimitExceeded),
        ((1 + a + b + c) ** 2000, LimitExceeded),
        (sympy.exp(10**30), LimitExceeded),
    ],
)
def test_refusals(value, error):
    with pytest.raises(error):
        K.convert(value)


def test_the_precision_of_flint_is_left_alone():
    with flint.ctx.workprec(7):
        assert not K.is_zero(number("erf(3) - 1"))
        assert flint.ctx.prec == 7
