"""Materials compared by cost and by a weighted matrix."""

from collections.abc import Mapping
from math import fsum

from ifc_plumbing.catalog.materials import load_material
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.results.cost import Alternative, Cost
from ifc_plumbing.model.rulebook import UNRANKED_ALTERNATIVE
from ifc_plumbing.model.settings.cost import BEST_SCORE, CostSettings, Criterion

_BY_COST_ALONE = (Criterion(name="cost", weight=100),)
_NAMES_OF_COST = ("cost", "costo", "coste")


def weighted_score(weights: Mapping[str, float], scores: Mapping[str, float | None]) -> float | None:
    """Σ weight × score over the criteria; None where a score is missing.

    >>> weighted_score({"a": 30, "b": 30, "c": 20, "d": 20}, {"a": 4, "b": 5, "c": 4, "d": 5})
    450.0
    """
    products = [weight * score for name, weight in weights.items() if (score := scores.get(name)) is not None]
    return round(fsum(products), 2) if len(products) == len(weights) else None


def materials_to_compare(settings: CostSettings) -> list[str]:
    named = settings.compare or [key for criterion in settings.criterion for key in criterion.scores]
    return list(dict.fromkeys(load_material(key).key for key in named))


def appraise(material: str, sized: Results, cost: Cost) -> Alternative:
    """It has a cost only if all its pipes do: a material must not look cheap for lack of a price."""
    all_pipes_priced = all(line.amount is not None for line in cost.lines if line.item == "pipe" and line.quantity)
    return Alternative(
        material=material,
        also_uses=sorted({pipe.material for pipe in sized.pipes if pipe.material and pipe.material != material}),
        errors=sum(finding.severity == "error" for finding in sized.findings),
        pipes=cost.pipes if all_pipes_priced else None,
        total=cost.total if all_pipes_priced else None,
        unpriced=cost.unpriced or 0,
    )


def rank(alternatives: list[Alternative], settings: CostSettings, notes: Notes) -> dict[str, float]:
    """Fill in scores and ranks, and return the weights."""
    criteria = settings.criterion or _BY_COST_ALONE
    weights = {criterion.name: criterion.weight for criterion in criteria}
    for criterion in criteria:
        from_estimates = criterion.name.casefold() in _NAMES_OF_COST and not criterion.scores
        given = {load_material(key).key: score for key, score in criterion.scores.items()}
        scores = _cost_scores(alternatives, notes) if from_estimates else given
        for alternative in alternatives:
            alternative.scores[criterion.name] = scores.get(alternative.material)
    for alternative in alternatives:
        alternative.weighted_score = weighted_score(weights, alternative.scores)
    ranked = [(a, a.weighted_score) for a in alternatives if a.weighted_score is not None and not a.errors]
    for alternative, score in ranked:
        alternative.rank = 1 + sum(other > score for _, other in ranked)
    if unscored := [a.material for a in alternatives if a.weighted_score is None]:
        message = Phrase("These materials lack a pipe price or a score, and are not ranked: {names}.", names=unscored)
        remedy = Phrase("Price every size that they need, and score them under every criterion.")
        notes.flags.append(UNRANKED_ALTERNATIVE.flag([], message, remedy))
    return weights


def _cost_scores(alternatives: list[Alternative], notes: Notes) -> dict[str, float]:
    """The cheapest design that passes scores 5, and the others in inverse proportion to their cost."""
    priced = [a for a in alternatives if a.pipes is not None]
    complete = not any(a.unpriced for a in priced)
    costs = {a.material: amount for a in priced if (amount := a.total if complete else a.pipes) is not None}
    if not costs:
        return {}
    basis = Phrase("the total cost") if complete else Phrase("the cost of the pipes alone")
    reason = Phrase("The cheapest scores 5, the others in inverse proportion. Totals count only when all are complete.")
    notes.assume("cost.criterion", Phrase("Cost is scored on {basis}", basis=basis), reason)
    cheapest = min((costs[a.material] for a in priced if not a.errors), default=min(costs.values()))
    return {
        material: round(BEST_SCORE * (cheapest / amount if amount > cheapest else 1.0), 4)
        for material, amount in costs.items()
    }
