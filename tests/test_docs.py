"""Every example of the manual runs, and prints what the manual shows.

The `pycon` blocks of a page are one doctest. In its `console` blocks, `$ lazyseries ...` runs in a directory
of the page's own, and `$ cat NAME` puts there the file that it shows. `...` stands for any text.
"""

import doctest
import re
import shlex
import textwrap
from pathlib import Path

import pytest

from lazyseries.cli.main import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1``` *$", re.MULTILINE | re.DOTALL)


def blocks(text, language):
    """Each block's body, with the number of lines above it."""
    fences = (fence for fence in FENCE.finditer(text) if fence[2] == language)
    return [(text.count("\n", 0, fence.start(3)), textwrap.dedent(fence[3])) for fence in fences]


def commands(text):
    """The line number, the words and the output of each command."""
    for above, body in blocks(text, "console"):
        for match in re.finditer(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
            words = shlex.split(match[1].replace("\\\n", " "), comments=True)
            yield above + body.count("\n", 0, match.start()) + 1, words, match[2]


def arguments(words):
    """Those of a lazyseries command, or None for any other command."""
    for program in (["lazyseries"], ["python", "-m", "lazyseries"]):
        if words[: len(program)] == program:
            return words[len(program) :]
    return None


def pages_where(has_examples):
    chosen = [page for page in PAGES if has_examples(page.read_text("utf-8"))]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.name)


@pages_where(lambda text: blocks(text, "pycon"))
def test_python_examples(page):
    examples = []
    for above, body in blocks(page.read_text("utf-8"), "pycon"):
        found = doctest.DocTestParser().get_examples(body, page.name)
        assert found, f"{page.name}:{above}: the block has no prompt"
        for example in found:
            example.lineno += above
        examples += found
    test, report = doctest.DocTest(examples, {"__name__": "__main__"}, page.name, str(page), 0, None), []
    result = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(test, out=report.append)
    if result.failed:
        pytest.fail("".join(report), pytrace=False)


@pages_where(lambda text: any(arguments(words) is not None for _, words, _ in commands(text)))
def test_command_lines(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    report = []
    for line, words, expected in commands(page.read_text("utf-8")):
        if len(words) == 2 and words[0] == "cat":
            (tmp_path / Path(words[1]).name).write_text(expected, "utf-8")
        elif (argv := arguments(words)) is not None:
            main(argv)
            got, expected = (text.rstrip("\n") + "\n" for text in ("".join(capsys.readouterr()), expected))
            if not doctest.OutputChecker().check_output(expected, got, doctest.ELLIPSIS):
                report.append(f"{page.name}:{line}: {shlex.join(words)}\nExpected:\n{expected}Got:\n{got}")
    if report:
        pytest.fail("\n".join(report), pytrace=False)


@pages_where(lambda text: True)
def test_no_example_is_in_a_block_that_does_not_run(page):
    for fence in FENCE.finditer(page.read_text("utf-8")):
        assert fence[2] == "pycon" or not re.search(r"^ *>>> ", fence[3], re.MULTILINE), fence[0]
        assert fence[2] == "console" or not re.search(r"^ *\$ lazyseries", fence[3], re.MULTILINE), fence[0]


def test_commands_are_found_with_their_output():
    text = (
        '# Title\n```console\n$ cat a.txt\ny = x\n\n$ lazyseries solve \\\n  "y = x"  # note\none\ntwo\n```\n'
    )
    assert list(commands(text)) == [
        (3, ["cat", "a.txt"], "y = x\n\n"),
        (6, ["lazyseries", "solve", "y = x"], "one\ntwo\n"),
    ]
