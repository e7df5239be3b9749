"""What a shape shows of piping: a pipe's centre line, and the mouths of a fitting."""

from ifc_plumbing.readers.shapes.centre_lines import centre_line
from ifc_plumbing.readers.shapes.mouths import Mouth, find_mouths
from ifc_plumbing.readers.shapes.pipes import pipe_along
from ifc_plumbing.readers.shapes.surfaces import shape_box

__all__ = ["Mouth", "centre_line", "find_mouths", "pipe_along", "shape_box"]
