"""The problems and plans of networks built in memory."""

from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.units import PSI
from ifc_plumbing.pipeline.start import start_building


def design_of(builder, psi=60, **settings):
    chosen = Settings(supply_pressure_pa=psi and psi * PSI, **settings)
    return start_building(builder.layout(chosen), chosen, load_code(chosen.code or "ipc"))


def link_of(problem, element):
    return next(i for i, link in enumerate(problem.links) if link.element is element and link.kind != "source")


def nominals(problem, plan):
    links = problem.links
    return {link.element.id: size.nominal for link, size in zip(links, plan.sizes, strict=True) if link.kind == "pipe"}


def feeders(problem, plan):
    """Each pipe link that carries water, with the nearest pipe link before it."""
    links = problem.links
    for index, link in enumerate(links):
        before = link.parent
        while before >= 0 and links[before].kind != "pipe":
            before = links[before].parent
        if link.kind == "pipe" and before >= 0 and plan.demand.flow_m3_s[index] > 0:
            yield index, before


def noted(plan):
    """All that the steps which led to a plan have to say."""
    notes = Notes()
    notes.add(*plan.notes, *plan.sizing.notes)
    return notes
