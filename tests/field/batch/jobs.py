"""Small jobs that worker processes can import."""

import os
import time


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


def reciprocal(number):
    if number == "die":
        os._exit(1)
    return 1 / number


def pid_once_present(path):
    path.with_name(f"{path.name}-{os.getpid()}").touch()
    wait_until(path.exists)
    return os.getpid()
