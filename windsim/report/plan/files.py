"""The files of a plan's folder."""

from windsim.runs.storage.formats import csv_text
from windsim.study.plan.fleet_plan import FleetPlan

ORDERS, PAGE = "orders.csv", "plan.html"


def plan_files(plan: FleetPlan, *, with_page: bool) -> dict[str, str]:
    files = {ORDERS: csv_text(plan.orders)}
    if with_page:
        from windsim.report.plan.page import render  # plotting takes a second to import

        files[PAGE] = render(plan)
    return files
