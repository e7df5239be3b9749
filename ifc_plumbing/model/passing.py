"""Which ways water can pass an element."""

from ifc_plumbing.model.network import Element


def is_closed(element: Element) -> bool:
    return bool((element.pipe and element.pipe.closed) or (element.rating and element.rating.closed))


def is_one_way(element: Element) -> bool:
    """It passes water only from its first end to its second."""
    return bool((element.pipe and element.pipe.check_valve) or (element.rating and element.rating.directed))


def is_constant_power(element: Element | None) -> bool:
    """It is an EPANET pump that is given by its power, and so has no shut-off head."""
    return element is not None and element.subtype == "constant-power"
