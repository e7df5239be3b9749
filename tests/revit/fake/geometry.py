"""Points, lines and transforms, in feet."""

from __future__ import absolute_import, division, unicode_literals

import math

from .session import refuse

SHORTEST = 0.1 / 12


class XYZ(object):
    def __init__(self, x, y, z):
        self.X, self.Y, self.Z = self.parts = [float(x), float(y), float(z)]

    def Add(self, other):
        return XYZ(self.X + other.X, self.Y + other.Y, self.Z + other.Z)

    def Subtract(self, other):
        return XYZ(self.X - other.X, self.Y - other.Y, self.Z - other.Z)

    def Multiply(self, factor):
        return XYZ(self.X * factor, self.Y * factor, self.Z * factor)

    def Divide(self, divisor):
        return self.Multiply(1 / divisor)

    def Negate(self):
        return self.Multiply(-1)

    def DotProduct(self, other):
        return self.X * other.X + self.Y * other.Y + self.Z * other.Z

    def CrossProduct(self, other):
        x, y, z = other.parts
        return XYZ(self.Y * z - self.Z * y, self.Z * x - self.X * z, self.X * y - self.Y * x)

    def GetLength(self):
        return math.sqrt(self.DotProduct(self))

    def Normalize(self):
        return self.Divide(self.GetLength() or 1)

    def DistanceTo(self, other):
        return self.Subtract(other).GetLength()

    def AngleTo(self, other):
        return math.atan2(self.CrossProduct(other).GetLength(), self.DotProduct(other))

    def turned(self, axis, angle):
        along = axis.Multiply(axis.DotProduct(self))
        return along.Add(self.Subtract(along).Multiply(math.cos(angle))).Add(
            axis.CrossProduct(self).Multiply(math.sin(angle))
        )


XYZ.BasisX, XYZ.BasisY, XYZ.BasisZ = XYZ(1, 0, 0), XYZ(0, 1, 0), XYZ(0, 0, 1)


class Line(object):
    def __init__(self, start, stop):
        refuse(start.DistanceTo(stop) < SHORTEST, "Curve length is too small")
        self.points = start, stop
        self.direction = stop.Subtract(start).Normalize()

    @staticmethod
    def CreateBound(start, stop):
        return Line(start, stop)

    def GetEndPoint(self, index):
        return self.points[index]


class Transform(object):
    """A turn about an axis, and then a shift."""

    def __init__(self, shift=(0, 0, 0), angle=0, normal=XYZ.BasisZ, axis=XYZ.BasisZ):
        self.shift = XYZ(*shift)
        self.angle, self.axis = angle, axis
        self.BasisZ = normal

    @staticmethod
    def CreateRotation(axis, angle):
        return Transform(angle=angle, axis=axis)

    def OfVector(self, vector):
        return vector.turned(self.axis, self.angle) if self.angle else vector

    def OfPoint(self, point):
        return self.OfVector(point).Add(self.shift)


Transform.Identity = Transform()


class BoundingBoxXYZ(object):
    def __init__(self, low, high):
        self.Min = XYZ(*low)
        self.Max = XYZ(*high)
