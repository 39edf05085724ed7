"""Decodes the paper's received word and a block word through the same calls."""

from collections.abc import Callable
from pathlib import Path
from typing import cast

from orecodes import FieldElement, load_code

HERE = Path(__file__).parent

for name in ("paper", "block"):
    code = load_code(HERE / f"{name}.toml")
    read = cast(Callable[[str], FieldElement], code.field)
    _comment, line, *_ = (HERE / f"{name}.words").read_text().splitlines()
    result = code.decode([read(symbol) for symbol in line.split(",")])
    print(code)
    for position in result.error_positions:
        print(f"  error at {position}: {result.error[position]}")
    print("  message:", ", ".join(map(str, result.message)))
