from typing import NamedTuple

import pytest

from lazyseries.cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in an empty directory."""
    monkeypatch.chdir(tmp_path)

    def run(*argv):
        return Outcome(main(argv), *capsys.readouterr())

    return run


@pytest.fixture
def lines(cli):
    """The output of a command that must succeed in silence."""

    def run(*argv):
        status, out, err = cli(*argv)
        assert (status, err) == (0, "")
        return out.splitlines()

    return run
