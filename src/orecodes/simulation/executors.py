"""Where batches run: here, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import wait
from typing import Any, ParamSpec, TypeVar

from orecodes.extras import require

P = ParamSpec("P")
T = TypeVar("T")

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60


class InlineExecutor(Executor):
    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


@contextmanager
def local_executor(workers: int) -> Iterator[Executor]:
    if workers == 1:
        yield InlineExecutor()
        return
    listener, alarm = multiprocessing.Pipe(duplex=False)
    with (
        listener,
        alarm,
        ProcessPoolExecutor(workers, initializer=_serve, initargs=(listener,)) as pool,
    ):
        try:
            yield pool
        except BaseException:
            # The pool would otherwise wait for the batches under way, however long they are.
            alarm.send_bytes(b"stop")
            raise


def _serve(listener: Any) -> None:
    """A worker leaves Ctrl-C to its parent, and ends when that raises the alarm or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            wait([parent.sentinel, listener])
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def cluster_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the Dask scheduler at this address, and the cluster's number of threads."""
    distributed = require("distributed", "cluster")
    with distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False) as client:
        if not (threads := sum(client.nthreads().values())):
            try:
                client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            except TimeoutError:
                raise ConnectionError(f"the Dask cluster at {address} has no workers") from None
        try:
            yield client.get_executor(pure=False), max(threads, 1)
        except (CancelledError, distributed.KilledWorker) as error:
            raise ConnectionError(f"lost the Dask cluster at {address}") from error
