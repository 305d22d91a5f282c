"""Where the bundled resources and the user's own data live."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parent
# A wheel carries the resources inside the package; a checkout has them beside it.
RESOURCES = next(
    folder for folder in (_PACKAGE / "_resources", _PACKAGE.parent / "resources") if folder.is_dir()
)
EXAMPLES = RESOURCES / "examples"
FIRST_EXAMPLE = EXAMPLES / "paris-to-nice.json"


def user_folder() -> Path:
    """The folder for settings, autosaves and libraries. `EVPLANNER_HOME` moves it."""
    chosen = os.environ.get("EVPLANNER_HOME")
    return Path(chosen) if chosen else platformdirs.user_data_path("evplanner", appauthor=False)
