"""Checks of an installation's window, by real keys on a screen that nobody else uses."""

import contextlib
import json
import re
import subprocess
import time
from collections.abc import Callable, Iterator

from install_checks.program import Program, expect, run, tool

TIMEOUT_S = 180
MAP_COLOURS = ("#F7F6F1", "#CFE2F1")  # Land and sea, in the light theme.
LEAST_PIXELS = 1000


class Screen:
    """An X display with a window manager."""

    def __init__(self, display: str) -> None:
        self.display = display

    def shows(self, title: str) -> bool:
        """Whether the window that has the keyboard has this in its title."""
        asked = [tool("xdotool"), "getactivewindow", "getwindowname"]
        answer = subprocess.run(asked, env={"DISPLAY": self.display}, capture_output=True)
        return title.encode() in answer.stdout

    def press(self, *keys: str) -> None:
        """Press keys in turn, such as `ctrl+e`."""
        self._run("xdotool", "key", "--delay", "300", *keys)

    def enter(self, text: str) -> None:
        """Type over what is in the field, and press Enter."""
        self.press("ctrl+a")
        self._run("xdotool", "type", text)
        self.press("Return")

    def shows_map(self, screenshot: str) -> bool:
        """Whether land and sea are to be seen."""
        self._run("import", "-window", "root", screenshot)
        colours = self._run(
            "convert", screenshot, "-depth", "8", "-format", "%c", "histogram:info:"
        )
        pixels = {colour: int(n) for n, colour in re.findall(r"(\d+):.*(#\w{6})", colours)}
        return all(pixels.get(colour, 0) > LEAST_PIXELS for colour in MAP_COLOURS)

    def _run(self, name: str, *arguments: str) -> str:
        return run(tool(name), *arguments, env={"DISPLAY": self.display})


@contextlib.contextmanager
def virtual_screen(display: str | None) -> Iterator[Screen]:
    """Start Xvfb on this display, or else on a free one."""
    server = [tool("Xvfb"), *filter(None, [display]), "-displayfd", "1", "-noreset"]
    with _running([*server, "-screen", "0", "1366x768x24"], {}) as started:
        number = started.stdout.readline().strip() if started.stdout else ""
        expect(number, "Xvfb did not start")
        with _running([tool("openbox")], {"DISPLAY": f":{number}"}):
            yield Screen(f":{number}")


def window_works(program: Program, screen: Screen) -> None:
    """It opens on the map, solves, exports the route, opens another example, and quits."""
    route = program.home / "from-window.json"

    def asks_where_to_export() -> bool:
        if screen.shows("Nice"):
            screen.press("ctrl+e")  # It does nothing until the trip is solved.
        return screen.shows("Export")

    with _running(program.command("evplanner"), program.environment(DISPLAY=screen.display)) as app:
        _await(app, "the window", lambda: screen.shows("Paris to Nice"))
        _await(app, "a plan to export", asks_where_to_export)
        screen.enter(str(route))
        _await(app, "the exported route", lambda: route.exists() and screen.shows("Nice"))
        expect(json.loads(route.read_bytes())["format"] == "evplanner-route", "no route came out")
        _await(app, "the map", lambda: screen.shows_map(str(program.home.parent / "window.png")))
        screen.press("alt+f", "x", "Down", "Return")
        _await(app, "the second example", lambda: screen.shows("Coast to mountains"))
        screen.press("ctrl+q")
        expect(app.wait(TIMEOUT_S) == 0, f"the window ended with {app.returncode}")
    logs = [path.read_text(encoding="utf-8") for path in program.home.rglob("errors.log")]
    expect(not logs, f"the window logged an error:\n{''.join(logs)}")


def desktop_start_works(program: Program, screen: Screen) -> None:
    """The program without a console opens the file that it is given."""
    command = [
        *program.command("evplanner-window"),
        str(program.examples / "layered-2-levels.json"),
    ]
    with _running(command, program.environment(DISPLAY=screen.display)) as app:
        _await(app, "the window", lambda: screen.shows("on 2 levels"))
        screen.press("ctrl+q")
        expect(app.wait(TIMEOUT_S) == 0, f"the window ended with {app.returncode}")


@contextlib.contextmanager
def _running(command: list[str], environment: dict[str, str]) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(
        command, env=environment, cwd="/", stdout=subprocess.PIPE, text=True
    ) as it:
        try:
            yield it
        finally:
            it.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                it.wait(10)
            it.kill()


def _await(app: subprocess.Popen[str], what: str, is_ready: Callable[[], bool]) -> None:
    deadline = time.monotonic() + TIMEOUT_S
    while not is_ready():
        expect(app.poll() is None, f"it ended with {app.returncode} while we waited for {what}")
        expect(time.monotonic() < deadline, f"{what} did not appear")
        time.sleep(1)
