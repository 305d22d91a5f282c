"""What can be set for each method."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from evplanner.model.errors import InputError
from evplanner.model.validation import describe, quoted

# Offered by name; any other that Pyomo finds is taken too.
KNOWN_SOLVERS = (
    "highs", "scip_direct", "scip", "cbc", "glpk", "gurobi", "cplex", "baron", "bonmin", "couenne",
)  # fmt: skip

MAX_SEED = 2**32 - 1

Probability = Annotated[float, Field(ge=0.001, le=0.999)]
Acceleration = Annotated[float, Field(ge=0.01, le=4.99)]


class Settings(BaseModel):
    """Checked settings. Numbers and flags may come as text, as they do from a command line."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @classmethod
    def read(cls, values: Mapping[str, Any]) -> Self:
        """The settings with these values and defaults for the rest, or an `InputError`."""
        try:
            return cls.model_validate(dict(values))
        except ValidationError as error:
            fault = describe(error, cls, values)
            raise InputError(f"setting {fault.place}: {fault.cause}") from None

    def changes(self) -> dict[str, Any]:
        """The fewest values that `read` needs to give these settings."""
        return self.model_dump(exclude_defaults=True)


class ExactSettings(Settings):
    """The exact method."""

    prove: bool = False
    """Go on until the front is proven exact. With thousands of stations, that can take minutes"""


class SweepSettings(Settings):
    """What the two methods on Pyomo share."""

    objective: Literal["both", "time", "cost"] = "both"
    """The whole front, or only its fastest or its cheapest plan"""
    points: Annotated[int, Field(ge=2, le=1000)] = 20
    """The most plans to look for, both ends included"""
    step: Annotated[float, Field(ge=0.0001, le=1e9)] | None = None
    """How much cheaper each plan must be than the last; it replaces the number of points"""
    solver: Annotated[str, Field(min_length=1)] = "highs"
    """The name of an installed Pyomo solver"""


class MinlpSettings(SweepSettings):
    """The nonlinear model is much slower, so it looks for fewer plans."""

    points: Annotated[int, Field(ge=2, le=1000)] = 5
    """The most plans to look for, both ends included"""
    solver: Annotated[str, Field(min_length=1)] = "scip_direct"
    """The name of an installed Pyomo solver that takes nonlinear constraints"""
    cuts: bool = True
    """Add constraints that change no optimum, but let the solver prove it much sooner"""


class SearchSettings(Settings):
    """What the two population methods share."""

    PAPER: ClassVar[dict[str, Any]] = {
        "epochs": 1000, "population": 1000, "weights": 1, "encoding": "matrix",
        "repair": False, "normalise": False, "archive": False,
    }  # fmt: skip

    preset: Literal["default", "paper"] = "default"
    """Where the other settings start from"""
    epochs: Annotated[int, Field(ge=1, le=100_000)] = 25
    """Generations for each weight"""
    population: Annotated[int, Field(ge=10, le=10_000)] = 50
    """Individuals in each generation"""
    weights: Annotated[int, Field(ge=1, le=1000)] = 16
    """Searches, each with its own balance of time and cost; 1 weighs the two equally"""
    encoding: Literal["links", "matrix"] = "links"
    """A score for each real link, or for every pair of nodes as in the paper"""
    repair: bool = True
    """Adjust each stop's charge so that the car reaches the next"""
    normalise: bool = True
    """Scale time and cost to the range found so far, instead of adding hours to money"""
    archive: bool = True
    """Keep every undominated plan, instead of only the fittest of each search"""
    penalty: Annotated[float, Field(ge=0, le=1e15)] = 1e9
    """What a violation adds to an individual's fitness"""

    def changes(self) -> dict[str, Any]:
        start = {} if self.preset == "default" else {"preset": self.preset}
        preset_values = self.read(start)
        return start | {
            name: value for name, value in self if value != getattr(preset_values, name)
        }

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, values: dict[str, Any]) -> dict[str, Any]:
        return cls.PAPER | values if values.get("preset") == "paper" else values


class GaSettings(SearchSettings):
    """The genetic algorithm."""

    PAPER = SearchSettings.PAPER | {"crossover": 0.4, "mutation": 0.4}

    # Mealpy breeds in pairs, and draws survivors from a tenth of the population.
    population: Annotated[int, Field(ge=10, le=10_000, multiple_of=2)] = 50
    """Individuals in each generation; an even number"""
    crossover: Probability = 0.9
    """The chance that two parents mix their genes"""
    mutation: Probability = 0.1
    """The chance that a gene is drawn anew"""
    selection: Literal["tournament", "random"] = "tournament"
    """How parents are chosen"""


class PsoSettings(SearchSettings):
    """Particle swarm optimisation."""

    PAPER = SearchSettings.PAPER | {"c1": 2.5, "c2": 2.5, "inertia_min": 0.1, "inertia_max": 0.5}

    c1: Acceleration = 1.5
    """The pull towards a particle's own best"""
    c2: Acceleration = 1.5
    """The pull towards the swarm's best"""
    inertia_max: Annotated[float, Field(ge=0.5, le=2)] = 0.9
    """The inertia in the first epoch"""
    inertia_min: Annotated[float, Field(ge=0.001, le=0.499)] = 0.4
    """The inertia in the last epoch"""


SETTINGS: dict[str, type[Settings]] = {
    "exact": ExactSettings,
    "epsilon": SweepSettings,
    "minlp": MinlpSettings,
    "ga": GaSettings,
    "pso": PsoSettings,
}


def parse_settings(assignments: Iterable[str]) -> dict[str, str]:
    """The settings in words such as `points=10`."""
    settings = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"a setting is written KEY=VALUE, not {quoted(assignment)}")
        settings[key.strip()] = value.strip()
    return settings
