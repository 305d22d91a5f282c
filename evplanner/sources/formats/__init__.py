"""The known sources.

To add one, write a module whose `FORMAT` turns a row into a `Site` or raises `Skip`. List it in
`FORMATS`, by how far it is to be believed. Put a made-up sample in `tests/sources/station_files/`,
where the fuzz tests find it.
"""

from evplanner.sources.formats import (
    afdc,
    bnetza,
    irve,
    open_charge_map,
    openstreetmap,
    standards,
    supercharge_info,
    supercharger_prices,
)

# Where several describe one site, the earlier is believed first.
FORMATS = {
    known.source: known
    for known in (
        supercharger_prices.FORMAT,
        supercharge_info.FORMAT,
        standards.OCPI,
        standards.OICP,
        standards.DATEX,
        standards.NOBIL,
        afdc.FORMAT,
        bnetza.FORMAT,
        irve.FORMAT,
        open_charge_map.FORMAT,
        openstreetmap.FORMAT,
    )
}
