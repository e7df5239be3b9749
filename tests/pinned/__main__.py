"""Rewrite the pins after a result was corrected on purpose: `python -m tests.pinned [CASE...]`.

It prints each column that moved. Say in the commit why it did.
"""

import json
import sys
from tempfile import TemporaryDirectory

from tests.pinned.cases import CASES, pin_file, pinned, run
from tests.pinned.figures import moved, pins

for name in sys.argv[1:] or CASES:
    with TemporaryDirectory() as folder:
        results = run(name, folder)
    if pin_file(name).exists():
        for change in moved(pinned(name), results):
            print(f"{name}: {change}")
    lines = [f'"{column}":{json.dumps(pin, separators=(",", ":"))}' for column, pin in pins(results).items()]
    pin_file(name).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")
