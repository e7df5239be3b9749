"""The ways that hot water takes from a heater, out along the supply and back by the return."""

from collections import defaultdict
from dataclasses import dataclass, field

from ifc_plumbing.model.design.tree import Tree
from ifc_plumbing.model.layout import Layout


@dataclass(frozen=True, slots=True)
class Circuit:
    takeoff: int  # the supply link at whose node water leaves for the return
    first: int  # the return link that it enters


@dataclass(slots=True)
class Circuits:
    circuits: list[Circuit] = field(default_factory=list)
    # By return link: the one that it drains into, or -1 where it rejoins the supply. Each comes before that one.
    onward: dict[int, int] = field(default_factory=dict)
    supply: set[int] = field(default_factory=set)  # the supply links that water circulates through
    stranded: list[int] = field(default_factory=list)  # first links of returns that lead to no heater

    def way_home(self, circuit: Circuit) -> list[int]:
        """The return links that a circuit's water runs through, in order."""
        way = [circuit.first]
        while self.onward[way[-1]] >= 0:
            way.append(self.onward[way[-1]])
        return way


def trace_circuits(layout: Layout, tree: Tree) -> Circuits:
    """Follows the returns back from where they rejoin, since water may run against a link that closes a loop."""
    links, found = layout.links, Circuits()
    returns = [index for index, link in enumerate(links) if link.service == "return" and link.parent >= 0]
    ends = {index: (links[index].parent, _node(layout, index)) for index in returns}
    meeting = defaultdict(list)
    for index in returns:
        for node in ends[index]:
            meeting[node].append(index)
    onward = dict.fromkeys(_rejoining(layout, tree, returns), -1)
    queue = [(index, *ends[index]) for index in onward]
    for link, node, home in queue:
        if links[node].service != "return":
            found.circuits.append(Circuit(node, link))
            _mark_supply(layout, tree, node, home, found.supply)
            continue
        for feeder in meeting.pop(node, ()):
            if feeder not in onward:
                onward[feeder] = link
                queue.append((feeder, sum(ends[feeder]) - node, home))
    flowing = {circuit.first for circuit in found.circuits}
    for link in reversed(onward):
        if link in flowing:
            found.onward[link] = onward[link]
            flowing.add(onward[link])
    found.stranded = [link for link in returns if link not in onward and links[ends[link][0]].service != "return"]
    return found


def _node(layout: Layout, link: int) -> int:
    closes = layout.links[link].closes
    return link if closes is None else closes


def _rejoining(layout: Layout, tree: Tree, returns: list[int]) -> list[int]:
    """The return links that end on the supply, other than where a hot pipe drains into the return's side."""
    links, rejoining = layout.links, []
    takeoffs: dict[int, int] = {}
    feeds_outlet = tree.leads_to([outlet.link for outlet in layout.outlets] if returns else [])
    for index in returns:
        takeoff = takeoffs[index] = takeoffs.get(links[index].parent, links[index].parent)
        node = _node(layout, index)
        if links[node].service == "return":
            continue
        if links[node].service == "cold" or links[node].kind == "device" or node <= takeoff < tree.extent[node]:
            rejoining.append(index)
        elif not feeds_outlet[node] and links[links[node].parent].kind == "device":
            rejoining.append(index)  # on a length of hot pipe at the heater's return port
    return rejoining


def _mark_supply(layout: Layout, tree: Tree, link: int, home: int, supply: set[int]) -> None:
    links = layout.links
    while link >= 0 and link != home and link not in supply:
        if links[link].service == "cold" and not home < link < tree.extent[home]:
            break
        supply.add(link)
        link = links[link].parent
