"""Start a Ray that stays on this machine, or join a cluster."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

from semunseen.errors import RunError


@contextmanager
def loopback_only() -> Iterator[None]:
    """Ray nodes started in this context bind to 127.0.0.1 and contact nothing else."""
    import ray._private.node
    import ray._private.ray_constants

    # With clusters "disabled", as on macOS, Ray takes the loopback address and not an outward-facing one.
    os.environ.update(RAY_USAGE_STATS_ENABLED="0", RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0")
    with (
        patch.object(ray._private.ray_constants, "ENABLE_RAY_CLUSTER", False),
        # Even with the dashboard and statistics off, this process asks the clouds' metadata services
        # where it is. Ray has no switch for that, and nothing here needs the process.
        patch.object(ray._private.node.Node, "start_api_server"),
    ):
        try:
            yield
        finally:
            os.environ.pop("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", None)


def connect(address: str | None) -> bool:
    """Returns whether the connection is ours to end, as one that the user's program made is not."""
    import ray

    if ray.is_initialized():
        return False
    quiet = {"logging_level": logging.ERROR, "log_to_driver": False}
    if address is None:
        with loopback_only():
            ray.init(address="local", include_dashboard=False, _node_ip_address="127.0.0.1", **quiet)
        return True
    try:
        if address.startswith(("127.", "localhost:")):
            with loopback_only():
                ray.init(address=address, **quiet)
        else:
            ray.init(address=address, **quiet)
    except (ConnectionError, RuntimeError, ValueError) as error:
        raise RunError(
            f"Cannot join the Ray cluster at {address}: {error} Run this on one of its nodes, with "
            "executor.address=HOST:PORT of its head."
        ) from error
    return True
