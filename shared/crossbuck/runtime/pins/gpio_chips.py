"""Finding a GPIO chip by its label, since its number changes between boards and kernels."""

from fnmatch import fnmatchcase
from pathlib import Path

import gpiod

from crossbuck.runtime.pins.link import Trouble

DEVICES = Path("/dev")


def find_chip(label: str) -> gpiod.Chip:
    labels: dict[Path, str] = {}
    forbidden = []
    # A Pi 5 has a link from the header's old number to its new one.
    for path in sorted({path.resolve() for path in DEVICES.glob("gpiochip*")}):
        try:
            with gpiod.Chip(str(path)) as chip:
                labels[path] = chip.get_info().label
        except PermissionError:
            forbidden.append(path)
        except OSError:
            continue
    matches = [path for path, its_label in labels.items() if fnmatchcase(its_label, label)]
    if len(matches) == 1:
        return gpiod.Chip(str(matches[0]))
    if forbidden and not matches:
        mend = "add the user to its group, usually gpio, and log in again"
        raise Trouble(f"{forbidden[0]} may not be opened by this user", mend)
    if not labels:
        mend = "run this station on the computer that has its wires, and map the chip if it is in "
        raise Trouble("this computer has no GPIO chip", mend + "a container")
    what = f"{len(matches) or 'no'} GPIO chips are labelled {label}"
    raise Trouble(what, f"set `chip` to one of {', '.join(labels.values())}")


def line_troubles(chip: gpiod.Chip, lines: dict[str, int], own: str | None) -> list[Trouble]:
    """Why some pins' lines could not be taken. Those held under the name `own` are in order."""
    info, troubles = chip.get_info(), []
    for pin, line in lines.items():
        if line >= info.num_lines:
            what = f"{info.label} has no line {line} for {pin}"
            troubles.append(Trouble(what, f"use one from 0 to {info.num_lines - 1}"))
        elif (held := chip.get_line_info(line)).used and held.consumer != own:
            what = f"line {line}, for {pin}, is held by {held.consumer or 'the kernel'}"
            troubles.append(Trouble(what, "stop that program or overlay, or use another line"))
    return troubles
