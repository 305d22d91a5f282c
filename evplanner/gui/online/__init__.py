"""What the window asks of online services, and only on request: real roads and addresses."""

from evplanner.gui.main_window import MainWindow


def install(main_window: MainWindow) -> None:
    """Add this area to the window."""
    planner = main_window.planner

    # The dialogs are imported on first use, which keeps the start quick.

    def check_plan() -> None:
        from evplanner.gui.online.road_check import RoadCheckCommand

        RoadCheckCommand(main_window, main_window.document, planner, main_window.preferences).run()

    def edit_servers() -> None:
        from evplanner.gui.online.servers import ServersDialog

        ServersDialog(main_window).open()

    check = main_window.add_command(
        "solve", "Chec&k on Real Roads…", check_plan, icon_name="road-variant"
    )
    check.setObjectName("check_real_roads")
    main_window.add_command("stations", "&Online Servers…", edit_servers)

    def update_action() -> None:
        has_plan = planner.plan is not None and not (planner.stale or planner.busy)
        check.setEnabled(has_plan and main_window.document.trip.network.geographic)

    planner.state_changed.connect(update_action)
    planner.plan_changed.connect(update_action)
    update_action()
