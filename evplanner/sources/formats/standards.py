"""The exchange formats of the industry. One general reader takes them all, by their columns."""

from evplanner.sources.formats.format import Format

OCPI = Format(
    "ocpi",
    "OCPI locations",
    "Charging locations from their operators' OCPI feeds",
    detects=lambda table: table.has("evses.connectors", "coordinates"),
)
OICP = Format(
    "oicp",
    "OICP charge points",
    "Charge points from their operators' OICP data",
    detects=lambda table: table.has("EvseID", "GeoCoordinates"),
)
DATEX = Format(
    "datex",
    "DATEX II sites",
    "Charging sites from a national access point (DATEX II)",
    detects=lambda table: any("refillpoint" in key for key in table.headings),
)
NOBIL = Format(
    "nobil",
    "NOBIL",
    "NOBIL, by Enova (Creative Commons Attribution)",
    detects=lambda table: table.has("attr.conn", "Position"),
)
