"""Checks of an installation by its commands. Between them they load every library."""

import json
import math
import re
import zipfile
from pathlib import Path
from typing import Any

from install_checks.program import Program, expect

MAP_EXAMPLE = "paris-to-nice.json"
SMALL_EXAMPLE = "layered-2-levels.json"
# Short runs: these checks ask whether a method works, and the tests ask how well.
SHORT_RUNS = {"epsilon": "points=3", "minlp": "points=2", "ga": "weights=2", "pso": "weights=2"}
FILE_SIGNATURES = {
    ".pdf": b"%PDF",
    ".png": b"\x89PNG",
    ".svg": b"<?xml",
    ".gpx": b"<?xml",
    ".json": b"{",
}
STATIONS = [
    ("Name", "Latitude", "Longitude", "Power (kW)", "Price per kWh", "Currency"),
    ("Köln Süd", "50.89", "6.97", "150", "0.59", "EUR"),
    ("Limburg", "50.38", "8.09", "300", "0.55", "CHF"),
]


def kernels_compile_once(program: Program) -> None:
    """The second solve, from another folder, compiles nothing."""
    solve = ("solve", program.examples / MAP_EXAMPLE)
    first = program.run(*solve, NUMBA_DEBUG_CACHE="1")
    second = program.run(*solve, NUMBA_DEBUG_CACHE="1", cwd=program.examples)
    saved = re.findall(r"data saved to '(.*)'", first)
    expect(saved, "the first solve kept no kernel")
    expect("data saved" not in second, "the second solve compiled again")
    expect("data loaded" in second, "the second solve loaded no kernel")
    if program.read_only:
        outside = [path for path in saved if not Path(path).is_relative_to(program.home)]
        expect(not outside, f"kernels were kept outside the user's cache: {outside}")


def every_method_solves(program: Program) -> None:
    """Each finds plans. None is faster than the exact method, and the proving ones match it."""
    offered = re.findall(r"--method \{(.*?)\}", program.run("solve", "-h"))[0].split(",")
    expect({"exact", *SHORT_RUNS} <= set(offered), f"only these methods are offered: {offered}")
    fronts = {method: _front(program, method) for method in offered}
    best_h = fronts["exact"]["plans"][0]["time_h"]
    for method, front in fronts.items():
        expect(front["quality"] != "cut_short", f"{method} did not finish")
        time_h = front["plans"][0]["time_h"]
        matches = math.isclose(time_h, best_h, rel_tol=1e-4)
        fair = matches or (front["quality"] == "heuristic" and time_h > best_h)
        expect(fair, f"{method} takes {time_h} h at best, and the exact method {best_h} h")


def research_commands_work(program: Program) -> None:
    """A network is generated, written as a model, and compared on with figures."""
    program.run("generate", "-o", "generated.json")
    program.run("solve", "generated.json", "--method", "epsilon", "--write-model", "model.lp")
    expect((program.home / "model.lp").stat().st_size, "the model is empty")
    search = ("--method", "ga", "--set", SHORT_RUNS["ga"])
    program.run("compare", program.examples / SMALL_EXAMPLE, *search, "--figures", "figures")
    expect(list(program.home.glob("figures/*.png")), "compare drew no figure")


def routes_export(program: Program) -> None:
    """A route on the highways goes out in each kind of file."""
    for suffix, signature in FILE_SIGNATURES.items():
        path = program.home / f"route{suffix}"
        program.run("solve", program.examples / MAP_EXAMPLE, "-o", path)
        expect(path.read_bytes().startswith(signature), f"{path.name} is not what its name says")


def stations_import(program: Program) -> None:
    """A trip between two towns takes stations from a workbook and from an old Windows CSV.

    Its departure makes the schedule look up time zones.
    """
    workbook = program.home / "stations.xlsx"
    table = program.home / "stations.csv"
    write_workbook(workbook, STATIONS)
    table.write_text("\n".join(map(";".join, STATIONS)), encoding="cp1252")
    departure = ("--depart", "2027-07-01T08:00")
    for path in (workbook, table):
        program.run(
            "new", "Amsterdam", "Frankfurt", "--stations", path, *departure, "-o", "trip.json"
        )
        trip = (program.home / "trip.json").read_text(encoding="utf-8")
        expect(all(row[0] in trip for row in STATIONS[1:]), f"{path.name} lost a station")
        program.run("solve", "trip.json", "--pick", "balanced", PYTHONTZPATH="")


def notices_are_there(program: Program) -> None:
    """The licence and the credits came along, and the program knows its version."""
    expect(re.match(r"evplanner \d", program.run("--version")), "the version is unknown")
    folders = [*program.folder.glob("licences"), *program.folder.rglob("evplanner-*/licenses")]
    texts = [path.read_text("utf-8") for folder in folders for path in folder.rglob("*.txt")]
    for words in ("GNU GENERAL PUBLIC LICENSE", "GNU LESSER GENERAL", "Open Database License"):
        expect(any(words in text for text in texts), f"no notice says {words!r}")


def write_workbook(path: Path, rows: list[Any]) -> None:
    """The least that makes an XLSX file, since these checks run on Python alone."""
    site = "http://schemas.openxmlformats.org"
    main = f"{site}/spreadsheetml/2006/main"
    related = f"{site}/officeDocument/2006/relationships"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    cell = '<c t="inlineStr"><is><t>{}</t></is></c>'.format
    cells = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{site}/package/2006/content-types">'
        f'<Override PartName="/xl/workbook.xml" ContentType="{kind}"/></Types>',
        "xl/workbook.xml": f'<workbook xmlns="{main}" xmlns:r="{related}">'
        '<sheets><sheet name="Stations" sheetId="1" r:id="one"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{site}/package/2006/relationships">'
        f'<Relationship Id="one" Type="{related}/worksheet" Target="one.xml"/></Relationships>',
        "xl/one.xml": f'<worksheet xmlns="{main}"><sheetData>{cells}</sheetData></worksheet>',
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def _front(program: Program, method: str) -> Any:
    settings = ("--set", SHORT_RUNS[method]) if method in SHORT_RUNS else ()
    trip = program.examples / SMALL_EXAMPLE
    return json.loads(program.run("solve", trip, "--json", "--method", method, *settings))
