"""The real program, killed at a bad moment."""

import os
import subprocess
import sys
import time

import pytest

from evplanner import load_trip, save_trip
from evplanner.solvers import METHODS
from evplanner.solvers.generator import GeneratorSettings, generate
from evplanner.sources.library import Library
from tests.processes import assert_all_end, descendants, linux_only
from tests.sources.importing import FILES
from tests.support import segment_trip

SAVING = """
import os, sys, evplanner
trip = evplanner.load_trip(sys.argv[1]).replace(name="Changed")
os.fsync = lambda _: os._exit(9)
evplanner.save_trip(trip, sys.argv[1])
"""
SOLVING = """
import sys, time, evplanner
def hold(update):
    if update.front:
        print("solving", flush=True)
        time.sleep(120)
evplanner.solve(evplanner.load_trip("trip.json"), sys.argv[1], progress=hold)
"""
STORING = """
import os, sys
from pathlib import Path
from evplanner.sources.library import Library
from evplanner.sources.stations import open_file, read_batches
from evplanner.sources.progress import NO_REPORTER, Reporter
[batch] = read_batches(open_file(Path(sys.argv[1]), "EUR"), "EUR", NO_REPORTER)
Library().add(batch)
site = next(iter(batch.sites.values()))
batch.sites.update({str(n): site._replace(key=str(n)) for n in range(50_000)})
Library(reporter=Reporter(lambda _, done: done > 0.9 and os._exit(9))).add(batch)
"""


def test_a_save_leaves_the_old_file_and_a_later_one_clears_its_draft_away(tmp_path):
    save_trip(segment_trip(), path := tmp_path / "trip.json")
    assert subprocess.run([sys.executable, "-c", SAVING, path]).returncode == 9
    assert load_trip(path) == segment_trip()
    [draft] = set(tmp_path.iterdir()) - {path}
    save_trip(segment_trip(), path)
    assert draft.exists(), "so fresh a draft may be another window's"
    (others := tmp_path / ".evplanner-notes.tmp").touch()
    for file in draft, others:
        os.utime(file, (time.time() - 61,) * 2)
    save_trip(segment_trip(), path)
    assert set(tmp_path.iterdir()) == {path, others}


def test_a_change_to_the_station_library_is_undone(user_folder):
    assert subprocess.run([sys.executable, "-c", STORING, FILES / "own.csv"]).returncode == 9
    assert (user_folder / "stations.sqlite-journal").exists()
    library = Library()
    assert 0 < len(library.sites()[0]) < 10
    assert (library.notes, [x.name for x in user_folder.iterdir()]) == ([], ["stations.sqlite"])


@linux_only
@pytest.mark.parametrize("method", METHODS)
def test_a_solve_leaves_no_process_and_no_file(tmp_path, method):
    save_trip(trip := generate(GeneratorSettings(levels=6)), tmp_path / "trip.json")
    line, environment = [sys.executable, "-c", SOLVING, method], {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(
        line, cwd=tmp_path, env=os.environ | environment, stdout=subprocess.PIPE, text=True
    ) as program:
        said, children = program.stdout.readline(), descendants(program.pid)
        program.kill()
    assert (said, bool(children)) == ("solving\n", method != "exact")
    assert_all_end(children)
    assert [file.name for file in tmp_path.iterdir()] == ["trip.json"]
    assert load_trip(tmp_path / "trip.json") == trip
