"""More work than the replicas can take, and steady work. tests/bench/soak.py measures both."""
import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

from support.cluster import idle_connections
from support.daemon import wait_for
from support.stored import RING

ENDLESS = json.dumps({"active": list("abc"), "method": "no-loops", "solver": "random-walk",
                      "steps": 10**12})
QUEUE = 4
CAPACITY = 2 * (1 + QUEUE)


def held(nginx):
    return sum(nginx.total(f'headwater_{name}{{lane="compute"}}')
               for name in ("workers_busy", "queue_length"))


def test_ten_times_capacity_beside_idle_connections(start_cluster):
    """The questions that were let in never end, so the refusals cannot have waited for them."""
    nginx = start_cluster("--workers", 1, "--max-queue", QUEUE, "--timeout", 600,
                          "--client-timeout", 600)
    with idle_connections(nginx, 2000), ThreadPoolExecutor(9 * CAPACITY) as pool:
        wait_for(lambda: nginx.total("headwater_connections") >= 2000)
        with ExitStack() as askers:
            for count in range(1, CAPACITY + 1):
                askers.enter_context(closing(nginx.begin("POST", "/v1/graphs/g/detect", ENDLESS)))
                wait_for(lambda: held(nginx) == count)
            replies = pool.map(lambda _: nginx.detect("g", "abc"), range(5 * 9 * CAPACITY))
            for reply in replies:
                reply.problem(503, "overloaded")
                assert reply.headers["Retry-After"] == "1"
            for server in nginx, *nginx.replicas:
                server.get("/healthz").ok()
            assert held(nginx) == CAPACITY
        wait_for(lambda: held(nginx) == 0)
        for _ in range(CAPACITY):
            nginx.detect("g", "abc").ok()


def test_writes_one_after_another_stay_on_few_threads(start):
    """Each thread that builds a graph keeps a heap, so using all 16 would make memory creep."""
    daemon = start("--workers", 1)

    def activity():
        threads = Path(f"/proc/{daemon.process.pid}/task").iterdir()
        return {(thread.name, (thread / "status").read_text().partition("voluntary")[2])
                for thread in threads}

    def asleep():
        before = activity()
        time.sleep(0.1)
        return before if len(before - activity()) <= 1 else None

    before = wait_for(asleep)
    for _ in range(48):
        daemon.upload("g", RING).ok()
    assert 2 <= len(before - activity()) < 12
