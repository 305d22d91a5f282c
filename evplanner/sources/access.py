"""Whether a charger works and who may use it, out of the words that sources use."""

import functools
import re

from evplanner.sources import site
from evplanner.sources.tables import cells

# All are matched against folded text, which has no spaces, accents or punctuation.
_PLANNED = re.compile(
    r"plan|constru|costruz|permit|propos|soon|voting|future|imbau|proje[ck]?t|proyect|previst|"
    r"aanleg|aanbouw|pending|awaiting|^p$"
)
_CLOSED = re.compile(
    r"clos|ina[ck]ti|deactiv|inopera|remov|delet|decommis|disus|dismant|outof|unavail|offline|"
    r"broken|fault|repair|maint|suspend|^not(?!known|specified)|^non(?:op|att|act|disp)|^nicht|"
    r"^no(?:oper|disp)|geschlossen|au(?:ss|s)er|wartung|defe[ck]t|storung|stillgelegt|abgebaut|"
    r"ferme|hors|panne|gesloten|buiten|cerrad|fuerade|averia|foradeserv|fuoriserv|chius|stengt|"
    r"^t$"
)
_WORKING = re.compile(
    r"operati|inservice|enservic|inbetrieb|inbedrijf|available|^a[ck]tiv|^open$|^live$|working"
)
_PUBLIC = re.compile(r"publi|pubblic|offentl|oeffentl|openba|libre|unrestrict|norestrict")
_NOT_PUBLIC = re.compile(r"(?:not?|non|nicht|niet|ikke)(?:publi|pubblic|o?e?offentl|oeff|openba)")
_PRIVATE = re.compile(
    r"priv|^(?:acces+o?)?restr[a-z]{4,7}(?:access|use)?$|staff|employee|mitarbeiter|resident|"
    r"anwohner|tenant|fleet|taxi|teststation|permit(?:holder|required)|^noaccess$"
)
_CUSTOMERS = re.compile(
    r"customer|client|guest|patron|visitor|dealer|kunde|gaste|besucher|klant|gasten|bezoeker|"
    r"huesped|ospiti|withpurchase"
)
_EVERYBODY_TOO = re.compile(r"non(?:customer|guest)|customer(?:service|support|care)|andpublic")
_TESLAS_ONLY = re.compile(
    r"teslas?(?:use|vehicles|cars|drivers)?only|(?:only|nur)(?:for|fur)?tesla"
)
_CARS = re.compile(r"car(?!go)|auto(?!b)|pkw|voiture|coche|cotxe|turismo|passenger|^all|short")
_OTHER_VEHICLES = re.compile(
    r"bike|bicy?c|fahrrad|velo|fiets|moto|moped|scooter|twowheel|truck|lorr|hgv|lkw|camion|bus|boat"
)
_ELECTRIC = re.compile(r"ele[ckt]|strom|^b?ev$|^$")
_DEALER = re.compile(r"dealer|autohaus|concession")
_LODGING = re.compile(r"hotel|motel|^inn$|^bb$|lodg|accommod|campground|rvpark|multiunit")


@functools.lru_cache(maxsize=1024)
def status_reason(status: str) -> str:
    """Why a charger with this status is left out; empty if it works, or may."""
    word = cells.fold(status)
    if _PLANNED.search(word) and "unplanned" not in word:
        return site.PLANNED
    return site.CLOSED if _CLOSED.search(word) or cells.flag(word) is False else ""


def is_working(status: str) -> bool:
    """Whether the status says that a charger works."""
    return bool(_WORKING.search(cells.fold(status))) and not status_reason(status)


def is_status(text: str) -> bool:
    """Whether the text is a usual way to say that a charger works, or does not."""
    word = cells.fold(text)
    return (
        len(word) > 2
        and cells.flag(word) is None
        and bool(_WORKING.search(word) or status_reason(text))
    )


@functools.lru_cache(maxsize=1024)
def is_private(access: str) -> bool:
    """Whether a traveller may not charge there, not even as a customer."""
    word = cells.fold(access)
    if is_for_customers(access):
        return False
    if _NOT_PUBLIC.search(word):
        return True
    return bool(_PRIVATE.search(word)) and not _PUBLIC.search(word) and "semi" not in word


@functools.lru_cache(maxsize=1024)
def is_for_customers(access: str) -> bool:
    """Whether only a business's customers, guests or visitors may charge there."""
    word = cells.fold(access)
    return bool(_CUSTOMERS.search(word)) and not _EVERYBODY_TOO.search(word)


def is_access(text: str) -> bool:
    """Whether the text is a usual way to say who may charge."""
    word = cells.fold(text)
    return bool(_PUBLIC.search(word) or _PRIVATE.search(word) or _CUSTOMERS.search(word))


def is_for_teslas(text: str) -> bool:
    """Whether the text says that only Teslas may charge."""
    return bool(_TESLAS_ONLY.search(cells.fold(text)))


def is_tesla(operator: str) -> bool:
    """Whether an operator's name is Tesla's."""
    return cells.fold(operator).startswith("tesla")


def is_dealer(kind_of_place: str) -> bool:
    """Whether it is a car dealer's, whose chargers are for its clients."""
    return bool(_DEALER.search(cells.fold(kind_of_place)))


def is_home(kind_of_place: str) -> bool:
    """Whether it is somebody's home."""
    return cells.fold(kind_of_place) in ("privatehome", "home")


def is_lodging(kind_of_place: str) -> bool:
    """Whether people stay the night there, so that its slow chargers are theirs."""
    return bool(_LODGING.search(cells.fold(kind_of_place)))


def is_for_other_vehicles(vehicles: str) -> bool:
    """Whether a list of vehicles names two-wheelers, lorries or boats, and no cars."""
    word = cells.fold(vehicles)
    return bool(_OTHER_VEHICLES.search(word)) and not _CARS.search(word)


def is_electric(fuel: str) -> bool:
    """Whether the fuel is electricity, or is not named."""
    return bool(_ELECTRIC.search(cells.fold(fuel)))
