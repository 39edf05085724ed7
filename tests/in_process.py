"""Runs a command in this process, which is far quicker, where the process is not the point."""

import sys
from contextlib import ExitStack, chdir
from subprocess import CompletedProcess
from tempfile import TemporaryFile
from unittest.mock import patch

from orecodes.cli import app


def cli(*arguments, stdin="", cwd="."):
    """As `support.cli`. The standard streams are real files, since commands look at them."""
    command = ["orecodes", *map(str, arguments)]
    with ExitStack() as stack:
        streams = {
            name: stack.enter_context(TemporaryFile("w+", encoding="utf-8"))
            for name in ("stdin", "stdout", "stderr")
        }
        source, *outputs = streams.values()
        source.write(stdin)
        source.seek(0)
        with chdir(cwd), patch.multiple(sys, argv=command, **streams):
            status = app._run()
        for stream in outputs:
            stream.seek(0)
        return CompletedProcess(command, status, *(stream.read() for stream in outputs))
