"""Child processes that are spoken to in pickles, and calls that cannot take their caller down.

Those of `multiprocessing` would run a user's script again unless it guards against that, and would outlive a parent
that is killed. These end when their pipe closes.
"""

import atexit
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from typing import Any, BinaryIO, ParamSpec, TypeVar

from pecia.crashes import OUT_OF_MEMORY, CrashError, crash_cause, panic_cause

Result = TypeVar("Result")
Living = TypeVar("Living", bound="Child")
Arguments = ParamSpec("Arguments")

GONE = (EOFError, OSError, ValueError, pickle.UnpicklingError)
"""What sending and receiving raise once the child has ended."""

LONG_SECONDS = 3  # a child that has worked longer is ended, to give its memory back
_MOST_IDLE = 2
_LAST_WORDS = 4000  # bytes of stderr
_DEAF = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"  # what Ctrl-C stops is for the parent to decide


class Child:
    """Runs the function `serve` of a module. The user's environment goes before the `defaults`."""

    def __init__(self, module: str = __name__, defaults: Mapping[str, str] | None = None) -> None:
        self._stderr = tempfile.TemporaryFile()  # noqa: SIM115  # closed by `stop`
        fixed = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "RUST_BACKTRACE": "0"}
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"{_DEAF}; from {module} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._stderr,
            env={**(defaults or {}), **os.environ, **fixed},
        )
        assert self.process.stdin
        assert self.process.stdout
        self._requests, self._replies = self.process.stdin, self.process.stdout
        self.is_busy = False  # a call has not been answered, as after a crash or Ctrl-C

    def is_alive(self) -> bool:
        return self.process.poll() is None

    def send(self, message: object) -> None:
        self._requests.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
        self._requests.flush()

    def receive(self) -> Any:
        return pickle.load(self._replies)

    def call(self, function: Callable[[], Result]) -> Result:
        """For a child that runs this module's `serve`. Raises what the function does, or `CrashError`."""
        request = pickle.dumps(function, pickle.HIGHEST_PROTOCOL)
        try:
            self.is_busy = True
            self.send(request)
            reply = self.receive()
            self.is_busy = False
        except GONE:
            raise CrashError(self.cause_of_death()) from None
        failed, answer = pickle.loads(reply)
        if failed:
            raise answer
        result: Result = answer
        return result

    def cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(5)
        self.process.kill()
        words = b""
        with suppress(ValueError):  # another thread has stopped it
            self._stderr.seek(max(0, self._stderr.seek(0, os.SEEK_END) - _LAST_WORDS))
            words = self._stderr.read()
        return crash_cause(self.process.wait(), words.decode(errors="replace"))

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for file in (self._requests, self._replies, self._stderr):
            with suppress(OSError):
                file.close()


_idle: defaultdict[int, list[Child]] = defaultdict(list)  # by process, since a fork must not use its parent's


def isolated(function: Callable[Arguments, Result], /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
    """Call a function in a child, which is kept for the next call. An abort or a panic raises `CrashError`."""
    idle, began = _idle[os.getpid()], time.monotonic()
    child = take_living(idle) or Child()
    try:
        return child.call(partial(function, *args, **kwargs))
    except MemoryError:
        raise CrashError(OUT_OF_MEMORY) from None
    finally:
        if not child.is_busy and len(idle) < _MOST_IDLE and time.monotonic() - began < LONG_SECONDS:
            idle.append(child)
        else:
            child.stop()


def take_living(idle: list[Living]) -> Living | None:
    with suppress(IndexError):
        while not (child := idle.pop()).is_alive():
            child.stop()
        return child
    return None


@atexit.register
def _stop_idle() -> None:
    for child in _idle.pop(os.getpid(), ()):
        child.stop()


def serve() -> None:
    """Answer calls until the parent is gone."""
    requests: SimpleQueue[bytes] = SimpleQueue()
    # What a library reads or prints must not touch the pipes.
    pipe, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    while True:
        pickle.dump(_reply_to(requests.get()), replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()


def _listen(pipe: BinaryIO, requests: SimpleQueue[bytes]) -> None:
    """In a thread, so that a call that never ends does not outlive the parent."""
    try:
        while True:
            requests.put(pickle.load(pipe))
    except MemoryError:
        os.write(2, b"\nMemoryError")
    finally:
        os._exit(0)


def _reply_to(request: bytes) -> bytes:
    try:
        return pickle.dumps((False, pickle.loads(request)()), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        return pickle.dumps((True, error))
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # each Rust library has a class of its own by this name
            raise
        return pickle.dumps((True, CrashError(panic_cause(str(error)))))
