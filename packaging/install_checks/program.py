"""An installed EV Planner, run as by a new user with an empty home folder and no Python on PATH."""

import os
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

TIMEOUT_S = 900


class CheckError(Exception):
    """The installation does not work as it should."""


def expect(condition: object, message: str) -> None:
    """Fail the check unless the condition holds."""
    if not condition:
        raise CheckError(message)


def run(*command: str | Path, cwd: Path | None = None, env: dict[str, str] | None = None) -> str:
    """The standard output of a command, which must succeed."""
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, text=True, stdin=subprocess.DEVNULL,
        timeout=TIMEOUT_S,
    )  # fmt: skip
    output = (done.stdout + done.stderr)[-3000:]
    failed = done.returncode or "Traceback (most recent call last)" in done.stderr
    expect(not failed, f"{' '.join(map(str, command))} ended with {done.returncode}:\n{output}")
    return done.stdout


def tool(name: str) -> str:
    """The full path of one of the system's programs."""
    path = shutil.which(name)
    expect(path, f"these checks need {name}, which is not installed")
    return str(path)


@dataclass
class Program:
    """`folder` is the installation, and `commands` holds its two programs."""

    folder: Path
    commands: Path
    home: Path
    read_only: bool = False
    _prefix: list[str] = field(default_factory=list)

    @property
    def examples(self) -> Path:
        """The folder of the examples that came with it."""
        found = list(self.folder.rglob("_resources/examples"))
        expect(found, "the examples were not installed")
        return found[0]

    def environment(self, **more: str) -> dict[str, str]:
        """Nothing is inherited, so nothing of this checkout or its Python can help out."""
        self.home.mkdir(exist_ok=True)
        return {"HOME": str(self.home), "PATH": str(self.home / "bin"), "LANG": "C.UTF-8", **more}

    def command(self, name: str) -> list[str]:
        """What starts one of its programs."""
        return [*self._prefix, str(self.commands / name)]

    def run(self, *arguments: str | Path, cwd: Path | None = None, **more: str) -> str:
        """The standard output of `evplanner`."""
        environment = self.environment(**more)
        return run(*self.command("evplanner"), *arguments, cwd=cwd or self.home, env=environment)

    def make_read_only(self) -> None:
        """Take away the right to write in the installation, and see that it is gone."""
        run("chmod", "-R", "a-w", self.folder)
        if os.geteuid() == 0:
            # Root writes anywhere, until it gives up that capability.
            self._prefix = [tool("setpriv"), "--bounding-set=-dac_override", "--inh-caps=-all"]
        probe = self.examples / "probe"
        run(*self._prefix, tool("test"), "-r", self.examples)
        subprocess.run([*self._prefix, tool("touch"), probe], capture_output=True)
        expect(not probe.exists(), "the installation could not be made read-only")
        self.read_only = True
