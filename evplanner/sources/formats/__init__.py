"""The known sources. To add one, write a module with a `FORMAT` and list it here."""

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
