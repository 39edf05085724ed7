"""Remarks, progress bars and tables. Users' text is never read as markup or control codes."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

_SECONDS_BETWEEN_FRAMES = 0.1


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def remark(text: str) -> None:
    print(f"orecodes: {printable(text)}", file=sys.stderr)


@contextmanager
def progress_bar(
    title: str, total: float | None, wanted: bool = True
) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the work done. The bar shows only on a terminal."""
    if not (wanted and sys.stderr.isatty()):
        yield lambda done: None
        return
    from rich.console import Console
    from rich.progress import Progress

    # Drawn from this thread, since workers may be forked while it shows.
    console = Console(stderr=True, markup=False, emoji=False, highlight=False)
    with Progress(
        console=console, transient=True, auto_refresh=False, redirect_stdout=False
    ) as bar:
        task, drawn = bar.add_task(title, total=total), 0.0

        def advance_to(done: float) -> None:
            nonlocal drawn
            if time.monotonic() - drawn > _SECONDS_BETWEEN_FRAMES:
                bar.update(task, completed=done, refresh=True)
                drawn = time.monotonic()

        yield advance_to


def print_table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from rich.console import Console
    from rich.table import Table

    table = Table(*heads, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*(printable(str(cell)) for cell in row))
    # Wide enough never to cut a figure short; the table takes only what it needs.
    console = Console(width=10_000, markup=False, emoji=False, highlight=False)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def rate_text(rate: float, interval: tuple[float, float]) -> str:
    return f"{rate:.3g} ({interval[0]:.3g} to {interval[1]:.3g})"
