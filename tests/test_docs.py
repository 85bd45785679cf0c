"""The manual's examples, run as a reader would run them, one folder a page.

A block with `title="name"` is saved as that file. In a `console` block each `$ aafms` line is run,
and the lines shown under it must appear in its output, in order; `...` skips. A `pycon` block is a
doctest. Other blocks are not run.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import aafms

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
RUN = ("console", "pycon")


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def bristol_bay(real_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fetched") / "bristol-bay"
    aafms.fetch("bristol-bay", folder, from_folder=real_data / "bristol-bay" / "published")
    return folder


def squeezed(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def run_console(text, cli):
    for example in re.split(r"^\$ ", text.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        program, *arguments = shlex.split(command)
        assert program == "aafms"
        outcome = cli(*arguments)
        expected = [line for line in squeezed(shown) if line != "..."]
        refused = any(line.startswith("Error:") for line in expected)
        assert outcome.code == (2 if refused else 0), f"{command}\n{outcome.err}"
        printed = iter(squeezed(outcome.out + outcome.err))
        for line in expected:
            assert line in printed, f"{command}\nlacks: {line}\n{outcome.out}{outcome.err}"


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(kind in RUN for kind, _, _ in blocks(page))],
    ids=lambda page: page.name,
)
def test_the_examples_run_as_shown(page, cli, request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = "".join(text for kind, _, text in blocks(page) if kind in RUN)
    if re.search(r"(?<!calibration.)(?<!calibration=.)bristol-bay", examples):
        shutil.copytree(request.getfixturevalue("bristol_bay"), "bristol-bay")
    names = {}
    for kind, title, text in blocks(page):
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(text, encoding="utf-8")
        elif kind == "console":
            run_console(text, cli)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
            assert not doctest.DocTestRunner(optionflags=flags).run(test, clear_globs=False).failed
            names = test.globs


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
