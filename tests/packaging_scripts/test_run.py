import pytest
import run


@pytest.fixture
def commands_on_a_mac(monkeypatch, tmp_path):
    """Pretends that this is a Mac with no environment yet, and records what would be run."""
    commands = []
    monkeypatch.setattr("sys.platform", "darwin")
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr("importlib.util.find_spec", lambda name: True)
    monkeypatch.setattr("subprocess.call", lambda command, **_: commands.append(command) or 0)
    return commands


def test_an_intel_mac_is_told_why_and_nothing_is_built(commands_on_a_mac, monkeypatch):
    monkeypatch.setattr("platform.machine", lambda: "x86_64")
    with pytest.raises(SystemExit, match=r"Numba, which has had no wheels\sfor Intel Macs"):
        run.main([])
    assert commands_on_a_mac == []


def test_an_apple_processor_gets_numba_from_wheels_only(commands_on_a_mac, monkeypatch):
    monkeypatch.setattr("platform.machine", lambda: "arm64")
    assert run.main([]) == 0
    [install] = (" ".join(command) for command in commands_on_a_mac if "pip" in command)
    assert "--only-binary numba,llvmlite" in install
