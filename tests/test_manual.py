"""The manual's examples run, its links lead somewhere, and its reference is complete."""

import argparse
import importlib
import inspect
import re
from urllib.parse import unquote

import pytest

import evplanner
from evplanner import cli
from tests.support import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")])
LIBRARY = ROOT / "docs/reference/library.md"


def text_of(page):
    return page.read_text(encoding="utf-8")


def prose_of(page):
    return re.sub(r"^```.*?^```", "", text_of(page), flags=re.MULTILINE | re.DOTALL)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    """Each link within the project, as its file and its anchor."""
    for target in re.findall(r"\]\(([^)\s]+)\)", prose_of(page)):
        if not re.match(r"[a-z]+:", target):
            path, _, anchor = unquote(target).partition("#")
            yield (page.parent / path).resolve() if path else page.resolve(), anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    broken = [
        f"{path.name}#{anchor}"
        for path, anchor in links_of(page)
        if not path.exists() or (anchor and anchor not in anchors_of(path))
    ]
    assert broken == []


def test_the_library_examples_print_what_their_comments_say(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"^```python\n(.*?)^```", text_of(LIBRARY), re.MULTILINE | re.DOTALL)
    assert examples
    names = {}
    for example in examples:
        exec(example, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"^# (.*)", example, re.MULTILINE)


def test_the_library_page_has_every_name_parameter_and_field_of_a_result():
    expected = {*evplanner.__all__, *evplanner.Leg._fields, *evplanner.Stop._fields}
    for name in evplanner.__all__:
        if inspect.isfunction(function := getattr(evplanner, name)):
            expected.update(inspect.signature(function).parameters)
    code = " ".join(re.findall(r"`([^`]+)`", prose_of(LIBRARY)))
    assert expected - set(re.findall(r"\w+", code)) == set()


@pytest.mark.parametrize("command", cli.COMMANDS)
def test_the_manual_has_every_flag(command):
    parser = argparse.ArgumentParser(add_help=False)
    importlib.import_module(f"evplanner.cli.{command}").add_arguments(parser)
    flags = {flag for action in parser._actions for flag in action.option_strings}
    manual = " ".join(map(text_of, PAGES))
    assert flags - set(re.findall(r"--?\w[\w-]*", manual)) == set()
