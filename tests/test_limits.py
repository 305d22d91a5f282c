"""Past each limit, the real program refuses clearly, with little memory and processor time.

Its address space is capped at 1 GB. A made-up register of 150,000 rows must import within 2 GB, as
CSV and as XLSX.
"""

import io
import json
import os
import subprocess
import sys
import zipfile

import pytest

from evplanner.files.disk import MAX_FILE_MB
from evplanner.model.network import MAX_LINKS, MAX_NODES
from tests.benchmarks.station_import import write_register
from tests.processes import linux_only
from tests.sources.test_tables import OWN, workbook_bytes
from tests.support import link, station, trip_data

pytestmark = linux_only

# The limit on processor time only turns a hang into a failure.
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[1]) * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(sys.argv[2]),) * 2)
from evplanner.cli import main
sys.exit(main(sys.argv[3:]))
"""
ENDS = [{"id": "S"}, {"id": "D"}]
IMPORT = ("new", "53.55, 10.0", "48.14, 11.58", "-o", "trip.json", "--stations")


def capped(folder, *words, memory_mb=1024, cpu_s=60):
    line = [sys.executable, "-c", CAPPED, str(memory_mb), str(cpu_s), *words]
    # OpenBLAS reserves address space for each core.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(
        line, cwd=folder, env=environment, capture_output=True, text=True, timeout=2 * cpu_s
    )


def refusal(folder, command, content):
    (path := folder / "input").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    done = capped(folder, *command, path.name)
    path.unlink()
    assert done.returncode == 2, done.stderr[-2000:]
    message = done.stderr.splitlines()[-1]
    assert message.startswith("evplanner: input: ") and len(message) < 300
    return message


def trip(nodes=ENDS, links=(), **options):
    return json.dumps(trip_data(nodes, links, **options))


def many_nodes(count):
    return [{"id": f"n{number}"} for number in range(count)]


def swollen(part, start, filler, megabytes):
    """A sound workbook, but for one part."""
    sound, stream = zipfile.ZipFile(io.BytesIO(workbook_bytes(A=OWN))), io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name in set(sound.namelist()) - {part}:
            archive.writestr(name, sound.read(name))
        with archive.open(part, "w") as file:
            file.write(start)
            file.writelines([filler * (2**20 // len(filler))] * megabytes)
    return stream.getvalue()


TRIPS = {
    "nesting": (lambda: "[" * 5_000_000, "more than 64 levels"),
    "values": (lambda: "[" + "{}," * 20_000_000 + "{}]", "limit of 20,000,000 values"),
    "nodes": (lambda: trip(many_nodes(MAX_NODES + 1)), "nodes: has too many entries; the limit is"),
    "links": (lambda: trip(links=[link("S", "D", 1)] * (MAX_LINKS + 1)), "limit is 1,000,000"),
    "chargers": (lambda: trip([{"id": "S", "chargers": [{"power_kw": 1}] * 101}]), "limit is 100"),
    "via points": (lambda: trip(via=[{"node": "S"}] * 500_000), "via: has too many entries"),
    "bands": (lambda: trip(vehicle={"charging_curve": [[1, 5]] * 500_000}), "limit is 200"),
    "faulty links": (lambda: trip(links=[{}] * MAX_LINKS), "links[0].from: is missing"),
    "faulty ids": (lambda: trip(avoid=[0] * 3_000_000), "avoid[0]: must be text"),
    "unknown keys": (lambda: trip(**{f"k{n}": 0 for n in range(500_000)}), "10,000 keys"),
    "a long key": (lambda: trip([station("S", 1, 1, **{"x" * 10**7: 1})]), "unknown key"),
    "an unknown id": (lambda: trip(many_nodes(50_000), origin="N7"), 'did you mean "n7"?'),
}
TABLES = {
    "rows": (lambda: "lat,lon\n" + "1,2\n" * 500_100, "limit of 500,000 rows"),
    "blank lines": (lambda: "\n" * 50_000_000, "limit of 500,000 rows"),
    "columns": (lambda: "lat,lon\n" + "ab," * 20_000_000, "limit of 5,000 columns"),
    "records": (lambda: "[" + "{}," * 500_000 + "{}]", "limit of 500,000 rows"),
    "JSON lines": (lambda: "{}\n" * 15_000_000, "limit of 500,000 rows"),
    "GraphML": (lambda: "<graphml>" + "<a/>" * 2**24, "limit of 64 MB"),
    "styles": (lambda: swollen("xl/styles.xml", b"<a>", b"<b/>", 100), "100 times its size"),
    "cells": (
        lambda: swollen("xl/worksheets/sheet2.xml", b"<worksheet><sheetData><row>", b"<c/>", 100),
        "100 times its size",
    ),
}


SLOW = {"links", "faulty ids", "via points", "bands", "blank lines", "records", "GraphML", "styles"}


def cases(names):
    return [pytest.param(name, marks=pytest.mark.slow) if name in SLOW else name for name in names]


@pytest.mark.parametrize("case", cases(TRIPS))
def test_a_trip_past_a_limit(tmp_path, case):
    content, cause = TRIPS[case]
    assert cause in refusal(tmp_path, ["solve"], content())


@pytest.mark.parametrize("case", cases(TABLES))
def test_a_table_past_a_limit(tmp_path, case):
    content, cause = TABLES[case]
    assert cause in refusal(tmp_path, IMPORT, content())


@pytest.mark.parametrize("command", [["solve"], IMPORT], ids=["trip", "table"])
def test_a_file_past_the_size_limit(tmp_path, command):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(MAX_FILE_MB * 2**20 + 1)
    done = capped(tmp_path, *command, "huge")
    assert done.stderr.endswith("evplanner: huge: is larger than the limit of 256 MB\n")


def test_a_lack_of_memory_within_the_limits_is_said_plainly(tmp_path):
    (tmp_path / "dense.json").write_text("[" + "[]," * 9_900_000 + "[]]")
    done = capped(tmp_path, "solve", "dense.json", memory_mb=512)
    assert done.stderr == "evplanner: there is not enough memory for this file or trip\n"


@pytest.mark.slow
@pytest.mark.timeout(1800)
@pytest.mark.parametrize("name", ["register.csv", "register.xlsx"])
def test_a_national_register_imports(tmp_path, name):
    write_register(tmp_path / name, 150_000)
    done = capped(tmp_path, *IMPORT, name, memory_mb=2048, cpu_s=900)
    assert done.returncode == 0, done.stderr
    assert "150,000 rows, 150,000 public and open" in done.stderr
