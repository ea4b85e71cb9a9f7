"""The rules of a sheet, word for word and with no thought for speed, and random sheets to try."""

from itertools import product

from hypothesis import strategies as st

from crossbuck.site.lever_frame.sheet_reading import parse_sheet
from crossbuck.vital.locking_sheet import COLUMNS, Condition, Lever, Sheet, Term

HEADER = "lever,name,kind,released_by,locks,locks_both_ways\n"


def sheet_of(*locking):
    """Levers from 1, each given as its three cells, such as "2 3,,5"."""
    rows = (f"{n},L{n},signal,{cells}\n" for n, cells in enumerate(locking, 1))
    return parse_sheet(HEADER + "".join(rows), "sheet.csv")


def placed(sheet, reverse=(), moving=()):
    return {
        n: "moving" if n in moving else "reversed" if n in reverse else "normal"
        for n in sheet.levers
    }


def in_force(sheet, reverse, column):
    for row in sheet.rows:
        for term in getattr(row, column) if row.number in reverse else ():
            if all((c.lever in reverse) == (c.end == "reversed") for c in term.when):
                yield row.number, term


def breaks_a_lock(sheet, reverse):
    releases = in_force(sheet, reverse, "released_by")
    return any(t.lever not in reverse or t.lever == owner for owner, t in releases) or any(
        term.lever in reverse for _, term in in_force(sheet, reverse, "locks")
    )


def held(sheet, reverse):
    return {term.lever for _, term in in_force(sheet, reverse, "locks_both_ways")}


def endings(positions):
    """Every state that the moving levers could come to rest in."""
    reverse = {n for n in positions if positions[n] == "reversed"}
    moving = [n for n in positions if positions[n] == "moving"]
    for ends in product((False, True), repeat=len(moving)):
        yield reverse | {n for n, end in zip(moving, ends, strict=True) if end}


def is_lawful(sheet, positions):
    moving = {n for n in positions if positions[n] == "moving"}
    return not any(breaks_a_lock(sheet, s) or held(sheet, s) & moving for s in endings(positions))


def free_levers(sheet):
    """The free levers in each reachable state."""
    free, queue = {}, [frozenset()]
    while queue:
        state = queue.pop()
        if state not in free:
            unheld = set(sheet.levers) - held(sheet, state)
            free[state] = sorted(n for n in unheld if not breaks_a_lock(sheet, state ^ {n}))
            queue += [state ^ {n} for n in free[state]]
    return free


def dead_ends(free):
    back = {frozenset()}
    while more := {s for s in free if s not in back and any(s ^ {n} in back for n in free[s])}:
        back |= more
    return set(free) - back


def random_sheet(random, one_way=True):
    """With missing levers, self references and contradictions. Hypothesis's own are too tame."""
    numbers = range(1, random.randint(2, 7) + 1)
    named = [*numbers, *numbers, *numbers, 9]
    density = random.choice((0.1, 0.25, 0.5))

    def terms(owner, column):
        while random.random() < density:
            lever = random.choice(named)
            when = tuple(
                Condition(random.choice(named), random.choice(("normal", "reversed")))
                for _ in range(random.choice((0, 0, 1, 1, 2)))
            )
            at_one_end = lever in (owner, *(condition.lever for condition in when))
            if one_way or column != "locks_both_ways" or not at_one_end:
                yield Term(lever, tuple(dict.fromkeys(when)))

    rows = (
        Lever(n, **{column: tuple(dict.fromkeys(terms(n, column))) for column in COLUMNS}, line=n)
        for n in numbers
    )
    return Sheet(tuple(rows))


seeds = st.integers(0, 2**32)
