"""Lists the public names and signatures. After adding to them, rewrite the golden copy:

python tests/public_api.py > tests/golden/api.txt
"""

import dataclasses
import inspect
import re

import typer

import orecodes
import orecodes.testing
from orecodes.cli.app import app

OPERATORS = {f"__{name}__" for name in ("call", "contains", "getitem", "iter", "pow", "mul")}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    plain = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return re.sub(r"self(, )?(/(, )?)?", "", str(inspect.Signature(plain)))


def members(name, kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for member in sorted({*dir(kind), *fields} - set(dir(Exception))):
        if not member.startswith("_") or member in OPERATORS:
            value = getattr(kind, member, None)
            yield f"{name}.{member}" + (signature(value) if callable(value) else "")


# Users get these from the library, and never construct them.
RETURNED = {
    "CodecResult", "DecodeResult", "DecodingError", "EuclidRow", "FiniteField",
    "FiniteFieldElement", "RationalFunction", "Repair", "SkewPolynomial", "Trace",
}  # fmt: skip


def listing():
    for module in (orecodes, orecodes.testing):
        for name in sorted(module.__all__):
            value = getattr(module, name)
            hidden = name in RETURNED or getattr(value, "_is_protocol", False)
            yield name + (signature(value) if callable(value) and not hidden else "")
            if inspect.isclass(value):
                yield from members(name, value)
    for name, command in sorted(typer.main.get_command(app).commands.items()):
        flags = sorted(flag for p in command.params for flag in p.opts if flag.startswith("-"))
        yield " ".join(["orecodes", name, *flags])


if __name__ == "__main__":
    print("\n".join(listing()))
