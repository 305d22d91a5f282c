"""A chosen plan with all that is known about it."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import pairwise

from evplanner.files.exports.schedule_rows import ScheduleRow, ScheduleWriter
from evplanner.geo.basemap import CREDIT
from evplanner.geo.route_annotations import RouteAnnotations, RouteAnnotator
from evplanner.model import caveats, clock, formatting, wording
from evplanner.model.front import Front
from evplanner.model.plan import Plan
from evplanner.model.timeline import Drive, Visit, drive_between, timeline
from evplanner.model.trip import Trip


@dataclass(frozen=True)
class Itinerary:
    """One plan of a front, as the window and the exports show it.

    Without `annotations`, its backups, ferries, vignettes and heights are left out.
    """

    front: Front
    plan: Plan
    annotations: RouteAnnotations | None = None
    miles: bool = False

    def annotated(self) -> "Itinerary":
        """The same with its annotations. Finding them may load the highway map."""
        if self.annotations:
            return self
        return replace(self, annotations=RouteAnnotator(self.trip).annotate(self.plan))

    @property
    def trip(self) -> Trip:
        """The trip that the plan is for."""
        return self.front.trip

    @cached_property
    def visits(self) -> tuple[Visit, ...]:
        """The plan in the order that it is driven."""
        return timeline(self.trip, self.plan)

    @cached_property
    def drives(self) -> tuple[Drive, ...]:
        """The drive that leads to each visit. The origin's is empty."""
        pairs = pairwise((self.visits[0], *self.visits))
        return tuple(drive_between(self.trip, self.plan, start, end) for start, end in pairs)

    @cached_property
    def rows(self) -> tuple[ScheduleRow, ...]:
        """The schedule."""
        return ScheduleWriter(self.trip, self.plan, self.annotations, self.miles).rows(self.visits)

    @property
    def vignettes(self) -> tuple[str, ...]:
        """The countries whose vignette the route needs. The plan's cost leaves them out."""
        return self.annotations.vignettes if self.annotations else ()

    @property
    def totals(self) -> str:
        """The distance, and what the cost is made of."""
        totals = wording.totals(self.trip, self.plan, self.miles)
        if not self.vignettes:
            return totals
        needed = "a vignette" if len(self.vignettes) == 1 else "vignettes"
        return f"{totals} · plus {needed} for {formatting.listing(self.vignettes)}"

    @property
    def caveats(self) -> list[str]:
        """Sentences on what in the plan is a guess, or is left out of its cost."""
        sentences = caveats.of_plan(self.trip, self.plan)
        if self.vignettes:
            sentences.append(
                f"The cost leaves out vignettes: {formatting.listing(self.vignettes)}."
            )
        if self.annotations and self.annotations.typical_speed_countries:
            countries = formatting.listing(self.annotations.typical_speed_countries)
            sentences.append(f"In {countries}, every road is taken at one typical speed.")
        return sentences

    @property
    def credits(self) -> list[str]:
        """Whose data the stations and roads are, as their licences ask."""
        stations = self.trip.meta.get("stations")
        listed = stations.get("credits") if isinstance(stations, dict) else None
        credits = [str(each) for each in listed] if isinstance(listed, list) else []
        roads = [CREDIT] if self.trip.network.roads == "highways" else []
        return list(dict.fromkeys(credits + roads))

    def arrive_at(self, visit: Visit) -> datetime | None:
        """The local time at which a visit begins, if the journey has a departure."""
        return clock.local_time(self.trip, visit.node, visit.arrive_h)

    def leave_at(self, visit: Visit) -> datetime | None:
        """The local time at which a visit ends, if the journey has a departure."""
        return clock.local_time(self.trip, visit.node, visit.leave_h)
