"""Replicas behind nginx."""
from contextlib import ExitStack

import pytest

from support import cluster
from support.stored import RING


@pytest.fixture
def start_cluster(postgres):
    """Gives nginx, before two replicas that both hold the graph g."""
    if not cluster.NGINX:
        pytest.skip("nginx is not installed")

    def start(*flags, **more):
        nginx = stack.enter_context(cluster.cluster(postgres.create_database(), *flags, **more))
        nginx.upload("g", RING).ok()
        for replica in nginx.replicas:
            replica.detect("g", "abc").ok()
        return nginx

    with ExitStack() as stack:
        yield start
