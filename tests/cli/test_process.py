"""What only a real process shows: pipes, signals, terminals and encodings."""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from importlib import metadata

import pytest

from lazyseries.cli import console

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")
ENDLESS = ("solve", "y' = x + y^2; y(0) = 1/2", "-n", "20000", "--method", "relaxed")


@contextmanager
def started(*argv, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    with subprocess.Popen([sys.executable, "-m", "lazyseries", *argv], **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def test_version():
    with started("--version") as process:
        assert process.communicate(timeout=60)[0].decode().split() == [
            "lazyseries",
            metadata.version("lazyseries"),
        ]
        assert process.returncode == 0


def test_a_terminal_without_greek_letters():
    with started("expand", "θ*x", env=os.environ | {"PYTHONIOENCODING": "ascii"}) as process:
        out, err = process.communicate(timeout=60)
        assert (out.strip(), err) == (rb"\u03b8*x + O(x^10)", b"")


@posix
def test_a_bfile_streams_and_a_closed_pipe_ends_it_quietly():
    with started(*ENDLESS, "--format", "bfile") as process:
        assert [process.stdout.readline() for _ in range(2)] == [b"0 1/2\n", b"1 1/4\n"]
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


@posix
def test_a_terminal_shows_progress_and_ctrl_c_erases_it():
    ours, theirs = os.openpty()
    # A test runner in the background passes on an ignored SIGINT.
    default = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with (
        open(ours, "rb", 0) as terminal,
        open(theirs, "wb"),
        started(*ENDLESS, stderr=theirs, **default) as process,
    ):
        shown = b""
        while b"/20000" not in shown and select.select([terminal], [], [], 30)[0]:
            shown += terminal.read(4096)
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stdout.read()) == (130, b"")
        while select.select([terminal], [], [], 0.2)[0]:
            shown += terminal.read(4096)
    assert b"\ry [" in shown and shown.endswith(b" \r") and b"\n" not in shown


def test_no_bar_without_a_terminal(monkeypatch, capsys):
    monkeypatch.setattr(console, "DELAY", 0)
    with console.Console() as output:
        output.working("terms", lambda: 1, 2)
        time.sleep(0.2)
        output.write("done")
    assert capsys.readouterr() == ("done\n", "")
