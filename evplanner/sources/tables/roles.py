"""What a column can mean, and the headings that suggest each meaning."""

import functools
import re
from typing import NamedTuple

from evplanner.model.formatting import KM_PER_MILE
from evplanner.sources.plugs import plug_names
from evplanner.sources.ratings import heading_rating
from evplanner.sources.tables.cells import fold, spaced


class Role(NamedTuple):
    """One meaning. Roles that differ only in unit fill the same field."""

    label: str
    field: str
    pattern: str  # matches a whole folded heading
    factor: float = 1.0  # to the field's own unit


POSITION_FIELDS = ("lat", "lat_lon", "lon_lat")
# Each connector of a row may have its own column for these, so several columns can fill them.
CONNECTOR_FIELDS = (
    "plugs", "plug_count", "power", "current", "volts", "amperes", "phases", "status", "access",
    "restrictions", "private", "planned", "closed", "price", "per_minute", "per_session",
    "tariffs", "description",
)  # fmt: skip

_MILES, _HOURS, _MINUTES = "(in)?mi(les?)?", "(in)?(h|hrs?|hours?|std)", "(in)?(min|mins|minutes?)"
PRICE_WORDS = "(price|cost|tariff?|rate|fee|preis|kosten|prix|prijs|preu|precio|prezzo|pris|cena)"
POWER_WORDS = "(power|leistung|puiss|vermogen|poten[cz]|effekt|output|kilowatt|vykon|teho|galia)"
PLUG_WORDS = (
    "(plug|conn?ect(or|ion|eur|ore)|connett?or[ei]|conn?exio?n?|socket|outlet|stecker|anschluss|"
    "prise|presa|stekker|kontakt|tomada|zlacze)"
)
_TYPE = "(typ(e|es|en|us)?|tipo|tipus|art(en)?|standards?|kind)"
_LENGTH = "(road|driving)?(dist|distance|length|entfernung|lange|strecke|longueur|afstand)"
_WAIT = "(wait(ing)?|queue|warte|attente)(time|zeit)?"
_EXTRA = "(extra|delay|ferry|crossing)(time)?"
_END = "(id|node|name|station|city|town|place)?"
_SITE = "(ev)?(charg(e|ing|er))?(station|site|location|device|point|pool|place|poi|addressinfo)?"
_COUNT = "(number|num|no|nr|nb|nbre|n|count|total|anzahl|aantal|numero|antall?)(of|de)?"
_POINTS = (
    "((charg(e|ing)|refill)?points|stalls?|evses?|bays|ports|chargers|ladepunkte|laadpunten|pdc|"
    "places|plazas|puntos)"
)
_OPERATOR = (
    "(ev|sub|station)?(operator|network|provider|brand|betreiber|operateur|cpo|operador|operatore|"
    "exploitant|anbieter|(promotor)?gestore?|devicecontroller)(info)?(name)?|"
    "n(om)?(operateur|enseigne)|ownedby"
)

NAME = Role("Name", "name", f"{_SITE}(names?|title|label)|station|site|standort(name)?|nstation|"
            "displayname|(nom|nome|nombre|naam|navn|namn|nazwa|nazev)(.*sta[ct]i.*)?|bezeichnung|ladestation|"
            "designacio.*|denomina[cz]io.*")  # fmt: skip
LAT = Role("Latitude", "lat", "(geo|gps|site|station|location|wgs84|[xy])?"
           "(lat|latt?itud[a-z]*|breite.*|breedtegraad)(deg.*|dd|dg|wgs84|n|y)?")  # fmt: skip
LON = Role("Longitude", "lon", "(geo|gps|site|station|location|wgs84|[xy])?(lon|lng|long|"
           "longitud[a-z]*|(la|lae|le)ng(en|te)gra.*)(deg.*|dd|dg|wgs84|e|x)?")  # fmt: skip
LAT_LON = Role("Latitude, longitude", "lat_lon", "(gps|geo)?(coord[a-z]*|koordinaten)(?<!xy)|gps|"
               "(geo)?(position|location)1?|lat(itude)?(lon|lng)[a-z]*|geopoint.*")  # fmt: skip
LON_LAT = Role(
    "Longitude, latitude", "lon_lat", "(lon|lng)[a-z]*lat[a-z]*|coord.*xy|wkt|(the)?geom.*"
)
X = Role("x (km)", "x", "(pos|point)?x(km|coord.*)?|coord.*x")
Y = Role("y (km)", "y", "(pos|point)?y(km|coord.*)?|coord.*(?<!x)y")
POWER = Role("Power (kW)", "power", f"(?!.*(assumed|type|source|supply|factor)).*{POWER_WORDS}.*|"
             ".*kw(max|[ad]c)?|kw.*(?<!kwh)|moc|"
             "charg(e|ing)(capacity|speed|facilities)")  # fmt: skip
