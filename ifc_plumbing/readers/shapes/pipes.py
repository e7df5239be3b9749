"""A pipe's centre line, its two tips and its box, in the world."""

from ifc_plumbing.model.as_read import End, Pipe
from ifc_plumbing.model.geometry import Box, Frame, Tube, box_around, placed, tube_tangents, turned


def pipe_along(line: Tube, frame: Frame) -> tuple[Pipe, tuple[End, End], Box]:
    path = tuple([placed(frame, point) for point in line.path])
    diameter = line.outer_m or None
    first, last = tube_tangents(line)
    tips = (
        End(path[0], turned(frame, first), diameter, station_m=0.0),
        End(path[-1], turned(frame, last), diameter, station_m=line.length_m),
    )
    pipe = Pipe(line.length_m, path, line.partial, diameter, inner_m=line.inner_m)
    return pipe, tips, box_around(path, line.outer_m / 2)
