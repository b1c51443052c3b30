import json

import pytest

import lazyseries as ls

PENDULUM = ("X'' + lam*X = 0; Y'' + lam*Y = -10; X^2 + Y^2 = 1", "--unknowns", "X Y lam", "--variables", "t")


@pytest.mark.parametrize(
    ("argv", "status", "cause"),
    [
        (("solve", "y' = y"), 1, "y(0)"),
        (("solve", "y' = y; y(0) = 1; y'(0) = 2"), 1, "no solution"),
        (("expand", "1 + * x"), 2, "column 5"),
        (("expand", ""), 2, ""),
        (("expand", "log(x)"), 2, "log"),
        (("expand", "9^9^9^9"), 2, ""),
        (("expand", "(" * 100_000), 2, ""),
        (("expand", "x", "-n", "10^12"), 2, "limited"),
        (("expand", "x", "-n", "-1"), 2, "negative"),
        (("expand", "x", "-n", "many"), 2, "integer"),
        (("expand", "x", "-n", "3", "--coefficient", "2"), 2, "not allowed"),
        (("expand", "x", "--coefficient", "1,2"), 2, "one exponent"),
        (("expand", "x", "--domain", "GF(6)"), 2, "prime"),
        (("expand", "x", "--format", "pdf"), 2, "bfile"),
        (("expand", "1/x", "--egf"), 2, "pole"),
        (("expand", "x", "+", "1"), 2, "quotes"),
        (("solve", "y' = y; y(0) = 1", "--only", "z"), 2, "--only"),
        (("solve", "y' = y", "--all", "--domain", "GF(5)"), 2, "--domain"),
        (("prove", "x = x", "--timeout", "nan"), 2, "seconds"),
        (("analyze", *PENDULUM, "--complex"), 2, "--fixed"),
        ((), 2, "usage"),
        (("solve", "y'' = y; y(0) = 0; y(1) = 1"), 3, "boundary"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_failures(cli, argv, status, cause):
    outcome = cli(*argv)
    assert (outcome.status, outcome.out) == (status, "")
    assert cause in outcome.err and "lazyseries" in outcome.err and "internal" not in outcome.err


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (ls.Undecided("too hard"), 3, "lazyseries: undecided: too hard\n"),
        (MemoryError(), 3, "lazyseries: out of memory; ask for fewer terms\n"),
        (KeyError("k"), 3, "lazyseries: internal error, please report it: KeyError: 'k'\n"),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_no_exception_escapes(cli, monkeypatch, error, status, message):
    def fail(*arguments, **keywords):
        raise error

    monkeypatch.setattr(ls, "expand", fail)
    assert cli("expand", "x") == (status, "", message)


@pytest.mark.parametrize("command", [(), ("expand",), ("solve",), ("prove",), ("analyze",)])
def test_help(lines, command):
    assert lines(*command, "--help")[0].startswith(" ".join(["usage: lazyseries", *command]))


def test_generic_data(lines):
    first, second = lines("solve", "y' = 2*y", "--generic", "-n", "2", "--format", "list")[0].split(", ")
    assert second == f"2*{first}"


def test_all_solutions(cli, lines):
    heading, series, condition = lines("solve", "--all", "x*y' = 3*y", "-n", "6")
    assert (heading, series) == ("Family 1 of 1, of dimension 1", "y = y3/6*x^3 + O(x^6)")
    assert "y3 = y'''(0)" in condition
    (family,) = json.loads(lines("solve", "--all", "x*y' = 3*y", "-n", "4", "--format", "json")[0])[
        "families"
    ]
    assert family["series"]["y"]["coefficients"] == ["0", "0", "0", "y3/6"] and family["constants"] == ["y3"]
    assert cli("solve", "--all", "x*y' = 1") == (1, "There is no power series solution.\n", "")


def test_prove(cli, tmp_path):
    (tmp_path / "circle.txt").write_text("s' = c; c' = -s\ns(0) = 0; c(0) = 1\n")
    short = cli("prove", "s^2 + c^2 = 1", "--given", "circle.txt")
    long = cli("prove", "s^2 + c^2 = 1", "--given", "circle.txt", "--explain", "--no-shortcuts")
    assert (short.status, long.status) == (0, 0) and len(long.out) > len(short.out) > 0
    refuted = cli("prove", "tan(sin(x)) = sin(tan(x))")
    assert refuted.status == 1 and "1/30" in refuted.out
    status, out, _ = cli("prove", "tan(sin(x)) = sin(tan(x))", "--format", "json")
    witness = {"exponents": [7], "coefficient": "1/30"}
    assert (status, json.loads(out)) == (1, {"is_zero": False, "case": "witness", "witness": witness})


@pytest.mark.parametrize("options", [(), ("--explain",), ("--format", "json")])
def test_a_witness_past_the_digit_limit_of_int(cli, options):
    status, out, _ = cli("prove", "sin(10^2500*a*x)^2 = 0", *options)
    assert status == 1 and "1" + "0" * 5000 in out


def test_analyze(cli, lines):
    assert lines("analyze", *PENDULUM)[0].startswith("Index 3, 2 degrees of freedom")
    facts = json.loads(lines("analyze", *PENDULUM, "--format", "json")[0])
    assert [facts[key] for key in ("c", "d", "index", "dof")] == [[0, 0, 2], [2, 2, 0], 3, 2]
    assert facts["jacobian"] == [["1", "0", "X"], ["0", "1", "Y"], ["2*X", "2*Y", "0"]]
    status, out, _ = cli("analyze", "x' = y", "--unknowns", "x y")
    assert status == 3 and "not square" in out
    status, out, _ = cli("analyze", "x' = y", "--unknowns", "x y", "--format", "json")
    assert status == 3 and "not square" in json.loads(out)["failure"]


def test_consistent_points(cli, lines):
    facts = json.loads(lines("analyze", *PENDULUM, "--fixed", "X(0) = 3/5; X'(0) = 0", "--format", "json")[0])
    assert sorted(float(point["Y(0)"]) for point in facts["points"]) == pytest.approx([-0.8, 0.8])
    status, out, _ = cli("analyze", *PENDULUM, "--fixed", "X(0) = 2; X'(0) = 0")
    assert status == 1 and out.endswith("Consistent points: 0\n")


@pytest.mark.parametrize(
    ("argv", "words"),
    [
        (("solve", "y' = y"), "--generic"),
        (("solve", "x*A^2 - A + 1 = 0"), 'as in --unknowns "A"\n'),
        (("solve", "dy/dt = x*y"), '--variables "t"'),
        (("expand", "x", "--at", "x=1"), '--at is the value alone, as in --at "pi/2"'),
        (("analyze", *PENDULUM, "--fixed", "X(0) = I"), "give --complex"),
        (("solve", "at= 1 + * x"), "\n  at= 1 + * x\n"),
    ],
)
def test_messages_name_options_and_not_keywords(cli, argv, words):
    assert words in cli(*argv).err
