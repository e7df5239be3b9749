"""Gives each pipe a material and a size from the catalogue."""

import re
from collections import Counter
from collections.abc import Collection
from functools import cache, lru_cache
from statistics import median

from msgspec import Struct
from msgspec.structs import astuple, replace

from ifc_plumbing.catalog.materials import find_size, load_material, material_keys
from ifc_plumbing.catalog.sizes import class_of_dn
from ifc_plumbing.catalog.vocabulary import find_terms
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.network import Network, Pipe
from ifc_plumbing.model.pipework import Material, PipeSize
from ifc_plumbing.model.rulebook import OFF_CATALOGUE
from ifc_plumbing.model.units import INCH
from ifc_plumbing.topology.graph import SUPPLY
from ifc_plumbing.topology.recognition.properties import Properties, texts, without_serial

# What is tried where the model names no material, the likeliest first.
USUAL = ("copper-l", "copper-en1057", "ppr", "galvanised", "pvc-metric")
HOT_C = 60.0
OTHER_BORE = 0.05  # a stated bore that is further than this from the catalogue's is another product
OTHER_OUTSIDE = 0.04
_IN_INCHES = re.compile(r'["”″/¼-¾⅛-⅞]|\d\s*in|nps', re.IGNORECASE)


class _Figures(Struct, frozen=True, gc=False):
    text: str
    nominal_m: float | None
    outer_m: float | None
    inner_m: float | None
    drawn_m: float | None


def reconcile_pipes(network: Network, properties: list[Properties]) -> None:
    """Gives pipes a material and a size. Those described alike share the member of their family that fits best."""
    metric = not network.files or network.files[0].units == "si"
    heated = any(element.kind == "heater" and element.system in SUPPLY for element in network.elements)
    named: dict[tuple[Material, ...], dict[int, Pipe]] = {}
    unnamed: dict[bool, dict[int, Pipe]] = {False: {}, True: {}}  # by whether it may have to carry hot water
    elements = network.elements
    pipes = {index: element.pipe for index, element in enumerate(elements) if element.pipe and element.kind == "pipe"}
    materials = {index: pipe.material for index, pipe in pipes.items() if pipe.material}
    for index, pipe in pipes.items():
        if pipe.material is None:
            stated, own = elements[index].stated, properties[index]
            words = (stated.material_name, *texts(own, "material"), stated.type_name, without_serial(stated.name))
            if candidates := _named_materials((*words, *texts(own, "description"))):
                named.setdefault(candidates, {})[index] = pipe
            elif (system := elements[index].system) in SUPPLY:
                unnamed[heated or system in ("hot", "return")][index] = pipe
    for candidates, group in named.items():
        materials |= dict.fromkeys(group, _best_fit(candidates, group.values(), metric))
    known = Counter(materials[index] for index in sorted(materials) if elements[index].system in SUPPLY)
    for hot, group in unnamed.items():
        if group:
            materials |= dict.fromkeys(group, _assume_material(network, group.values(), known, hot, metric))
    odd = []
    for index, material in materials.items():
        element, pipe = elements[index], pipes[index]
        size, listed = (pipe.size, True) if pipe.size else _size(material, _figures(pipe))
        assumed = pipe.material_assumed or index in unnamed[False] or index in unnamed[True]
        element.pipe = replace(pipe, material=material, material_assumed=assumed, size=size)
        if not listed and element.system in SUPPLY:
            odd.append((element, material.name, size.inner_m if size else 0.0))
    odd.sort(key=lambda row: row[0].id)
    for _, material_name, bore_m in odd[:1]:
        message = Phrase(
            '"{name}" is not a listed size of {material:word}. As modelled, its bore is taken as '
            "{bore:diameter}.{others}"
        ).filled(material=material_name, bore=bore_m)
        remedy = Phrase("Check the size in the model, or give the material with [[pipe]].")
        network.notes.add(*OFF_CATALOGUE.flag_alike((row[0] for row in odd), message, remedy))


@lru_cache(maxsize=4096)
def _named_materials(words: tuple[str, ...]) -> tuple[Material, ...]:
    """The materials that any of these texts may name. All are tried, since Revit may give a system as the material."""
    terms = [term for text in words for term in find_terms(text, ("material",))]
    if not terms:
        return ()
    family = min(terms, key=lambda term: (term.weak, term.meaning in ("pe", "pex"))).meaning
    members = _members(family)
    grades = {term.meaning for text in words for term in find_terms(text, ("grade",))}
    return tuple(material for material in members if material.key in grades) or members


@cache
def _members(family: str) -> tuple[Material, ...]:
    """The materials of a family, the usual one first."""
    materials = [load_material(key) for key in material_keys()]
    family = family if family != "multilayer" or family in material_keys() else "pex"
    members = [material for material in materials if material.family == family or material.key.startswith(family)]
    return tuple(sorted(members, key=lambda material: material.key not in USUAL))


def _figures(pipe: Pipe) -> _Figures:
    return _Figures(pipe.size_text, pipe.nominal_m, pipe.outer_m, pipe.inner_m, _rounded(pipe.drawn_m))


@lru_cache(maxsize=1024)
def _rounded(drawn_m: float | None) -> float | None:
    return round(drawn_m, 5) if drawn_m else None


