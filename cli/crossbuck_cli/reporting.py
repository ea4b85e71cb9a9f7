"""A run's report, for people."""

from dataclasses import replace

from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome
from crossbuck_simulator.report import Event, Report, Violation, as_data


def event_line(event: Event) -> str:
    subject = event.what if event.id == event.what else f"{event.what} {event.id}"
    short_m = event.short_of_signal_m
    where = "" if short_m is None else f", {short_m:.0f} m short of a signal at stop"
    return f"{event.t_s:8.1f} s  {subject}: {event.state.replace('_', ' ')}{where}"


def violation_line(violation: Violation) -> str:
    cause = f" (cannot be survived: {violation.excused_by})" if violation.excused_by else ""
    return f"{violation.t_s:8.1f} s  {violation.rule}: {violation.detail}{cause}"


def timeline(report: Report) -> list[str]:
    lines = [(event.t_s, event_line(event)) for event in report.events]
    lines += [(alarm.t_s, f"{alarm.t_s:8.1f} s  alarm: {alarm.text}") for alarm in report.alarms]
    for order in report.orders:
        answer = f"refused. {order.refusal}" if order.refusal else "done"
        lines.append((order.t_s, f"{order.t_s:8.1f} s  operator {order.action}: {answer}"))
    return [line for _, line in sorted(lines, key=lambda item: item[0])]


def outcome(report: Report, with_timeline: bool) -> Outcome:
    lines = [*timeline(report), ""] if with_timeline else [""]
    for passage in report.passages:
        lines.append(
            f"Train {passage.train} had {passage.warning_s:.1f} s of warning, "
            f"with the arms down for {passage.barriers_down_s:.1f} s."
            + " It hit an obstacle."
            * passage.hit_obstacle
        )
    lines.append(
        f"The road was shut for {report.road_closed_s:.1f} s of {report.duration_s:.1f} s."
    )
    if report.vehicles:
        waited_s = report.vehicles_waited_s / report.vehicles
        lines.append(f"{report.vehicles} vehicles crossed, and waited {waited_s:.1f} s on average.")
    lines.append("VIOLATIONS" if report.violations else "No safety rule was broken.")
    lines += map(violation_line, report.violations)
    result = Outcome("\n".join(lines), as_data(report), ALL_WELL)
    return replace(result, status=SAFETY_FINDING) if report.violations else result


def live_outcome(report: Report, trouble: str) -> Outcome:
    """Of a demo or a field. `trouble` is why it could not do all that was asked."""
    result = outcome(report, with_timeline=False)
    if trouble:
        return replace(result, text=f"{result.text}\n{trouble}", status=SAFETY_FINDING)
    return result
