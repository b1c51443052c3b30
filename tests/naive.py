"""Schoolbook arithmetic on lists of fractions: the oracle for the engines."""

from fractions import Fraction


def padded(a, n):
    return [Fraction(c) for c in a[:n]] + [Fraction(0)] * (n - len(a))


def product(a, b, n):
    a, b = padded(a, n), padded(b, n)
    return [sum(a[i] * b[k - i] for i in range(k + 1)) for k in range(n)]


def quotient(a, b, n):
    a, b, q = padded(a, n), padded(b, n), []
    for k in range(n):
        q.append((a[k] - sum(q[i] * b[k - i] for i in range(k))) / b[0])
    return q


def composition(outer, inner, n):
    result = padded([], n)
    for c in reversed(padded(outer, n)):
        result = product(result, inner, n)
        result[0] += c
    return result


def modulo(a, p):
    return [c.numerator * pow(c.denominator, -1, p) % p for c in map(Fraction, a)]
