"""Keeping two sweeps in one folder out of each other's way."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# What NFS without a lock daemon, Lustre without `flock`, and some FUSE and SMB mounts answer.
_NO_LOCKS = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL}


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold the system's lock on ``path``, which is freed even if this process is killed.

    Where the file system has no locks, go on without. A file that stood in for the lock would
    outlive a killed job and block the folder for good. Every write is atomic, so the worst that
    can then happen is a ``runs.csv`` that lacks the other sweep's last rows until the next command.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        from filelock import FileLock

        with FileLock(path):
            yield
    else:
        import fcntl

        with path.open("ab") as file:  # Closing it frees the lock.
            try:
                fcntl.flock(file, fcntl.LOCK_EX)
            except OSError as error:
                if error.errno not in _NO_LOCKS:
                    raise
            yield
