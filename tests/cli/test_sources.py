import io
import sys

import pytest

# Every character is in Windows-1252, and several are not ASCII.
PROBLEM = "# Riccati’s équation\n\ny' = 1 + y²\ny(0) =\u00a00\n"
TANGENT = ["0, 1, 0, 1/3"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
LISTED = ("-n", "4", "--format", "list")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_files_and_standard_input_however_saved(lines, tmp_path, monkeypatch, encoding, newline):
    data = PROBLEM.replace("\n", newline).encode(encoding)
    (tmp_path / "my problem").write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert lines("solve", "my problem", *LISTED) == lines("solve", "-", *LISTED) == TANGENT


def test_each_text_may_be_a_file(lines, tmp_path):
    files = {"f.txt": "tan(x)\r\n", "ode.txt": "y' = 1 + y²", "data.txt": "y(0) = 0"}
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-16")
    assert (
        lines("expand", "f.txt", *LISTED)
        == lines("solve", "ode.txt", "--ics", "data.txt", *LISTED)
        == TANGENT
    )


@pytest.mark.parametrize("command", ["expand", "solve", "prove", "analyze"])
@pytest.mark.parametrize("name", ["f.txt", "my file (2).txt", "./f", "../up/f", "pendulum", "models/crane2"])
def test_a_missing_file_is_not_read_as_text(cli, command, name):
    status, out, err = cli(command, name)
    assert (status, out) == (2, "") and f"there is no file {name}" in err


@pytest.mark.parametrize("text", ["x", "pi", "a/b", "alpha", "x/rate", "(rate)", "1.5", "x-1", "2.5e-3"])
def test_short_formulas_are_not_files(lines, text):
    assert lines("expand", text)[0].endswith("O(x^10)")


def test_files_that_hold_no_problem(cli, tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "empty.txt").touch()
    (tmp_path / "picture.png").write_bytes(b"\x89PNG\0\0\0\0" + bytes(range(255)))
    (tmp_path / "long.txt").write_bytes(b"x+" * 3_000_000)
    for name, cause in [
        ("folder", "cannot read"),
        ("empty.txt", ""),
        ("picture.png", "UTF"),
        ("long.txt", "limit"),
    ]:
        status, out, err = cli("solve", name)
        assert (status, out) == (2, "") and cause in err


def test_standard_input_is_read_once(cli):
    status, _, err = cli("prove", "-", "--given", "-")
    assert status == 2 and "only once" in err


@pytest.mark.parametrize(
    ("argv", "expected"),
    [
        (("expand", "-x", *LISTED), "0, -1, 0, 0"),
        (("expand", *LISTED, "-n*x"), "0, -n, 0, 0"),
        (("expand", "-h*x", "-n4", "--format=list"), "0, -h, 0, 0"),
        (("expand", *LISTED, "--", "-n"), "-n, 0, 0, 0"),
        (("expand", "x", "--at", "-1/2", *LISTED), "-1/2, 1, 0, 0"),
        (("solve", "-y'=y", "--ics", "y(0)=1", *LISTED), "1, -1, 1/2, -1/6"),
    ],
)
def test_values_that_start_with_a_minus_sign(lines, argv, expected):
    assert lines(*argv) == [expected]
