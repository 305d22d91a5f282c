"""Short ways to read some content as far as its sites, and to describe those."""

import csv
import io
import json

from evplanner.sources.batch import read_batch
from evplanner.sources.layout import guess_layout
from evplanner.sources.tables.reading import tables_in


def batch_of(content, tariffs=None):
    """`content` is bytes, text, or data to be saved as JSON."""
    if not isinstance(content, bytes | str):
        content = json.dumps(content)
    [table] = tables_in(content.encode() if isinstance(content, str) else content, "file")
    return read_batch(table, guess_layout(table, "EUR"), "EUR", tariffs=tariffs)


def table_row(cells):
    """A CSV file of one row near Utrecht, with these further cells by heading."""
    row = {"Latitude": "52.09", "Longitude": "5.12"} | cells
    stream = io.StringIO()
    csv.writer(stream, delimiter=";").writerows([row, row.values()])
    return stream.getvalue()


def outlets_of(site):
    """Each as "ccs2 150 DC", with "?" for what is unknown, in alphabetical order."""
    currents = {True: "AC", False: "DC", None: "?"}
    return sorted(
        f"{each.plug or 'any'} {f'{each.power_kw:g}' if each.power_kw else '?'} {currents[each.ac]}"
        for each in site.outlets
    )


def sites_by_name(batch):
    return {site.name: site for site in batch.sites.values()}
