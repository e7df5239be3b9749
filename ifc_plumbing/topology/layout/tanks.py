"""Which pipes fill a tank and which draw from it, and where its water stands."""

from dataclasses import replace
from typing import Literal

from ifc_plumbing.model.as_read import Rating
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.topology.graph import Graph

LEVEL_M = 0.05  # connections within this of each other are at one height
FREEBOARD = 0.15  # of a tank's height, kept for the float valve and the overflow


def tank_ports(graph: Graph, tank: int) -> dict[int, Literal["inlet", "outlet"]]:
    """A tank's inlets and outlets by neighbouring vertex, where height tells: it fills at the top."""
    heights = {edge.to: point[2] for edge in graph.edges[tank] if (point := graph.end(tank, edge.end).position)}
    box = graph.elements[tank].box
    if not heights:
        return {}
    low, high = min(heights.values()), max(heights.values())
    if len(heights) == 1 and box:
        low, high = box[0][2], box[1][2]
    if high - low < LEVEL_M:
        return {}
    return {vertex: "inlet" if z > (low + high) / 2 else "outlet" for vertex, z in heights.items()}


def assume_levels(graph: Graph, vertex: int, outlet_m: float, notes: Notes) -> None:
    """Gives a tank the water levels that nobody has given it: from its outlet up to the freeboard."""
    tank = graph.elements[vertex]
    rating = tank.rating or Rating()
    low, high = rating.low_level_m, rating.high_level_m
    if low is not None and high is not None:
        return
    bottom, top = (tank.box[0][2], tank.box[1][2]) if tank.box else (outlet_m, outlet_m)
    full = top - FREEBOARD * (top - bottom)
    if low is None:
        # A suction pipe that leaves by the lid draws from the floor.
        drawn_at = max(outlet_m, bottom) if outlet_m <= full else bottom
        low = drawn_at if high is None else min(drawn_at, high)
    high = max(full, low) if high is None else high
    graph.revise(vertex, rating=replace(rating, low_level_m=low, high_level_m=high))
    notes.assume(
        f"device.{tank.id}.low_level",
        Phrase("{low:length} to {high:length}", low=low, high=high),
        Phrase('The water in "{name}" is taken to stand between its outlet and 85% of its height.', name=tank.label),
    )
