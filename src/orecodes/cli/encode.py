"""`orecodes encode`."""

import json
from typing import cast

from orecodes.cli import options
from orecodes.cli.data.arrays import blaming, codec_for, is_array_file, load_array, save_array
from orecodes.cli.data.destination import check_not_input, open_records
from orecodes.cli.data.words import Words, line_of
from orecodes.files.code_file import load_code
from orecodes.files.text import FileError
from orecodes.protocols import FieldElement


def encode(
    code_file: options.CodeFile,
    file: options.InputFile = "-",
    out: options.Out = None,
    labels: options.LabelsOption = False,
    as_json: options.Json = False,
) -> None:
    """Encode messages, one a line."""
    check_not_input(out, [code_file, file])
    code = load_code(code_file)
    if not is_array_file(file):
        words = Words(code.field, labels, file, out)
        with open_records(out, as_json) as records:
            for line, message in words.read(code.dimension):
                if any(symbol is None for symbol in message):
                    raise FileError(words.name, line, "a message cannot hold the erasure ?")
                codeword = words.show(code.encode(cast(list[FieldElement], message)))
                records.write(line_of(codeword), {"line": line, "codeword": codeword})
        return

    messages, codec = load_array(file), codec_for(code)
    if codec.memory and not (is_array_file(out) or as_json):
        raise ValueError("a stream's rows are time steps, not words: write it with -o OUT.npy")
    with blaming(file):
        encoded = codec.encode(messages)
    if out is not None and is_array_file(out):
        save_array(out, encoded)
        if as_json:
            print(json.dumps({"shape": encoded.shape}))
        return
    with open_records(out, as_json) as records:
        for row, symbols in enumerate(encoded):
            records.write(line_of(symbols.tolist()), {"row": row, "codeword": symbols.tolist()})
