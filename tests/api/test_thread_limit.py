"""Under a limit on processes, the daemon either works or says why it cannot."""
import os
import resource
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from support.daemon import BINARY, PATIENCE, Client, environment
from support.postgres import free_port

# The limit counts all of a user's threads, and does not hold for root.
UNUSED_USER = 3_000_000 + os.getpid()


def works_within(threads, program):
    port, limits = free_port(), (threads, threads)
    with subprocess.Popen(
            [program, "--demo", "--workers=16", "--store=:memory:", f"--listen=127.0.0.1:{port}"],
            env=environment(), stderr=subprocess.PIPE, text=True, user=UNUSED_USER,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NPROC, limits)) as run:
        try:
            log = ""
            for line in run.stderr:
                log += line
                if line.endswith(" ready\n"):
                    for _ in range(3):
                        Client(port).post("/v1/graphs/demo/simulate", {}).ok()
                    return True
            assert run.wait(PATIENCE) == 1 and " error " in log and "thread" in log, (threads, log)
            return False
        finally:
            run.kill()


@pytest.mark.slow
@pytest.mark.skipif(os.geteuid() != 0, reason="needs root, to run as a user with no processes")
def test_every_limit_up_to_one_that_is_enough():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        program = shutil.copy(BINARY, folder)
        least = next(threads for threads in range(1, 200) if works_within(threads, program))
    assert least > 16
