"""The command line and the environment."""
import os
import subprocess

import pytest

from support import contract
from support.daemon import BINARY, refusal


def output(flag):
    return subprocess.run([BINARY, flag], capture_output=True, text=True, check=True).stdout


def test_help_and_version():
    assert "--max-memory SIZE" in output("--help")
    assert output("--version") == f"headwater {contract.SPEC['info']['version']}\n"


def test_the_flag_wins_over_the_variable(start):
    daemon = start("--workers", 3, env={"HEADWATER_WORKERS": "5", "HEADWATER_MAX_QUEUE": "7",
                                        "HEADWATER_MAX_MEMORY": "1.5GiB", "HEADWATER_DEMO": "true"})
    assert daemon.metrics().items() >= {
        'headwater_workers{lane="compute"}': 3, "headwater_queue_limit": 7,
        "headwater_memory_limit_bytes": 3 * 2**29, "headwater_graphs": 1}.items()


def test_workers_follow_the_usable_cpus(start):
    one = {min(os.sched_getaffinity(0))}
    daemon = start(preexec_fn=lambda: os.sched_setaffinity(0, one))
    assert daemon.metrics()['headwater_workers{lane="compute"}'] == 1


@pytest.mark.parametrize("flags", [
    ("--wrokers", "2"), ("--workers", "0"), ("--workers",), ("--max-upload", "lots"),
    ("--timeout", "-1"), ("--log-format", "xml"), ("--listen", "nowhere"), ("stray",),
    ("--graph", "no-file"), ("--graph", "g=/absent/file"), ("--graph", "bad name=/dev/null")])
def test_bad_flag_is_named(flags):
    assert flags[0] in refusal(*flags)


def test_bad_variable_is_named():
    assert "HEADWATER_TIMEOUT" in refusal(env={"HEADWATER_TIMEOUT": "soon"})


def test_address_in_use(daemon):
    assert "already in use" in refusal("--listen", f"127.0.0.1:{daemon.port}")
