"""A copy of this machine's root that lasts as long as a test: all that is written to it goes to
memory, in a mount namespace of its own. It needs root and overlayfs."""
import contextlib
import subprocess
import tempfile
from pathlib import Path

# With /run empty, nothing inside can find the machine's own systemd.
SET_UP = """set -e
mount -t tmpfs tmpfs "$0" && cd "$0" && mkdir upper work root
mount -t overlay overlay -o lowerdir=/,upperdir=upper,workdir=work root
mount -t tmpfs tmpfs root/run
mount -t tmpfs tmpfs root/tmp
mount -t proc proc root/proc
mount -t tmpfs tmpfs root/dev
mknod -m 666 root/dev/null c 1 3
mknod -m 666 root/dev/urandom c 1 9
ln -s /proc/self/fd/0 root/dev/stdin
echo ready && exec cat"""


class Overlay:
    def __init__(self, holder, folder):
        self.prefix = ["nsenter", f"--target={holder}", "--mount", "chroot", f"{folder}/root",
                       "env", "-i", "PATH=/usr/sbin:/usr/bin:/sbin:/bin"]
        self.root = Path(f"/proc/{holder}/root{folder}/root")

    def run(self, script):
        """The output of a shell script that must succeed."""
        done = subprocess.run([*self.prefix, "sh", "-ec", script], capture_output=True, text=True,
                              stdin=subprocess.DEVNULL)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout


@contextlib.contextmanager
def overlay():
    """Gives None where one cannot be made."""
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
            ["unshare", "--mount", "--propagation=private", "sh", "-c", SET_UP, folder],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        yield Overlay(holder.pid, folder) if holder.stdout.readline() == "ready\n" else None
