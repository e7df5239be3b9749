"""Boil results.json down to one short pin for each column, and tell which pins have moved.

A column is a path such as `pipes.flow_l_s` or `devices[prv].details.stages`. Each value is mixed with the id of its
row, so two rows that swap figures move the pin, and rows that only change places do not. No name or text of a model
can be read back from a pin.
"""

import math
import zlib
from collections import defaultdict

WORDING = {"message", "remedy", "reason", "rating", "description", "evidence", "clause", "curve_source"}
NOT_FIGURES = {"basis.version", "basis.code_name", "basis.references", "assumptions.value"}
ROW_IDS = ("id", "node", "fixture", "key", "name", "subsystem", "item", "material", "size")


def columns(results):
    """The (row, value) pairs of each column."""
    found = defaultdict(list)

    def collect(column, row, value):
        if column in NOT_FIGURES:
            return
        if isinstance(value, dict) and _is_keyed_by_the_model(column):
            for key, entry in value.items():
                collect(column, f"{row}/{key}", entry)
        elif isinstance(value, dict):
            for key in value.keys() - WORDING:
                collect(f"{column}.{key}".lstrip("."), row, value[key])
        elif isinstance(value, list):
            for place, entry in enumerate(value):
                if column == "devices":
                    found["devices.kind"].append((entry["id"], entry["kind"]))
                    collect(f"devices[{entry['kind']}]", entry["id"], entry)
                else:
                    collect(column, f"{row}/{_row_id(entry, place)}", entry)
        else:
            found[column].append((row, value))

    collect("", "", results)
    return found


def _is_keyed_by_the_model(column):
    last = column.rpartition(".")[2]
    return column == "basis.storeys" or last in ("pressures_kpa", "tank_levels_m", "pump_flows_l_s") or "node_" in last


def _row_id(entry, place):
    if isinstance(entry, dict):
        return entry.get("id") or [entry[key] for key in ROW_IDS if key in entry]
    return "" if isinstance(entry, str) else place


def pin(pairs):
    """[count of values, digest of the words, sum of the numbers, their sum weighted by row], less trailing zeros."""
    stated = [(row, value) for row, value in pairs if value is not None]
    numbers = [(row, value) for row, value in stated if not isinstance(value, str | bool)]
    words = sorted(f"{row}={value}" for row, value in stated if isinstance(value, str | bool))
    total = math.fsum(value for _, value in numbers)
    weighted = math.fsum(value * (1 + _digest(row) / 2**32) for row, value in numbers) if len(numbers) > 1 else 0
    figures = [len(stated), _digest("\n".join(words)), round(total, 6), round(weighted, 6)]
    while figures and not figures[-1]:
        figures.pop()
    return figures


def _digest(text):
    return zlib.crc32(text.encode())


def pins(results):
    return {column: pin(pairs) for column, pairs in sorted(columns(results).items())}


def moved(pinned, results):
    """A sentence for each pinned column that differs. Columns that were added since are not looked at."""
    now = columns(results)
    changes = {column: _change(before, now.get(column, [])) for column, before in pinned.items()}
    return [f"{column}: {change}" for column, change in changes.items() if change]


def _change(before, pairs):
    count_was, words_was, total_was, weighted_was = [*before, 0, 0, 0, 0][:4]
    count, words, total, weighted = [*pin(pairs), 0, 0, 0, 0][:4]
    noise = _rounding_noise([value for _, value in pairs if isinstance(value, float)])
    if count != count_was:
        return f"{count} values, pinned {count_was}"
    if words != words_was:
        return "other words or ids"
    if abs(total - total_was) > noise:
        return f"sum {total}, pinned {total_was}"
    if abs(weighted - weighted_was) > 2 * noise:
        return "the same sum, in other rows"
    return None


def _rounding_noise(numbers):
    """How far a sum may move where another machine rounds a few last digits, the fourth or sixth, the other way."""
    last_digit = 1e-4 if all(round(number, 4) == number for number in numbers) else 1e-6
    return last_digit * (1.5 + math.sqrt(len(numbers))) + 1e-9 * math.fsum(map(abs, numbers))
