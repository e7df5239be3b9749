"""Models as a reader leaves them, and short ways to look at what was made of them."""

from msgspec import structs

from ifc_plumbing.model.as_read import Pipe
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.topology import interpret, lay_out
from tests.networks import Builder


class Export(Builder):
    """A Builder whose elements have only a class, words and geometry.

    After `connected` or `laid_out`, `network` is the one that was made, and each element that the builder handed
    out shows what it was taken to be.
    """

    def add(self, kind, at, after=None, **fields):
        element = super().add(kind, at, after, **{"name": ""} | fields)
        element.system = None
        return element

    def pipe(self, after, by=(1.0, 0.0, 0.0), *, drawn_m=0.022, **fields):
        element = super().pipe(after, by, **fields)
        element.pipe = Pipe(element.pipe.length_m, element.pipe.path, drawn_m=drawn_m)
        return element

    def main(self, system="Domestic Cold Water", **fields):
        return self.pipe(None, at=(0, 0, 0), systems=((system, ""),) if system else (), **fields)

    def thing(self, after, kind, name="", typed="", **fields):
        return self.device(after, kind, name=name, predefined_type=typed, **fields)

    def connected(self, **settings):
        return self._show(interpret(self.model(), Settings(**settings)))

    def laid_out(self, **settings):
        layout = lay_out(interpret(self.model(), Settings(**settings)), Settings(**settings))
        self._show(layout.network)
        return layout

    def _show(self, network):
        handed_out = {element.id: element for element in self.network.elements}
        for element in network.elements:
            for name, value in structs.asdict(element).items():
                setattr(handed_out[element.id], name, value)
        self.network = network
        return network


def rules(network):
    return sorted(flag.rule for flag in network.notes.flags)


def link_of(layout, element):
    return next(link for link in layout.links if link.element.id == element.id and link.kind != "source")


def sources(layout):
    return [link.element for link in layout.links if link.kind == "source"]
