"""The site's batteries, for the page."""

from typing import Any

from crossbuck.vital.reasons import Wording
from crossbuck_monitor.watch import Moment

ALARMS = {
    "low": Wording(
        "The battery at {} is low, so its extras are off.", "Check its panel and charger."
    ),
    "critical": Wording(
        "The battery at {} is nearly flat, so its stations have fallen silent.",
        "Charge or change it. Service returns by itself if they keep their power until then.",
    ),
    "unknown": Wording("The battery at {} cannot be read.", "Check its watcher and its sensor."),
}


def snapshot(moment: Moment) -> dict[str, Any]:
    reports = {name: moment.power.get(name) for name in moment.site.power}
    return {name: report and report.model_dump() for name, report in reports.items()}


def alarms(moment: Moment) -> list[Wording]:
    levels = dict.fromkeys(moment.overdue_supplies, "unknown")
    levels |= {name: report.level for name, report in moment.power.items()}
    found = {name: ALARMS[level] for name, level in levels.items() if level in ALARMS}
    return [Wording(alarm.text.format(name), alarm.remedy) for name, alarm in found.items()]
