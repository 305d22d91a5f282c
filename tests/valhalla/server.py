"""A real Valhalla on loopback, run from the programs in the pyvalhalla wheel."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import time

import pytest
from install_valhalla import FOLDER

HOST = "127.0.0.1"
START_PATIENCE_S = 60


def program(name):
    """The path of one of Valhalla's programs. Without them, a test skips, or fails in CI."""
    path = FOLDER / "valhalla" / name
    if not path.exists():
        reason = "Valhalla is not installed: run python packaging/install_valhalla.py"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return path


@contextlib.contextmanager
def running_valhalla(extract, folder):
    """Build tiles from an extract, serve them, and give the server's address.

    Heights are read from the `.hgt` files in `folder / "elevation"`, if there are any.
    """
    port = _free_port()
    config = folder / "valhalla.json"
    config.write_text(json.dumps(_configuration(folder, port)))
    build = [program("bin/valhalla_build_tiles"), "--config", config, "--concurrency=1", extract]
    with (folder / "valhalla.log").open("w") as log:
        output = {"cwd": folder, "stdout": log, "stderr": log}
        subprocess.run(build, check=True, **output)
        with subprocess.Popen([program("bin/valhalla_service"), config, "1"], **output) as service:
            try:
                _wait_until_listening(service, port)
                yield f"http://{HOST}:{port}"
            finally:
                service.kill()


def _configuration(folder, port):
    script = program("valhalla_build_config.py")
    config = json.loads(subprocess.check_output([sys.executable, "-I", script]))
    for key, value in list(config["mjolnir"].items()):
        if str(value).startswith("/data/"):
            del config["mjolnir"][key]
    config["mjolnir"]["tile_dir"] = str(folder / "tiles")
    config["additional_data"]["elevation"] = str(folder / "elevation")
    # By default it listens on every interface, and all servers share sockets in /tmp.
    config["httpd"]["service"] |= {
        "listen": f"tcp://{HOST}:{port}",
        "loopback": "ipc://loopback",
        "interrupt": "ipc://interrupt",
    }
    for stage in "loki", "thor", "odin", "meili":
        config[stage]["service"]["proxy"] = f"ipc://{stage}"
    return config


def _free_port():
    with socket.create_server((HOST, 0)) as probe:
        return probe.getsockname()[1]


def _wait_until_listening(service, port):
    deadline_s = time.monotonic() + START_PATIENCE_S
    while service.poll() is None and time.monotonic() < deadline_s:
        with contextlib.suppress(OSError), socket.create_connection((HOST, port), timeout=1):
            return
        time.sleep(0.05)
    raise RuntimeError("Valhalla did not start; see valhalla.log")
