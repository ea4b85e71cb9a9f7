"""The faults that show in a sheet's own entries, with no search of its states."""

from collections.abc import Iterator

from crossbuck.files.problems import Problem
from crossbuck.vital.locking_sheet import Column, Sheet, Term


def problems(sheet: Sheet) -> list[Problem]:
    found = (
        Problem(f"lever {row} {message}", sheet.file, row.line, (column,))
        for row in sheet.rows
        for column, term in row.terms
        for message in _faults(sheet, row.number, column, term)
    )
    return list(dict.fromkeys(found))


def _faults(sheet: Sheet, owner: int, column: Column, term: Term) -> Iterator[str]:
    for number in (term.lever, *(condition.lever for condition in term.when)):
        if number not in sheet.levers:
            yield f"refers to lever {number}, which is missing from the sheet"
    if term.lever == owner:
        yield "refers to itself"
    ends = {(owner, "reversed"), *((c.lever, c.end) for c in term.when)}
    if column != "locks_both_ways" and term.lever != owner:
        ends.add((term.lever, "reversed" if column == "locks" else "normal"))
    if len(ends) > len(dict(ends)):
        yield f"has {term}, which can never apply: check its condition"
