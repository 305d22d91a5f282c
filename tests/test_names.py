import ast
from collections import Counter

from tests.support import ROOT


def test_no_two_classes_share_a_name():
    modules = [ast.parse(path.read_bytes()) for path in (ROOT / "evplanner").rglob("*.py")]
    names = Counter(
        statement.name
        for module in modules
        for statement in module.body
        if isinstance(statement, ast.ClassDef)
    )
    assert "Trip" in names
    assert [name for name, count in names.items() if count > 1] == []
