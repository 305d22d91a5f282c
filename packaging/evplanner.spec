# PyInstaller's recipe for Linux, Windows and macOS. It bundles the installed EV Planner:
#     pip install ".[bundle]" && pyinstaller packaging/evplanner.spec
import hashlib
import shutil
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

sys.path.insert(0, SPECPATH)
import evplanner
from bundle.entry import WINDOWED_NAME
from bundle.icons import write_icons
from bundle.kernel_cache import STAMP_FILE
from bundle.notices import library_notices
from evplanner.locations import RESOURCES

HERE, WORK = Path(SPECPATH), Path(workpath)
DRAWING = RESOURCES / "icons" / "evplanner.svg"
# The libraries' optional helpers, which PyInstaller would take along if they are installed.
UNUSED = ["hypothesis", "IPython", "mypy", "pip", "PyQt5", "PyQt6", "pytest", "readline", "tkinter"]


def is_library_code(module):
    return not {"tests", "examples", "viewer"} & set(module.split("."))


sources = sorted(Path(evplanner.__file__).parent.rglob("*.py"))
stamp = WORK / STAMP_FILE
stamp.write_text(hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest())

found = Analysis(
    [str(HERE / "bundle" / "entry.py")],
    pathex=[SPECPATH],
    # All of these are imported by name.
    hiddenimports=[
        "bundle.kernel_cache",
        "highspy",
        "pyscipopt",
        *collect_submodules("evplanner"),
        *collect_submodules("tzdata"),
        *collect_submodules("pyomo", filter=is_library_code, on_error="ignore"),
    ],
    datas=[
        (str(RESOURCES), "evplanner/_resources"),
        (str(stamp), "bundle"),
        *collect_data_files("currency_converter", includes=["eurofxref.csv"]),
        *collect_data_files("tzdata"),
        *copy_metadata("evplanner"),
        *copy_metadata("moocore"),
    ],
    excludes=UNUSED,
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
)

windows_icon, mac_icon = write_icons(DRAWING, WORK)
archive = PYZ(found.pure)
programs = [
    EXE(
        archive,
        found.scripts,
        name=name,
        console=console,
        icon=str(windows_icon) if sys.platform == "win32" else None,
        exclude_binaries=True,
        upx=False,
    )
    for name, console in ((WINDOWED_NAME, False), ("evplanner", True))
]

# Licences belong where people look: beside the programs, or among an application's resources.
licences = WORK / "licences"
shutil.copytree(HERE / "licences", licences, dirs_exist_ok=True)
shutil.copy(RESOURCES / "map" / "NOTICE.txt", licences / "MAP-NOTICE.txt")
taken = [source for _, source, _ in (*found.pure, *found.binaries, *found.datas) if source]
(licences / "LIBRARIES.txt").write_text(library_notices(taken), encoding="utf-8")

folder = COLLECT(*programs, found.binaries, found.datas, name="evplanner", upx=False)
shutil.copytree(licences, Path(folder.name, "licences"))
if sys.platform == "linux":
    shutil.copy(DRAWING, folder.name)
    shutil.copy(HERE / "evplanner.desktop", folder.name)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        Tree(str(licences), prefix="licences"),
        name="EV Planner.app",
        icon=str(mac_icon),
        bundle_identifier="evplanner",
        version=version("evplanner"),
        # PyInstaller would go by the console program, and keep the application out of the Dock.
        info_plist={
            "CFBundleExecutable": WINDOWED_NAME,
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
        },
    )