POWER_W = Role("Power (W)", "power", ".*(?<!kilo)watts?", 0.001)
PLUGS = Role("Plugs", "plugs", f"(ev)?{PLUG_WORDS}(e|s|es|en)?{_TYPE}?|"
             f"{_TYPE}(de|di|of)?({PLUG_WORDS}(e|s|es)?|ladepunkte?)|standard")  # fmt: skip
PLUG_COUNT = Role("One kind of plug: how many, or yes", "plug_count", "")
CURRENT = Role("AC or DC", "current", "ac(or|oder)?dc|dc(or|oder)?ac|.*(current|power)(type)?|"
               "stromart|stroomtype|(ev)?(charg(e|er|ing))?(method|mode|level)|"
               f"({_TYPE}(de|di|of)?)?(courant|corrente?|corriente|current)")  # fmt: skip
PRICE = Role("Price per kWh, or in words", "price",
             "(ev|usage|energy|charging|unit|kwh|strom|arbeits|lade|adhoc)?"
             f"({PRICE_WORDS}s?|pricing|tarification)([a-z]{{3}}|.*kwh.*|description)?|"
             "([a-z]{3})?(per)?kwh|payment(required)?details")  # fmt: skip
TARIFFS = Role("Tariffs (OCPI or DATEX II)", "tariffs", "tariff(ids?|s)|energyrate")
STATUS = Role("Status", "status", "(?!.*(publish|submi|geocod|sensor|verif|update)).*"
              "(status|statut)(code|type)?|(etat|estado|estat|stato|zustand)|"
              "(is)?(operational|open|active|enabled)")  # fmt: skip
ACCESS = Role("Access", "access", "access?o?(code|type)?|zugang(sart)?|usage(type)?|(is)?public|"
              "publish|toegang")  # fmt: skip
LENGTH = Role("Length (km)", "km", f"{_LENGTH}?(in)?(km|kilomet(re|er)s?)|{_LENGTH}|weight")

