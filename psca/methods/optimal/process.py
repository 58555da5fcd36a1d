"""A solver process, which can be stopped at once and cannot take its owner down with it."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from psca.methods.optimal.helper import FLAG

Message = tuple["Helper", tuple[Any, ...]]
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from psca.methods.optimal.helper import main; main()"


def command() -> list[str]:
    # Not multiprocessing: that would run the caller's own script again, and leave a tracker process behind.
    return [sys.executable, FLAG] if getattr(sys, "frozen", False) else [sys.executable, "-c", _BOOT, *sys.path]


class Helper:
    """What the process sends arrives in `inbox`. If it dies, so does a last `("failed", cause)`."""

    def __init__(self, inbox: "queue.SimpleQueue[Message]") -> None:
        self.ready = False
        """Set by its owner, on the message that the process has loaded."""
        self._inbox = inbox
        self._outbox: queue.SimpleQueue[tuple[Any, ...] | None] = queue.SimpleQueue()
        self._process = subprocess.Popen(
            command(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._threads = [threading.Thread(target=work, daemon=True) for work in (self._write, self._read)]
        for thread in self._threads:
            thread.start()

    def send(self, *message: Any) -> None:
        """Never blocks, however large the message or busy the process."""
        self._outbox.put(message)

    def kill(self) -> None:
        self._process.kill()
        self._outbox.put(None)
        self._process.wait()
        for thread in self._threads:
            thread.join()

    def _write(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                pipe.write(pickle.dumps(message))
                pipe.flush()

    def _read(self) -> None:
        assert self._process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._process.stdout as pipe:
            while True:
                self._inbox.put((self, pickle.load(pipe)))
        self._inbox.put((self, ("failed", "its process ended unexpectedly")))
