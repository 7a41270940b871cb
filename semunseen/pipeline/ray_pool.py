"""Run a stage as a Ray Data actor pool. The cache stays on the driver's node, so no disk is shared."""

import logging
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Annotated, Any, NamedTuple

from annotated_types import Ge, Gt

from semunseen.errors import InputError, RequestError, RunError, SemunseenError
from semunseen.execution import In, Model, Out, Work
from semunseen.io.cache import Cache
from semunseen.pipeline.local import LocalExecutor
from semunseen.pipeline.ray_session import connect
from semunseen.plugins.component import Part
from semunseen.progress import Advance

_MOST_BLOCKS = 2000


class RayExecutor:
    def __init__(
        self,
        *,
        address: str | None = None,
        actors: Annotated[int, Gt(0)] | None = None,
        gpus_per_actor: Annotated[float, Ge(0)] | None = None,
    ) -> None:
        if find_spec("ray") is None:
            raise InputError("executor=ray needs Ray. Install semunseen with its extra: pip install '.[ray]'")
        if address is not None and address.startswith("ray://"):
            raise InputError(
                "Ray Data does not work through ray://. Run on a node, with executor.address=HOST:PORT."
            )
        self._address, self._actors, self._gpus_per_actor = address, actors, gpus_per_actor
        self._connected = False

    def map(
        self,
        work: Work[Model, In, Out],
        model: Model,
        items: Sequence[In],
        *,
        chunk_size: int,
        advance: Advance,
    ) -> list[Out | RequestError]:
        import ray
        from ray.cloudpickle import dumps, loads

        self._connected |= connect(self._address)
        size = chunk_size * model.concurrency
        # Smaller tasks where there would otherwise be too few to go round.
        placement = self._placement(model)
        size = max(1, min(size, -(-len(items) // placement.actors)))
        starts = range(0, len(items), size)
        actors = min(placement.actors, len(starts))
        finished: dict[int, list[Out | RequestError]] = {}
        with _cache_server(model.store) as store, _sent_by_value(model.part):
            job = dumps(_Job(work, type(model), model.part, model.identity, store, chunk_size))
            tasks = [{"start": start, "items": dumps(items[start : start + size])} for start in starts]
            replies = _quiet_dataset(tasks).map_batches(
                _Worker,
                fn_constructor_args=(job,),
                batch_size=1,
                compute=ray.data.ActorPoolStrategy(size=actors, max_tasks_in_flight_per_actor=1),
                num_cpus=placement.cpus,
                num_gpus=placement.gpus,
                runtime_env={"env_vars": {"OMP_NUM_THREADS": str(placement.threads)}},
            )
            for batch in replies.iter_batches(batch_size=None, prefetch_batches=0):
                for start, reply in zip(batch["start"], batch["reply"], strict=True):
                    outcomes, counts, changes = loads(reply)
                    if isinstance(outcomes, SemunseenError):
                        raise outcomes
                    # The actors load side by side.
                    counts["loading_seconds"] = counts.get("loading_seconds", 0) / actors
                    model.meter.add(**counts)
                    for change in changes:
                        model.meter.note(change)
                    finished[int(start)] = outcomes
                    advance(len(outcomes))
        return [outcome for start in starts for outcome in finished[start]]

    def _placement(self, model: Model) -> "_Placement":
        import ray

        cluster = ray.cluster_resources()
        cpus, all_gpus = int(cluster.get("CPU", 0)), cluster.get("GPU", 0)
        is_api = model.part.built_in and model.part.offers("concurrency")
        gpus = 0 if is_api else min(all_gpus, 1) if self._gpus_per_actor is None else self._gpus_per_actor
        nodes = sum(1 for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU"))
        actors = self._actors or (int(all_gpus / gpus) if gpus else nodes)
        # A rate limit or a budget is counted in one process.
        actors = 1 if model.part.attribute("single_process", False) else actors
        if not cpus or not actors or actors * gpus > all_gpus:
            raise RunError(
                f"The Ray cluster has {cpus} CPUs and {all_gpus:g} GPUs, too few for {actors or 1} "
                f"actors with {gpus:g} GPUs each. Lower executor.actors or executor.gpus_per_actor."
            )
        # Half a share is reserved, so that the actors of a lost node find room on the others.
        return _Placement(actors, min(0.5, cpus / actors / 2), gpus, threads=max(1, cpus // actors))

    def close(self) -> None:
        if self._connected:
            import ray

            ray.shutdown()
            self._connected = False


class _Placement(NamedTuple):
    actors: int
    cpus: float
    gpus: float
    threads: int


class _Job(NamedTuple):
    work: Any
    wrapper: Any
    part: Part
    identity: dict[str, Any]
    store: "_RemoteStore"
    chunk_size: int


class _Worker:
    """One actor of the pool. Its model loads at the first task that the cache cannot serve."""

    def __init__(self, job: bytes) -> None:
        self._packed_job = job
        self._model: Any = None

    def __call__(self, batch: Mapping[str, Any]) -> dict[str, list[Any]]:
        from ray.cloudpickle import dumps

        return {
            "start": list(batch["start"]),
            "reply": [dumps(self._reply(items)) for items in batch["items"]],
        }

    def _reply(self, items: bytes) -> tuple[Any, dict[str, float], list[str]]:
        from ray.cloudpickle import loads

        try:
            if self._model is None:
                self._job: _Job = loads(self._packed_job)
                self._model = self._job.wrapper(self._job.part, self._job.store, self._job.identity)
            outcomes = LocalExecutor().map(
                self._job.work,
                self._model,
                loads(items),
                chunk_size=self._job.chunk_size,
                advance=lambda _: None,
            )
        except SemunseenError as error:
            return error, {}, []
        except ImportError as error:
            return RunError(f"A Ray node cannot run the model: {error}. Install that on every node."), {}, []
        return outcomes, self._model.spent(), self._model.changes()


class _RemoteStore:
    def __init__(self, server: Any) -> None:
        self._server = server

    def get(self, keys: Sequence[bytes]) -> dict[bytes, bytes]:
        return self._result(self._server.get.remote(keys))

    def put(self, model: str, kind: str, values: Mapping[bytes, bytes]) -> dict[bytes, bytes]:
        return self._result(self._server.put.remote(model, kind, values))

    @staticmethod
    def _result(reference: Any) -> dict[bytes, bytes]:
        import ray

        try:
            return dict(ray.get(reference))
        except ray.exceptions.RayTaskError as error:
            raise error.cause from None


@contextmanager
def _cache_server(cache: Any) -> Iterator[_RemoteStore]:
    """An actor on this node through which the others read and write the cache."""
    import ray
    from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

    # Damage or a newer format is met here, where the user sees the message.
    cache.get([])
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
    options = {"num_cpus": 0, "scheduling_strategy": here, "max_restarts": -1, "max_task_retries": -1}
    server = ray.remote(Cache).options(**options).remote(cache.path and cache.path.absolute())
    try:
        yield _RemoteStore(server)
    finally:
        ray.kill(server)


@contextmanager
def _sent_by_value(part: Part) -> Iterator[None]:
    """Send a plug-in's own code along, since the other nodes may not have it."""
    from ray import cloudpickle

    package = sys.modules[part.name.partition(".")[0]]
    if part.built_in:
        yield
        return
    cloudpickle.register_pickle_by_value(package)
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(package)


def _quiet_dataset(tasks: list[dict[str, Any]]) -> Any:
    import ray.data

    context = ray.data.DataContext.get_current()
    context.enable_progress_bars = context.print_on_execution_start = False
    logging.getLogger("ray.data").setLevel(logging.ERROR)
    return ray.data.from_items(tasks, override_num_blocks=min(len(tasks), _MOST_BLOCKS))
