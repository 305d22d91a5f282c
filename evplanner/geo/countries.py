"""What the built-in map knows of each country's roads."""

from typing import NamedTuple

from evplanner.geo import map_files


class Country(NamedTuple):
    """One country. The figures are typical ones, and model-written."""

    code: str  # ISO 3166-1 alpha-2
    name: str
    has_corridors: bool  # otherwise its motorways are unknown, and its roads get a typical speed
    vignette: str  # the roads that need one: "motorways", "all" or ""
    toll_eur_per_km: float  # on its toll roads

    def needs_vignette(self, on_motorway: bool) -> bool:
        """Whether a car needs the country's vignette on a motorway, or on another highway."""
        return self.vignette == "all" or (self.vignette == "motorways" and on_motorway)


@map_files.once
def countries() -> tuple[Country, ...]:
    """The countries, in the order in which the highway graph numbers them."""
    table = map_files.read("countries")
    columns = (table[field].tolist() for field in Country._fields)
    return tuple(Country(*row) for row in zip(*columns, strict=True))