# Of the roles that match a heading, the first that suits the column's values takes it.
STATION_ROLES = (
    NAME,
    Role("ID", "id", f"({_SITE}|node|object|evse)(id|idg|ref|code|key)|node|idstation"),
    LAT, LON, LAT_LON, LON_LAT, X, Y,
    Role("Price (cents per minute)", "per_minute", ".*(ct|cents?|pence)(per)?min(ute)?", 0.01),
    Role("Price per minute", "per_minute", f".*{PRICE_WORDS}.*min(ute)?(eur|usd|gbp)?|perminute|"
         "minutenpreis"),
    Role("Session fee", "per_session", f"(session|start|connection)({PRICE_WORDS}|gebuhr).*|"
         f"{PRICE_WORDS}persession.*"),
    Role("Price (cents per kWh)", "price",
         f"(.*{PRICE_WORDS})?(in)?(ct|cents?|pence|p)(per)?kwh", 0.01),
    TARIFFS, PRICE,
    Role("Currency", "currency", "currency(code)?|wahrung|devise|valuta"),
    Role("Volts", "volts", ".*(voltage|volts?|spannung|tension)(inv|v)?"),
    Role("Amperes", "amperes", ".*(amperage|amps|amperes?|current|stromstarke|intensit[eya].?)a?"),
    Role("Phases", "phases", f"({_COUNT})?(phases?|phasen|fasen?|fases)"),
    POWER, POWER_W, CURRENT, PLUGS, PLUG_COUNT,
    Role("Operator", "operator", _OPERATOR),
    STATUS,
    Role("Planned, yes or no", "planned",
         "(is)?((coming|open|opening)soon|planned|underconstruction|geplant)"),
    Role("Closed, yes or no", "closed", "(is)?(temporarily|permanently)?(closed|underrepair|broken|"
         "outof(order|service)|removed|deleted|decommissioned|inactive|(under|in)maintenance)"),
    ACCESS,
    Role("Restrictions", "restrictions",
         "(access|parking)?restriction(s|details)?|accessibility|zuganglichkeit|availability"),
    Role("Private, yes or no", "private", "(is)?(privat|private|prive|restricted(access)?)"),
    Role("Kind of place", "facility", "(facility|location|site|venue)type"),
    Role("Fuel", "fuel", "fuel(type)?(code)?|kraftstoff|carburant|energycarrier"),
    Role("Vehicles", "vehicles", f"vehicles?{_TYPE}?|{_TYPE}(de)?veh?ic[a-z]*|fahrzeug{_TYPE}"),
    Role("Open to cars other than Teslas", "other_cars",
         "opento(others|all|nontesla.*|other(evs|cars|makes))|otherevs|nontesla"),
    Role("Teslas only, yes or no", "tesla_only", "(is)?teslas?only"),
    Role("Stalls", "stalls", f"{_COUNT}{_POINTS}(estacio)?|{_POINTS}(count)?|capacity"),
    Role("Address", "street", "(street|full|site|station)?address(line)?1?|addresslinetext|"
         "street(name)?|thoroughfare|stra(ss|s)e(name)?|adress?e?|adreca|direccion|indirizzo|straat"),
    Role("House number", "house_number",
         "(house|building)(number|num|no)|hausn(umme)?r|huisnummer"),
    Role("Postcode", "postcode", "post(al)?code|zip(code)?|plz|postleitzahl|cod(e|igo)postal"),
    Role("Town", "town", "city|(post)?town|ort|stadt|ville|commune?|municipio?|plaats|localidad"),
    Role("Country", "country", "country(iso)?(code)?|land(code)?|pays|pais"),
    Role("Opening hours", "opening_hours", "(opening|operating|business|regular)?(hours|times)|"
         "accessdaystime|o?e?o?ffnungszeiten|horaires?|horario?|orari|openingstijden"),
    Role("Always open, yes or no", "always_open",
         "twentyfourseven|(is)?(open|access|accessible)?24(h|hours|7)"),
    Role("Date of the prices", "dated", "(date)?(last)?(updated?|modified|confirmed)(at|on)?|"
         "pricedate|stand"),
    Role("Description", "description", "desc(ription)?|beschreibung|omschrijving|descripcion"),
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

# What such a nested object says is about itself, and not about the site.
_OTHER_THINGS = re.compile(
    r"image|photo|media|review|comment|checkin|^users?$|owner|provider|operator|energymix|related|"
    r"amenit|contact|helpdesk|payment|schedule|exceptional|submission|entrance|^parking"
)
# The last part of "operator.name" or "name.en" adds nothing to the one before it.
_FILLERS = (
    "name",
    "organisationname",
    "title",
    "label",
    "value",
    "text",
    "google",
    "en",
    "de",
    "fr",
    "nl",
    "es",
    "it",
)
_NO_PLUG = re.compile("other|.*bikes?|.+tesla|tesla(only|owner).*|.*(households|wireless).*")
_REPEAT = re.compile(r" \(column \d+\)$")
_KIND_OF_CONNECTOR = re.compile(
    r"\b(?:[ad]c|ccs|combo|chademo|nacs|schuko|(?:type?|level) ?\d)\d?\b"
)


def role_of(heading: str) -> Role | None:
    """The likeliest meaning of a heading, in a table of either kind."""
    return next(iter(roles_of(heading, STATION_ROLES) or roles_of(heading, LINK_ROLES)), None)


def roles_of(heading: str, choices: tuple[Role, ...]) -> tuple[Role, ...]:
    """The meanings that a heading suggests, the likeliest first."""
    return _roles_of(heading[-200:], choices is STATION_ROLES)


@functools.lru_cache(maxsize=16384)
def _roles_of(heading: str, of_stations: bool) -> tuple[Role, ...]:
    choices = STATION_ROLES if of_stations else LINK_ROLES
    parts = [
        part.rpartition(":")[2] or part for part in re.split(r"[./]", _REPEAT.sub("", heading))
    ]
    *outer, last = [part for part in parts if not part.isdecimal()] or [""]
    found = _matching(fold(heading), choices) if len(heading) < 60 else []
    if any(_OTHER_THINGS.search(fold(part)) for part in outer):
        is_operator = fold(last) in _FILLERS and re.fullmatch(_OPERATOR, fold(outer[0]))
        return tuple(role for role in choices if role.field == "operator" and is_operator)
    if outer and fold(last) in _FILLERS:
        found += _matching(fold(outer[-1] + last), choices)
        last = outer.pop()
    if outer:
        found += _matching(fold(outer[-1] + last), choices)
    # The id of a nested object is not the record's own.
    found += [role for role in _matching(fold(last), choices) if not outer or role.field != "id"]
    if of_stations:
        found += _connector_roles(last)
    return tuple(dict.fromkeys(found))


def _connector_roles(heading: str) -> list[Role]:
    """The meanings of a heading that speaks of one connector: "Plug 2", "DC price", "CCS"."""
    unnumbered = fold(re.sub(r"\d", "", heading))
    keys = (
        unnumbered,
        re.sub(f"^{PLUG_WORDS}", "", unnumbered),
        fold(_KIND_OF_CONNECTOR.sub("", spaced(heading))),
    )
    found = [role for key in keys for role in _matching(key, STATION_ROLES)]
    found = [role for role in found if role.field in CONNECTOR_FIELDS]
    rating = heading_rating(heading)
    names_one_plug = len(plug_names(heading)) == 1 and not _NO_PLUG.fullmatch(fold(heading))
    names_one_kind = names_one_plug or rating.ac is not None or rating.stated_kw
    return [*found, PLUG_COUNT] if names_one_kind and len(heading) < 40 else found


def _matching(key: str, choices: tuple[Role, ...]) -> list[Role]:
    return [role for role in choices if key and re.fullmatch(role.pattern, key[:60])]
