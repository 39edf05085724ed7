"""Where batches run: here, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar

from orecodes.extras import require

P = ParamSpec("P")
T = TypeVar("T")

_CONNECT_SECONDS = 10


class InlineExecutor(Executor):
    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


def local_executor(workers: int) -> Executor:
    from concurrent.futures import ProcessPoolExecutor  # slow to import, and rarely wanted

    return InlineExecutor() if workers == 1 else ProcessPoolExecutor(workers, initializer=_serve)


def _serve() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def cluster_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the Dask scheduler at this address, and the cluster's number of threads."""
    distributed: Any = require("distributed", "cluster")
    with distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False) as client:
        yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)
