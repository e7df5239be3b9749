"""What the solvers need to know of a layout's shape."""

from collections.abc import Sequence

import numpy as np

from ifc_plumbing.model.design import Bools, Ints
from ifc_plumbing.model.layout import Layout


def branchings(layout: Layout) -> list[int]:
    """For each link, how many ways water leaves its node: by links, outlets and loops."""
    nodes = [link.parent for link in layout.links if link.parent >= 0]
    nodes += [link.closes for link in layout.links if link.closes is not None]
    nodes += [outlet.link for outlet in layout.outlets]
    return list(np.bincount(np.array(nodes, dtype=np.intp), minlength=len(layout.links)).tolist())


def bore_owners(layout: Layout, ways: Sequence[int]) -> Ints:
    """For each link, the link whose size it has: the nearest pipe of its own run, or else the pipe that feeds it.

    Fittings that have neither, as a tee straight on a tank, get a size of their own.
    """
    links = layout.links
    owner = [index if link.kind == "pipe" else -1 for index, link in enumerate(links)]
    in_run = [link.parent >= 0 and ways[link.parent] == 1 for link in links]
    for index, link in enumerate(links):
        if owner[index] < 0 and in_run[index]:
            owner[index] = owner[link.parent]
    for index in range(len(links) - 1, -1, -1):
        if in_run[index] and owner[links[index].parent] < 0:
            owner[links[index].parent] = owner[index]
    for index, link in enumerate(links):
        if owner[index] < 0 and link.parent >= 0:
            owner[index] = owner[link.parent]
        if owner[index] < 0 and link.passages:
            owner[index] = index
    return np.array(owner, dtype=np.intp)


def looped_links(layout: Layout) -> Bools:
    """The links on a ring of supply pipes, or on a path between two sources."""
    links = layout.links
    looped = np.zeros(len(links), dtype=bool)
    unmarked = list(range(len(links)))  # toward the nearest link upstream that is not yet known to be looped

    def first_unmarked(link: int) -> int:
        top = link
        while top >= 0 and unmarked[top] != top:
            top = unmarked[top]
        while link != top:
            unmarked[link], link = top, unmarked[link]
        return top

    for index, link in enumerate(links):
        if link.closes is None or "return" in (link.service, links[link.closes].service):
            continue
        one, other = first_unmarked(index), first_unmarked(link.closes)
        while one != other:
            one, other = max(one, other), min(one, other)
            looped[one] = True
            unmarked[one] = links[one].parent
            one = first_unmarked(one)
    return looped
