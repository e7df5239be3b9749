"""The names under which nodes appear in results and in an exported network."""

from collections import Counter

from ifc_plumbing.model.design.problem import Problem


def node_ids(problem: Problem) -> list[str]:
    """The id of each link's node. Nodes that share a name, as along a tapped pipe, are numbered."""
    seen: Counter[str] = Counter()
    ids = []
    for name in problem.node_names():
        seen[name] += 1
        ids.append(name if seen[name] == 1 else f"{name}/{seen[name]}")
    return ids
