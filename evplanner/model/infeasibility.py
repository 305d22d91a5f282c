"""Why a trip cannot be made, and what would change that."""

from dataclasses import dataclass

from evplanner.model.errors import NoPlanError
from evplanner.model.trip import Trip


@dataclass(frozen=True)
class Fix:
    """One small change after which a plan exists, such as "Lower the reserve to 6 %"."""

    text: str
    trip: Trip


@dataclass(frozen=True)
class Infeasibility:
    """Where the car gets stuck. Nodes are given by id."""

    reason: str
    reached: frozenset[str] = frozenset()
    path: tuple[str, ...] = ()  # from the origin to the start of the gap
    gap: tuple[str, ...] = ()  # the stretch that the car cannot cover; empty if no road leads on
    gap_km: float = 0.0
    fixes: tuple[Fix, ...] = ()
    # The same with distances and speeds in miles, where that makes a difference.
    in_miles: "Infeasibility | None" = None

    def in_units(self, miles: bool) -> "Infeasibility":
        """With its reason and fixes worded in kilometres or in miles."""
        return (self.in_miles or self) if miles else self

    @property
    def fixes_heading(self) -> str:
        """What to say before listing them."""
        return f"{'This' if len(self.fixes) == 1 else 'Any one of these'} makes the trip possible:"


class InfeasibleError(NoPlanError):
    """No plan exists. The message gives the reason and the fixes, and `infeasibility` more."""

    def __init__(self, infeasibility: Infeasibility) -> None:
        advice = "".join(f"\n  - {fix.text}" for fix in infeasibility.fixes)
        heading = f"\n{infeasibility.fixes_heading}" if advice else ""
        super().__init__(f"No plan exists. {infeasibility.reason}{heading}{advice}")
        self.infeasibility = infeasibility

    @property
    def impasse(self) -> Infeasibility:
        """`infeasibility`, under the name that it was released with."""
        return self.infeasibility
