"""`pyproject.toml` against the code that it describes."""

import ast
import configparser
import re
import sys
import tomllib
from importlib import metadata
from pathlib import Path

from install_checks.installing import lowest

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
IMPORTED_BY_PYOMO = {"highspy", "pyscipopt"}
IMPORTED_BY_ZONEINFO = {"tzdata"}


def name_of(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def imported_modules():
    for path in (ROOT / "evplanner").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module


def test_the_dependencies_are_what_the_code_imports():
    modules = {module.partition(".")[0] for module in imported_modules()}
    providers = metadata.packages_distributions()
    foreign = modules - sys.stdlib_module_names - {"evplanner"}
    needed = {name_of(providers[module][0]) for module in foreign}
    assert needed | IMPORTED_BY_PYOMO | IMPORTED_BY_ZONEINFO == set(
        map(name_of, PROJECT["dependencies"])
    )


def test_floors_become_pins():
    requirements = ["numpy>=2.1.3,<3", "PySide6-Essentials>=6.8.3", "mealpy==3.0.2", "pillow"]
    assert lowest(requirements) == ["numpy==2.1.3", "PySide6-Essentials==6.8.3"]


def test_the_desktop_entry_starts_an_installed_program_with_our_icon():
    file = configparser.ConfigParser(interpolation=None)
    file.read(ROOT / "packaging/evplanner.desktop", encoding="utf-8")
    entry = file["Desktop Entry"]
    assert entry["Exec"].split()[0] in PROJECT["gui-scripts"]
    assert (ROOT / f"resources/icons/{entry['Icon']}.svg").exists()


def test_every_licence_text_is_named_in_the_notice_and_is_there():
    folder = ROOT / "packaging/licences"
    notice = (folder / "NOTICE.txt").read_text(encoding="utf-8")
    named = set(re.findall(r"\w+-\d\.\d\.txt", notice))
    assert named == {path.name for path in folder.iterdir()} - {"NOTICE.txt"}
