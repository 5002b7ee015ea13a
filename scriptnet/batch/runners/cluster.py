"""The same work on Ray, which schedules the pages and retries those whose worker or machine dies."""

import logging
import os
import socket
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from scriptnet.batch.runners.pool import Pool, usable_cores
from scriptnet.batch.work import Labeller, Outcome, Settings, Task
from scriptnet.errors import ScriptnetError, UsageError

LOCAL = "local"
_RETRIES = 3
_CONNECT_SECONDS = 10
_OBJECT_STORE_BYTES = 1 << 29  # only results pass through it; Ray's default is a third of the memory


class Cluster:
    """Every machine needs scriptnet, and the inputs and any model folder at the same paths."""

    def __init__(self, settings: Settings, address: str, jobs: int | None, timeout: float) -> None:
        os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
        if address == LOCAL:
            start_local(jobs or usable_cores())
            jobs = None  # the cluster's size is the cap
        else:
            _connect(address)
        import ray

        self._ray = ray
        self._settings = replace(settings, model=settings.model and settings.model.absolute())
        self._jobs, self._timeout = jobs, timeout
        self._remote = ray.remote(num_cpus=1, max_retries=_RETRIES)(_work)
        self._running: list[Any] = []
        self._sent: dict[Path, Any] = {}
        self._submitted = 0
        self.size = self._cores()

    def submit(self, task: Task) -> Callable[[], Outcome]:
        ray, path = self._ray, task.input.path
        if task.input.spooled and path not in self._sent:  # a pipe's content is on this machine alone
            self._sent[path] = ray.put(path.read_bytes())
        if self._jobs and len(self._running) >= self._jobs:
            self._running = ray.wait(self._running, fetch_local=False)[1]
        future = self._remote.remote(self._settings, self._timeout, task, self._sent.get(path))
        if self._jobs:
            self._running.append(future)
        self._submitted += 1
        if self._submitted % 256 == 0:  # a cluster may grow
            self.size = self._cores()
        return lambda: self._outcome(task, future)

    def close(self) -> None:
        self._ray.shutdown()

    def _cores(self) -> int:
        return self._jobs or max(1, int(self._ray.cluster_resources().get("CPU", 1)))

    def _outcome(self, task: Task, future: Any) -> Outcome:
        errors = self._ray.exceptions
        try:
            return self._ray.get(future)
        except (errors.WorkerCrashedError, errors.NodeDiedError, errors.OutOfMemoryError):
            return task.failure("crashed", f"{task.place} lost its Ray worker {_RETRIES + 1} times")
        except errors.RayError as error:
            cause = str(getattr(error, "cause", error)).strip().splitlines() or [type(error).__name__]
            raise ScriptnetError(f"Ray could not do the work: {cause[-1]}") from error


def start_local(cores: int) -> str:
    """Start Ray on the loopback interface, calling no other host, and return its address."""
    # Despite its name, this keeps Ray on 127.0.0.1 on every system. It is read on import.
    os.environ.update(RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0", RAY_USAGE_STATS_ENABLED="0")
    from unittest.mock import patch

    import ray

    # Even with the dashboard and usage reporting off, Ray starts a server that asks the cloud
    # providers' metadata addresses where it is. No setting stops that, and tasks do not need it.
    with patch("ray._private.services.start_api_server", return_value=("", None)):
        context: Any = ray.init(
            LOCAL,
            num_cpus=cores,
            num_gpus=0,
            resources={"TPU": 0},  # finding one also leads to a metadata request
            object_store_memory=_OBJECT_STORE_BYTES,
            include_dashboard=False,
            logging_level=logging.ERROR,
            log_to_driver=False,
        )
    return context["address"]


def _connect(address: str) -> None:
    import ray

    try:
        place = urlsplit(address if "://" in address else f"//{address}")
        if place.port:  # Ray itself keeps trying a closed port for many minutes
            socket.create_connection((place.hostname, place.port), _CONNECT_SECONDS).close()
        elif address != "auto" and not place.scheme:
            raise ValueError("give HOST:PORT, 'auto' or 'local'")
        ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
    except (OSError, ValueError, RuntimeError, ImportError) as error:
        raise UsageError(f"cannot reach a Ray cluster at {address}: {error}") from error


@lru_cache(maxsize=1)
def _pool(settings: Settings, timeout: float) -> Pool:
    """A Ray worker keeps one process with the model loaded, so crashes and hangs end as they do locally."""
    return Pool(Labeller(settings), 1, timeout, start="spawn")


def _work(settings: Settings, timeout: float, task: Task, content: bytes | None) -> Outcome:
    if content is None:
        return _pool(settings, timeout).submit(task)()
    with tempfile.TemporaryDirectory(prefix="scriptnet-") as folder:
        path = Path(folder, "input")
        path.write_bytes(content)
        return _pool(settings, timeout).submit(replace(task, input=replace(task.input, path=path)))()
