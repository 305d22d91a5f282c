"""Check on Real Roads: asks first, measures in the background, and makes one undo step."""

from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from evplanner.gui import text
from evplanner.gui.document import Document
from evplanner.gui.online.servers import ROUTER, ServersDialog
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.progress import run_with_progress
from evplanner.model.errors import PlannerError
from evplanner.model.formatting import count
from evplanner.model.front import Front
from evplanner.model.plan import Plan
from evplanner.model.trip import Trip
from evplanner.solvers import solve
from evplanner.sources.progress import Reporter
from evplanner.sources.real_roads.checking import (
    MAX_REQUESTS,
    RoadCheck,
    check_on_real_roads,
    unmeasured_legs,
    why_nothing_to_measure,
)
from evplanner.sources.real_roads.report import CheckReport, report_of

CHECK = "Check"
CHANGE_SERVER = "Server…"
UNCHANGED = "The trip is as it was."


@dataclass
class RoadCheckCommand:
    """Checks the plan that the planner has chosen."""

    parent: QWidget
    document: Document
    planner: Planner
    preferences: Preferences

    def run(self) -> None:
        """Say what would be sent, and where to, and begin if the user agrees."""
        trip = self.document.trip
        plan = self.planner.plan
        if plan is None or self.planner.stale:
            return
        legs = unmeasured_legs(trip, plan)
        if not legs:
            text.inform(self.parent, "Nothing to check", why_nothing_to_measure(trip, plan))
            return
        detail = (
            f"This sends the positions of the plan's start, stops and end to {ROUTER.host}, and "
            "plans again with the real lengths, times, hills and toll roads.\n\n"
            f"The plan has {count(len(legs), 'road')} to measure, and a changed plan may need "
            f"more. It takes at most {MAX_REQUESTS} requests, at one a second."
        )
        answer = text.ask(
            self.parent, "Check this plan on real roads?", detail, CHECK, CHANGE_SERVER
        )
        if answer == CHECK:
            self._start(trip, plan)
        elif answer == CHANGE_SERVER:
            dialog = ServersDialog(self.parent)
            dialog.accepted.connect(lambda: self.run())
            dialog.open()

    def _start(self, trip: Trip, plan: Plan) -> None:
        request = self.planner.request
        choose = self.planner.selection_rule
        url = ROUTER.url
        miles = self.preferences.miles

        def work(reporter: Reporter) -> tuple[RoadCheck, CheckReport]:
            def solve_again(measured: Trip) -> Front:
                return solve(
                    measured,
                    request.method,
                    seed=request.seed,
                    time_limit=request.time_limit_s,
                    settings=request.settings,
                    cancel=reporter.cancel,
                )

            check = check_on_real_roads(trip, plan, choose, solve_again, url, reporter=reporter)
            return check, report_of(check, miles)

        run_with_progress(self.parent, "Checking on real roads", work, self._apply, self._failed)

    def _apply(self, outcome: tuple[RoadCheck, CheckReport]) -> None:
        check, report = outcome
        if self.document.trip is not check.old_trip:
            text.warn(self.parent, "The trip changed during the check", "Please check it again.")
            return
        self.document.edit("Check on real roads", check.trip)
        if check.front:
            self.planner.show(check.front)
        show = text.warn if report.is_warning else text.inform
        show(self.parent, report.headline, text.unbroken("\n\n".join(report.paragraphs)))

    def _failed(self, error: PlannerError) -> None:
        cause = str(error).removesuffix(".")
        text.warn(self.parent, "The roads could not be checked", f"{cause}.\n\n{UNCHANGED}")
