import json
import math

import gmpy2
import pytest

from lazyseries.cli.formats import FORMATS

CIRCLE = "s' = c; c' = -s; s(0) = 0; c(0) = 1"
PLANE = ("exp(x + 2*y)", "--variables", "x y")


@pytest.mark.parametrize(
    ("argv", "format", "expected"),
    [
        (("expand", "tan(x)", "-n", "4"), "series", ["x + 1/3*x^3 + O(x^4)"]),
        (("expand", "tan(x)", "-n", "4"), "list", ["0, 1, 0, 1/3"]),
        (("expand", "tan(x)", "-n", "4"), "bfile", ["0 0", "1 1", "2 0", "3 1/3"]),
        (("expand", "tan(x)", "-n", "4"), "latex", [r"x + \frac{1}{3} x^{3} + O(x^{4})"]),
        (("expand", "1/sin(x)", "-n", "2"), "series", ["x^-1 + 1/6*x + O(x^2)"]),
        (("expand", "1/sin(x)", "-n", "2"), "list", ["# from degree -1", "1, 0, 1/6"]),
        (("expand", "1/sin(x)", "-n", "2"), "bfile", ["-1 1", "0 0", "1 1/6"]),
        (("expand", "1/sin(x)", "--coefficient", "-1"), "series", ["1"]),
        (("expand", "(sin(x) - x)/x^3", "-n", "1"), "list", ["-1/6"]),
        (("expand", "log(x)", "--at", "2", "-n", "2"), "series", ["log(2) + 1/2*(x - 2) + O((x - 2)^2)"]),
        (("expand", "1/x", "--at", "-1", "-n", "3"), "list", ["-1, -1, -1"]),
        (("expand", "1/(1 - 3*x)", "--domain", "GF(7)", "-n", "7"), "list", ["1, 3, 2, 6, 4, 5, 1"]),
        (("expand", "1/(1 - x/2)", "--domain", "RR(53)", "-n", "3"), "list", ["1.0, 0.5, 0.25"]),
        (("expand", "1 - I*x", "--domain", "CC(53)", "--coefficient", "1"), "list", ["0.0 - 1.0*I"]),
        (("expand", "exp(a*x)", "-n", "3"), "list", ["1, a, a^2/2"]),
        (("expand", "exp(exp(x) - 1)", "-n", "6", "--egf"), "list", ["1, 1, 2, 5, 15, 52"]),
        (("expand", *PLANE, "-n", "2"), "series", ["1 + x + 2*y + O(x, y)^2"]),
        (("expand", *PLANE, "-n", "3"), "list", ["1", "1, 2", "1/2, 2, 2"]),
        (("expand", *PLANE, "-n", "3", "--egf"), "list", ["1", "1, 2", "1, 2, 4"]),
        (("expand", *PLANE, "-n", "2", "--at", "1,0"), "list", ["E", "E, 2*E"]),
        (("expand", "1 + y", "--variables", "x y", "-n", "2"), "bfile", ["0 0 1", "1 0 0", "0 1 1"]),
        (("expand", *PLANE, "--coefficient", "1,3"), "bfile", ["1 3 4/3"]),
        (("expand", *PLANE, "--coefficient", "1 3"), "latex", [r"\frac{4}{3}"]),
        (("solve", CIRCLE, "-n", "3"), "series", ["s = x + O(x^3)", "c = 1 - 1/2*x^2 + O(x^3)"]),
        (("solve", CIRCLE, "-n", "3"), "list", ["s: 0, 1, 0", "c: 1, 0, -1/2"]),
        (("solve", CIRCLE, "-n", "1"), "bfile", ["# s", "0 0", "# c", "0 1"]),
        (("solve", CIRCLE, "-n", "2"), "latex", ["s = x + O(x^{2})", "c = 1 + O(x^{2})"]),
        (("solve", CIRCLE, "-n", "2", "--only", "c"), "bfile", ["0 1", "1 0"]),
        (("solve", CIRCLE, "--coefficient", "3"), "series", ["s: -1/6", "c: 0"]),
        (("solve", "y' = y; y(0) = 1", "-n", "3", "--egf"), "series", ["laplace(y) = 1 + x + x^2 + O(x^3)"]),
        (("solve", "y' = y", "--ics", "y(0) = 2", "-n", "3", "--method", "relaxed"), "list", ["2, 2, 1"]),
        (("solve", "u_t = u_xx; u(0, x) = x^2", "-n", "3"), "series", ["u = 2*t + x^2 + O(t, x)^3"]),
    ],
)
def test_output(lines, argv, format, expected):
    assert lines(*argv, "--format", format) == expected


def test_json(lines):
    def document(*argv):
        return json.loads("".join(lines(*argv, "--format", "json")))

    head = {"variables": ["x"], "point": ["0"], "egf": False}
    pole = {"start": -1, "order": 2, "coefficients": ["1", "0", "1/6"]}
    assert document("expand", "1/sin(x)", "-n", "2") == head | pole
    assert document("solve", CIRCLE, "--coefficient", "2") == head | {
        "series": {
            "s": {"exponents": [2], "coefficient": "0"},
            "c": {"exponents": [2], "coefficient": "-1/2"},
        }
    }
    terms = document("expand", "x - 3*y^2", "--variables", "x y")["terms"]
    assert terms == [{"exponents": [1, 0], "coefficient": "1"}, {"exponents": [0, 2], "coefficient": "-3"}]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("extent", [("-n", "3"), ("--coefficient", "2")])
@pytest.mark.parametrize(
    "text", ["7^6000*x^2", "x^2/7^6000", "1/(1 - 7^3000*a*x)", "1/(1 - 7^3000*x) + I*x^2"]
)
def test_numbers_past_the_digit_limit_of_int(lines, text, extent, format):
    assert str(gmpy2.mpz(7) ** 6000) in "".join(lines("expand", text, *extent, "--format", format))


def test_a_far_coefficient(lines):
    assert lines("solve", "C = 1 + x*C^2", "--coefficient", "10^3") == [str(math.comb(2000, 1000) // 1001)]


@pytest.mark.parametrize("domain", ["RR(100)", "CC(100)"])
@pytest.mark.parametrize("format", FORMATS)
def test_floats_keep_their_digits(lines, domain, format):
    output = lines("expand", "x/3", "--domain", domain, "--coefficient", "1", "--format", format)
    assert "0." + "3" * 27 in output[0]


def test_names_stay_text(lines):
    problem = ("solve", "my_y' = k_B*input*my_y; my_y(0) = 1", "-n", "2", "--format")
    assert lines(*problem, "latex") == [r"\text{my\_y} = 1 + \text{input} \text{k\_B} x + O(x^{2})"]
    assert json.loads(lines(*problem, "json")[0])["series"]["my_y"]["coefficients"] == ["1", "input*k_B"]
    greek = lines("solve", "θ' = lambda*θ; θ(0) = 1", "--coefficient", "1", "--format", "json")
    assert json.loads(greek[0])["series"]["θ"]["coefficient"] == "lambda"


def test_an_explanation_does_not_spoil_a_format(lines):
    problem = ("solve", "a*y' = y; y(0) = 1", "-n", "2", "--explain", "--format")
    *comments, first, second = lines(*problem, "bfile")
    assert (first, second) == ("0 1", "1 1/a")
    assert all(line.startswith("#") for line in comments) and "a != 0" in "".join(comments)
    assert "a != 0" in json.loads(lines(*problem, "json")[0])["explanation"]
