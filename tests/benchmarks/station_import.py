"""Imports a made-up register: `python -m tests.benchmarks.station_import [ROWS] [xlsx]`.

The work runs on a thread, as in the window, while this one measures how long it is held up.
"""

import gc
import io
import os
import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
from openpyxl.xml.constants import SHEET_MAIN_NS

from evplanner.sources.area import Area
from evplanner.sources.conversion import from_batches
from evplanner.sources.library import Library
from evplanner.sources.options import Options
from evplanner.sources.progress import NO_REPORTER
from evplanner.sources.stations import library_stations, open_file, read_batches

HAMBURG_TO_MUNICH = Area(((53.55, 10.0), (48.14, 11.58)))
SHEET = "xl/worksheets/sheet1.xml"
POINTS = ["AC Typ 2 Steckdose;22", "AC Typ 2 Steckdose;11", "DC Combo 2 (CCS);150"]


def register(rows):
    """In the layout of the Bundesnetzagentur's CSV: 47 columns, two rows a site on average."""
    chance = random.Random(1)
    points = (f"Steckertypen{n};Nennleistung Stecker{n};EVSE-ID{n};Key{n}" for n in range(1, 7))
    others = ";".join(f"Angabe {n}" for n in range(16))
    yield "Ladesäulenregister;;;"
    yield f"Ladeeinrichtungs-ID;Betreiber;Status;Straße;Ort;Breitengrad;Längengrad;{others};" + (
        ";".join(points)
    )
    for number in range(rows):
        if number == 0 or chance.random() < 0.5:
            position = f"{chance.uniform(47.5, 54.5):.6f};{chance.uniform(6, 15):.6f}"
            site = f"Firma{chance.randrange(9000)};In Betrieb;Straße {number};Köln;{position}"
        point = f"{chance.choice(POINTS)};DE*XXX*E{number};{chance.getrandbits(256):x}"
        yield f"{number};{site.replace('.', ',')};{'Keine Angabe;' * 16}{point};{point}{';' * 16}"


def write_register(path, rows):
    """As CSV or as XLSX, by the path's extension."""
    if path.suffix == ".csv":
        with path.open("w", encoding="cp1252") as file:
            file.writelines(f"{line}\n" for line in register(rows))
        return
    # openpyxl would take minutes to write so many cells, so it only makes the empty workbook.
    openpyxl.Workbook().save(empty := io.BytesIO())
    with ZipFile(empty) as parts, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as book:
        for name in set(parts.namelist()) - {SHEET}:
            book.writestr(name, parts.read(name))
        with io.TextIOWrapper(book.open(SHEET, "w"), "utf-8") as sheet:
            sheet.write(f'<worksheet xmlns="{SHEET_MAIN_NS}"><dimension ref="A1:AU{rows + 2}"/>')
            sheet.write("<sheetData>")
            for line in register(rows):
                cells = (f'<c t="str"><v>{cell}</v></c>' for cell in line.rstrip(";").split(";"))
                sheet.write(f"<row>{''.join(cells)}</row>")
            sheet.write("</sheetData></worksheet>")


def measure(title, work):
    began_s, cpu_s, longest_s = time.perf_counter(), time.process_time(), 0.0
    with ThreadPoolExecutor() as pool:
        future = pool.submit(work)
        while not future.done():
            before_s = time.perf_counter()
            time.sleep(0.005)
            longest_s = max(longest_s, time.perf_counter() - before_s - 0.005)
    print(
        f"{title:24}{time.perf_counter() - began_s:6.1f} s{time.process_time() - cpu_s:6.1f} s CPU"
        f"   longest hold-up {longest_s * 1000:.0f} ms"
    )
    return future.result()


def main(rows="150000", kind="csv"):
    rows = int(rows)
    gc.disable()  # As in the window, where no worker thread collects.
    with tempfile.TemporaryDirectory() as folder:
        os.environ["EVPLANNER_HOME"] = folder
        write_register(path := Path(folder) / f"register.{kind}", rows)
        print(f"{rows:,} rows, {path.stat().st_size / 2**20:.0f} MB")
        tables = measure("open", lambda: open_file(path, "EUR"))
        [batch] = measure("read", lambda: read_batches(tables, "EUR", NO_REPORTER))
        measure("merge and price", lambda: from_batches([batch], Options(), HAMBURG_TO_MUNICH))
        measure("save to the library", lambda: Library().add(batch))
        found = measure(
            "take from the library", lambda: library_stations(Options(), HAMBURG_TO_MUNICH)
        )
    import resource  # Tests on Windows import this module too.

    print(found.summary)
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
