"""results.json, and the JSON Schema that describes it."""

from pathlib import Path

import msgspec

from ifc_plumbing.model.results import Results

_ROWS_AT_ONCE = 500


def write_json(results: Results, target: Path) -> None:
    """Writes results.json with one row a line, so that two runs can be compared with any diff tool."""
    encoder = msgspec.json.Encoder(enc_hook=_plain)
    with target.open("wb") as file:
        for number, key in enumerate(Results.__dataclass_fields__):
            value = getattr(results, key)
            file.write((b",\n" if number else b"{\n") + encoder.encode(key) + b": ")
            if isinstance(value, list) and value:
                for start in range(0, len(value), _ROWS_AT_ONCE):
                    rows = b",\n  ".join(map(encoder.encode, value[start : start + _ROWS_AT_ONCE]))
                    file.writelines((b",\n  " if start else b"[\n  ", rows))
                file.write(b"\n]")
            else:
                file.write(msgspec.json.format(encoder.encode(value)))
        file.write(b"\n}\n")


def schema_text() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **msgspec.json.schema(Results)}
    return msgspec.json.format(msgspec.json.encode(schema), indent=1).decode() + "\n"


def _plain(value: object) -> object:
    """numpy's scalars, as Python's."""
    if hasattr(value, "item"):
        return value.item()
    raise NotImplementedError(type(value))


if __name__ == "__main__":
    Path("docs/results.schema.json").write_text(schema_text(), encoding="utf-8", newline="\n")
