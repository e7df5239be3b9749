"""A water meter. It is only ever modelled, never proposed."""

from ifc_plumbing.model.design import Resistance
from ifc_plumbing.model.units import PSI


class Meter(Resistance):
    kind = "meter"
    usual_loss_pa = 5 * PSI