def _best_fit(
    candidates: tuple[Material, ...], pipes: Collection[Pipe], metric: bool, keep_first: bool = False
) -> Material:
    counts = Counter(map(_figures, pipes))
    inch_texts = sum(count for figures, count in counts.items() if _IN_INCHES.search(figures.text))
    metric &= inch_texts <= len(pipes) / 2

    def rank(material: Material) -> tuple[float, bool, bool]:
        fit = sum(count * _fit(material, figures) for figures, count in counts.items()) / len(pipes)
        return round(fit, 1), keep_first and material is candidates[0], ("mm" in material.sizes[0].nominal) == metric

    return max(candidates, key=rank)


@lru_cache(maxsize=65_536)
def _fit(material: Material, figures: _Figures) -> float:
    """How well a material fits a pipe: 1 for having its size, and 1 more for each of outside and bore that agrees."""
    size = _catalogue_size(material, figures)
    if size is None:
        return 0.0
    pairs = ((figures.outer_m or figures.drawn_m, size.outer_m), (figures.inner_m, size.inner_m))
    return 1 + sum(max(0.0, 1 - 50 * abs(given / listed - 1)) for given, listed in pairs if given)


@lru_cache(maxsize=65_536)
def _catalogue_size(material: Material, figures: _Figures) -> PipeSize | None:
    text, nominal_m, outer_m, inner_m, drawn_m = astuple(figures)
    size = find_size(material, text=text, nominal_m=nominal_m, outer_m=outer_m, inner_m=inner_m, drawn_m=drawn_m)
    if drawn_m and not (text or nominal_m or outer_m or inner_m) and not _is_nominal(drawn_m):
        # What is drawn is the outside or the nominal size, so a bore that it happens to equal counts for nothing.
        return find_size(material, outer_m=drawn_m)
    named = find_size(material, text=text, nominal_m=nominal_m) if outer_m and inner_m else None
    # A DN20 pipe with a thin wall is still DN20, though its outside is that of a smaller size.
    return named if named and size and named.outer_m > size.outer_m else size


def _is_nominal(diameter_m: float) -> bool:
    steps, millimetres = diameter_m / INCH * (8 if diameter_m < 0.7 * INCH else 4), round(diameter_m * 1000)
    is_dn = abs(diameter_m * 1000 / millimetres - 1) < 0.01 and (millimetres % 5 == 0 or millimetres in (8, 12, 32))
    return is_dn or abs(steps / round(steps) - 1) < 0.01


def _assume_material(
    network: Network, pipes: Collection[Pipe], known: Counter[Material], hot: bool, metric: bool
) -> Material:
    suits = [material for material in map(load_material, USUAL) if not hot or material.max_temperature_c >= HOT_C]
    beside = sorted(known, key=lambda material: (-known[material], material.key))
    beside = [material for material in beside if not hot or material.max_temperature_c >= HOT_C][:1]
    material = _best_fit((*beside, *suits), pipes, metric, keep_first=bool(beside))
    reason = Phrase(
        "The model names no known material for {count} {count:pipe|pipes}. This usual one fits "
        "{count:its size|their sizes} best."
    ).filled(count=len(pipes))
    key = "hot_material" if "material" in network.notes.assumed else "material"
    network.notes.assume(key, Phrase("{material:word}", material=material.name), reason)
    return material


@lru_cache(maxsize=65_536)
def _size(material: Material, figures: _Figures) -> tuple[PipeSize | None, bool]:
    """A pipe's size, and False where it has one that is not in the material's catalogue."""
    size = _catalogue_size(material, figures)
    outer_m, inner_m = figures.outer_m, figures.inner_m
    # Some exporters repeat the nominal size as the bore or the outside.
    around_m = outer_m or (figures.drawn_m if inner_m and abs((figures.drawn_m or 0) / inner_m - 1) > 1e-3 else None)
    if inner_m and (inner_m == figures.nominal_m or (around_m and not 0.55 <= inner_m / around_m <= 0.97)):
        inner_m = None
    if outer_m == figures.nominal_m:
        outer_m = None
    if size:
        if inner_m and abs(inner_m / size.inner_m - 1) > OTHER_BORE:
            outer_m = outer_m or max(size.outer_m, inner_m + size.outer_m - size.inner_m)
            return PipeSize(size.nominal, size.nominal_m, outer_m, inner_m, size.bore_class_m), False
        if not outer_m or inner_m or abs(outer_m / size.outer_m - 1) <= OTHER_OUTSIDE:
            return size, True
    outer_m = outer_m or figures.drawn_m or figures.nominal_m or figures.inner_m
    if outer_m is None:
        return None, True
    near_m = outer_m
    nearest = sorted(material.sizes, key=lambda listed: abs(listed.outer_m - near_m))[:2]
    bore_share = median(listed.inner_m / listed.outer_m for listed in nearest)
    outer_m = inner_m / bore_share if inner_m and not around_m else outer_m
    inner_m = inner_m or outer_m * bore_share
    return PipeSize(f"{round(outer_m * 1000, 1):g} mm", outer_m, outer_m, inner_m, class_of_dn(inner_m * 1000)), False
