"""Which link feeds which. Links are in depth-first order, so all that a link feeds is one slice of every array."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ifc_plumbing.model.design.arrays import Bools, Floats, Ints


class Tree:
    """
    >>> tree = Tree([-1, 0, 1, 0])   # a source with two branches, the first of two links
    >>> tree.extent.tolist(), tree.sum_downstream([5.0, 2.0], at=[2, 3]).tolist()
    ([4, 3, 3, 4], [7.0, 5.0, 5.0, 2.0])
    """

    def __init__(self, parents: Iterable[int]) -> None:
        self.parents = tuple(parents)  # -1 for a source; quicker than the array to read one at a time
        extent = list(range(1, len(self.parents) + 1))
        for link in reversed(range(len(extent))):
            if (parent := self.parents[link]) >= 0 and extent[link] > extent[parent]:
                extent[parent] = extent[link]
        self.parent: Ints = np.array(self.parents, dtype=np.intp)
        self.extent: Ints = np.array(extent, dtype=np.intp)  # one past the last link that each feeds
        self.parent.flags.writeable = self.extent.flags.writeable = False

    def downstream(self, link: int) -> range:
        """The link and all that it feeds."""
        return range(link, self.extent[link])

    def sum_downstream(
        self, figures: ArrayLike, at: ArrayLike | None = None, *, short_of: Iterable[int] = (), rounded: bool = False
    ) -> Floats:
        """For each link, the sum of the figures that are entered on it and on all that it feeds.

        `at` gives the link of each figure, or of each row of figures; without it they run by link. Nothing is passed
        upstream from the links `short_of`. A difference of long sums is neither exactly 0 nor exactly on a table's
        row, so a `rounded` column keeps only the digits that its greatest sum leaves sound.
        """
        entered = np.zeros((len(self.parents) + 1, *np.shape(figures)[1:]))
        if at is None:
            entered[1:] = figures
        else:
            np.add.at(entered, np.asarray(at, dtype=np.intp) + 1, np.asarray(figures, dtype=float))
        for link in sorted(short_of, reverse=True):
            entered[self.parent[link] + 1] -= entered[link + 1 : self.extent[link] + 1].sum(axis=0)
        running = np.cumsum(entered, axis=0)
        sums: Floats = running[self.extent] - running[:-1]
        if not rounded:
            return sums
        scale = 10.0 ** (11 - np.ceil(np.log10(np.maximum(np.abs(running).max(axis=0), 1e-3))))
        return np.asarray(np.round(sums * scale) / scale + 0.0)

    def leads_to(self, links: Sequence[int] | Ints) -> Bools:
        """Which links are among these, or feed one of them."""
        return self.sum_downstream(np.ones(len(links)), links) > 0

    def last_passed(self, links: Iterable[int]) -> list[int]:
        """The last of these links that water has passed at each link's node; -1 where it has passed none."""
        last = np.full(len(self.parents), -1)
        for link in sorted(links):
            last[link : self.extent[link]] = link
        return list(last.tolist())

    def upstream(self, link: int) -> list[int]:
        """The link and all that feed it, back to its source."""
        path = [link]
        while self.parents[path[-1]] >= 0:
            path.append(self.parents[path[-1]])
        return path

    def fork(self, links: Sequence[int]) -> int:
        """The last link that feeds all of these, which have one source."""
        link, last = min(links), max(links)
        while self.extent[link] <= last:
            link = self.parents[link]
        return link
