"""What a column can mean, and the headings that suggest each meaning."""

import functools
import re
from typing import NamedTuple

from evplanner.model.formatting import KM_PER_MILE
from evplanner.sources.plugs import plug_names
from evplanner.sources.tables.cells import fold


class Role(NamedTuple):
    """One meaning. Roles that differ only in unit fill the same field."""

    label: str
    field: str
    pattern: str  # matches a whole folded heading
    factor: float = 1.0  # to the field's own unit


_MILES, _HOURS, _MINUTES = "(in)?mi(les?)?", "(in)?(h|hrs?|hours?|std)", "(in)?(min|mins|minutes?)"
_PRICE = "(price|cost|tariff?|rate|fee|preis|kosten|prix|prijs|precio|prezzo|pris|cena)"
_POWER = "(power|leistung|puiss|vermogen|poten[cz]|effekt|output)"
_LENGTH = "(road|driving)?(dist|distance|length|entfernung|lange|strecke|longueur|afstand)"
_WAIT, _EXTRA = (
    "(wait(ing)?|queue|warte|attente)(time|zeit)?",
    "(extra|delay|ferry|crossing)(time)?",
)
_END = "(id|node|name|station|city|town|place)?"

PLUG_COLUMN = Role("One plug, yes or no", "plug_columns", "")
LAT = Role("Latitude", "lat", "(geo|gps|site|station|[xy])?(lat|latitud[a-z]*|breite.*)"
           "(deg.*|dd|dg|wgs84|n|y)?")  # fmt: skip
LON = Role("Longitude", "lon", "(geo|gps|site|station|[xy])?(lon|lng|long|longitud[a-z]*|"
           "(la|lae|le)ng(en|te)gra.*)(deg.*|dd|dg|wgs84|e|x)?")  # fmt: skip
X, Y = Role("x (km)", "x", "(pos)?x(km|coord.*)?"), Role("y (km)", "y", "(pos)?y(km|coord.*)?")
LENGTH = Role("Length (km)", "km", f"{_LENGTH}?(in)?(km|kilomet(re|er)s?)|{_LENGTH}|weight")

# The first role that matches a heading takes it.
STATION_ROLES = (
    Role("Name", "name", "(station|site|location|charger|place)?(name|title|label)|"
         "station|site|(nom|nome|nombre|naam|navn|nazwa)(.*sta[ct]i.*)?|standort(name)?|"
         "nstation|bezeichnung|ladestation"),
    Role("ID", "id", "(station|site|location|node|object)?(id|ref|code|key)|node|idstation"),
    LAT, LON,
    Role("Latitude, longitude", "lat_lon", "(gps)?(coord[a-z]*|koordinaten)(?<!xy)|gps|position|"
         "lat(itude)?(lon|lng)[a-z]*|geopoint.*"),
    Role("Longitude, latitude", "lon_lat", "(lon|lng)[a-z]*lat[a-z]*|coord.*xy|wkt|(the)?geom.*"),
    X, Y,
    Role("Price per minute", "per_minute", f".*{_PRICE}.*min(ute)?(eur|usd|gbp)?|perminute|"
         "minutenpreis"),
    Role("Session fee", "per_session", f"(session|start|connection)({_PRICE}|gebuhr).*|"
         f"{_PRICE}persession.*"),
    Role("Price (cents per kWh)", "price", f"(.*{_PRICE})?(in)?(ct|cents?|pence|p)(per)?kwh", 0.01),
    Role("Price per kWh, or in words", "price",
         "(ev|usage|energy|charging|unit|kwh|strom|arbeits)?"
         f"({_PRICE}s?|pricing|tarification)([a-z]{{3}}|.*kwh.*)?|([a-z]{{3}})?(per)?kwh"),
    Role("Currency", "currency", "currency(code)?|wahrung|devise|valuta"),
    Role("Power (kW)", "power",
         f"(?!.*(assumed|type|source|supply)).*{_POWER}.*|.*kw|kw(max)?|moc"),
    Role("Operator", "operator", "(ev)?(operator|network|provider|brand|betreiber|operateur|cpo|"
         "operador|exploitant|anbieter)(name)?|n(om)?(operateur|enseigne)"),
    Role("Plugs", "plugs", "(ev)?(plug|connector|socket|stecker|connecteur|prise)(typ)?(e|s|es|en)?"
         "|type(de)?prise"),
    PLUG_COLUMN,
    Role("AC or DC", "current", "ac|acdc|current(type)?|powertype|stromart|courant"),
    Role("Status", "status",
         "(operational|station)?status(code|type)?|statut|etat|operational|open|active"),
    Role("Access", "access", "access(code|type)?|acces|zugang|usage(type)?|(is)?public"),
    Role("Private, yes or no", "private", "(is)?(privat|private|prive)"),
    Role("Fuel", "fuel", "fuel(type)?(code)?|kraftstoff|carburant"),
    Role("Open to cars other than Teslas", "other_cars", "opentoothers|otherevs|opentonontesla"),
    Role("Wait (hours)", "wait_h", _WAIT + _HOURS),
    Role("Wait (minutes)", "wait_h", f"{_WAIT}({_MINUTES})?", 1 / 60),
    Role("Detour (km)", "detour_km", "(detour|umweg)(in)?(km)?"),
    Role("Detour (miles)", "detour_km", f"detour{_MILES}", KM_PER_MILE),
)  # fmt: skip
LINK_ROLES = (
    Role("From", "start", f"(from|source|start|origin|von|de|van){_END}|u"),
    Role("To", "end", f"(to|target|end|destination|dest|nach|vers|naar|a){_END}|v"),
    LENGTH,
    Role("Length (miles)", "km", f"{_LENGTH}?{_MILES}", KM_PER_MILE),
    Role("Length (metres)", "km", f"{_LENGTH}(in)?(m|met(re|er)s)", 0.001),
    Role("Two-way", "two_way", "twoway|bothways|bidirectional|undirected"),
    Role("One-way", "one_way", "oneway|directed"),
    Role("Speed (km/h)", "speed_kmh", "(speed|geschwindigkeit|vitesse)(limit)?(kmh|kph)?|kmh"),
    Role("Speed (mph)", "speed_kmh", "(speed)?(limit)?mph", KM_PER_MILE),
    Role("Toll", "toll", "(tolls?|maut|peage|fare)([a-z]{3})?"),
    Role("Extra time (hours)", "extra_h", _EXTRA + _HOURS),
    Role("Extra time (minutes)", "extra_h", _EXTRA + _MINUTES, 1 / 60),
)


@functools.lru_cache(maxsize=4096)
def role_of(heading: str, roles: tuple[Role, ...] = STATION_ROLES + LINK_ROLES) -> Role | None:
    """The meaning that a heading suggests. Of "gps.lat", the last part is tried too."""
    if PLUG_COLUMN in roles and _names_one_plug(heading):
        return PLUG_COLUMN
    outer, _, inner = heading.rpartition(".")
    # The name or id of a nested object is not the record's own, but an operator's name is telling.
    last = outer if fold(inner) in ("name", "title") else "" if fold(inner) == "id" else inner
    for key in filter(None, (fold(heading)[:60], fold(last)[:60] if outer else "")):
        if role := next((each for each in roles if re.fullmatch(each.pattern, key)), None):
            return role
    return None


def _names_one_plug(heading: str) -> bool:
    names = plug_names(heading)
    return len(names) == 1 and names[0] not in ("tesla", "household") and len(heading) < 40
