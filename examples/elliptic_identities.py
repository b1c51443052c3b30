"""Prove identities of Jacobi's elliptic functions from their differential equations, for every modulus k."""

import lazyseries as ls

JACOBI = """
sn' = cn*dn;  cn' = -sn*dn;  dn' = -k^2*sn*cn
sn(0) = 0;    cn(0) = 1;     dn(0) = 1
"""

for claim in [
    "sn^2 + cn^2 = 1",
    "dn^2 + k^2*sn^2 = 1",
    "sn'' = 2*k^2*sn^3 - (1 + k^2)*sn",
    "sn(2*x) = 2*sn*cn*dn/(1 - k^2*sn^4)",
    # A misprint of the duplication formula.
    "sn(2*x) = 2*sn*cn*dn/(1 - k*sn^4)",
]:
    verdict = ls.zero_test(claim, given=JACOBI)
    if verdict.is_zero:
        print(f"proved: {claim}")
    else:
        (degree,), coefficient = verdict.witness
        print(f"false: {claim}, by ({coefficient})*x^{degree}")
