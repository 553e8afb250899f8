"""Run by nextpnr before it routes: moves logic cells to the places in placement.json."""

import json
from typing import Any


def is_legal(context: Any, place: str) -> bool:
    """From 0.5, nextpnr wants a second argument: whether to explain a refusal."""
    try:
        return bool(context.isBelLocationValid(place, False))
    except TypeError:
        return bool(context.isBelLocationValid(place))


def apply(context: Any, strength: Any, places: dict[str, str]) -> None:
    """Takes every cell off the chip first, since one's new place is another's old one."""
    cells = {name: context.cells[name] for name in places}
    for cell in cells.values():
        context.unbindBel(cell.bel)
    for name, cell in cells.items():
        context.bindBel(places[name], cell, strength)
    illegal = [place for place in places.values() if not is_legal(context, place)]
    if illegal:
        raise ValueError(f"illegal places: {illegal}")


with open("placement.json", encoding="utf-8") as file:
    # nextpnr provides these two names.
    apply(globals()["ctx"], globals()["STRENGTH_WEAK"], json.load(file))
