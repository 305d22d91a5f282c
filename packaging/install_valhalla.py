"""Puts Valhalla's programs in build/valhalla for the tests: `python packaging/install_valhalla.py`.

They come in the pyvalhalla wheel. Its Python module needs Python 3.12, but the programs need no
Python at all, so the wheel is only unpacked. EV Planner itself does not use it.
"""

import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

VERSION = "3.9.1"
FOLDER = Path(__file__).resolve().parent.parent / "build" / "valhalla" / VERSION


def main() -> None:
    """Download and unpack the wheel, unless that has been done."""
    if FOLDER.exists():
        return
    FOLDER.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=FOLDER.parent) as temporary:
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check"]
        wheel_only = ["--no-deps", "--only-binary=:all:", "--python-version=3.12"]
        subprocess.run([*pip, *wheel_only, "-d", temporary, f"pyvalhalla=={VERSION}"], check=True)
        unpacked = Path(temporary) / "unpacked"
        with zipfile.ZipFile(next(Path(temporary).glob("*.whl"))) as wheel:
            wheel.extractall(unpacked)
        for program in (unpacked / "valhalla" / "bin").iterdir():
            program.chmod(0o755)
        shutil.move(unpacked, FOLDER)


if __name__ == "__main__":
    main()
