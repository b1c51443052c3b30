"""Checks of whole answers modulo a prime, by substitution or by a formula. They use nothing of lazyseries."""

import math
from operator import mul

from flint import nmod, nmod_poly

from .formulas import evaluate, is_datum, statements
from .residues import PRIME, value_of

_I = int(nmod(-1, PRIME).sqrt())


class Truncated:
    """A series modulo the prime, of which the first n coefficients are known."""

    def __init__(self, coefficients, n):
        self.polynomial, self.n = nmod_poly(coefficients, PRIME).truncate(n), n

    def _lifted(self, other):
        return other if isinstance(other, Truncated) else Truncated([other], self.n)

    def __add__(self, other):
        other = self._lifted(other)
        return Truncated(self.polynomial + other.polynomial, min(self.n, other.n))

    def __mul__(self, other):
        other = self._lifted(other)
        n = min(self.n, other.n)
        return Truncated(self.polynomial.mul_low(other.polynomial, n), n)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __pow__(self, k):
        return Truncated(self.polynomial.pow_trunc(k, self.n), self.n)

    def inverse(self):
        if not self.polynomial[0]:
            raise ZeroDivisionError("the constant term is zero")
        return Truncated(self.polynomial.inverse_series_trunc(self.n), self.n)

    def log(self):
        slope = Truncated(self.polynomial.derivative(), self.n) * self.inverse()
        return Truncated(slope.polynomial.integral(), self.n)

    def exp(self):
        g = Truncated([1], 1)
        while g.n < self.n:
            g = Truncated(g.polynomial, min(2 * g.n, self.n))
            g = g * (1 + self - g.log())
        return g

    def sqrt(self):
        return _divide(self.log(), 2).exp()

    def sin(self):
        return _divide((self * _I).exp() - (self * -_I).exp(), 2 * _I)

    def tan(self):
        turn = (self * (2 * _I)).exp()
        return _divide(turn - 1, (turn + 1) * _I)


def _divide(a, b):
    return a * (b.inverse() if isinstance(b, Truncated) else pow(b, -1, PRIME))


def _applied(function, f):
    return getattr(f, function)()


def is_expansion(text, coefficients, reverted):
    """Whether they are those of the closed form, or of its compositional inverse."""
    f, x = Truncated(coefficients, len(coefficients)), Truncated([0, 1], len(coefficients))
    argument, result = (f, x) if reverted else (x, f)
    return not (evaluate(text, lambda _: argument, _applied, _divide) - result).polynomial


def is_solution(text, variables, answer, n):
    """Whether the terms of total degree below n satisfy each equation and datum, on a line through 0."""
    slopes = [1, *map(value_of, variables[1:])]

    def name(identifier, direction=slopes):
        unknown, _, suffix = identifier.partition("_")
        if unknown in answer:
            return _on_line(answer[unknown], [suffix.count(v) for v in variables], direction, n)
        if identifier in variables:
            return Truncated([0, slopes[variables.index(identifier)]], n)
        return value_of(identifier)

    def call(identifier, *arguments):
        return name(identifier, [0 if isinstance(a, int) else s for a, s in zip(arguments, slopes)])

    def holds(left, right):
        call_of = call if is_datum(left) else _applied
        return not (
            evaluate(left, name, call_of, _divide) - evaluate(right, name, _applied, _divide)
        ).polynomial

    return all(holds(*statement) for statement in statements(text))


def _on_line(f, orders, direction, n):
    """A derivative of f where the variables are direction * s, as a series in s."""
    length = n - sum(orders)
    if isinstance(f, list):
        polynomial = nmod_poly(f, PRIME)
        for _ in range(orders[0]):
            polynomial = polynomial.derivative()
        return Truncated(polynomial.truncate(length if direction[0] else 1), length)
    line = [0] * length
    for exponents, c in f.items():
        if all(e >= k for e, k in zip(exponents, orders)):
            factors = (
                math.perm(e, k) * pow(s, e - k, PRIME) for e, k, s in zip(exponents, orders, direction)
            )
            line[sum(exponents) - sum(orders)] += c * math.prod(factors) % PRIME
    return Truncated(line, length)


def rooted_trees(n):
    """The first n numbers of unlabelled rooted trees, by the recurrence on divisor sums."""
    trees, sums = [0, 1], [0] * n
    for m in range(1, n - 1):
        for multiple in range(m, n, m):
            sums[multiple] += m * trees[m]
        trees.append(sum(map(mul, sums[1 : m + 1], reversed(trees))) * pow(m, -1, PRIME) % PRIME)
    return trees[:n]


def catalan(n):
    top = bottom = 1
    for k in range(2, n + 1):
        top, bottom = top * (n + k) % PRIME, bottom * k % PRIME
    return top * pow(bottom, -1, PRIME) % PRIME


def reciprocal_coefficient(denominator, n):
    """Coefficient n of 1/denominator, by a power of x modulo the characteristic polynomial."""
    x = nmod_poly([0, 1], PRIME)
    q = evaluate(denominator, lambda _: x)
    first = q.inverse_series_trunc(q.degree()).coeffs()
    return int(sum(map(mul, x.pow_mod(n, q.reverse()).coeffs(), first)))
