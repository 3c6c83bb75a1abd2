"""Child processes. All speak one protocol: the parent sends a pickled call, and the child returns its outcome.

Those of `multiprocessing` would run a user's script again unless it has a main guard, and would outlive a parent
that is killed. These end when their pipe closes.
"""

import atexit
import math
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import IO, ParamSpec, Self, TypeVar

from pecia.errors import PeciaError

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")

# Why a child ended.
OUT_OF_MEMORY = "it ran out of memory"
OUT_OF_TIME = "it ran out of time"
OUT_OF_STACK = "it overflowed its stack, as happens with very deep nesting or a very long chain of operators"
KILLED = "it was killed by the system or by another program"

LONG_SECONDS = 3  # a child that has worked longer is ended, to give its memory back
_MOST_IDLE = 2
_STDERR_BYTES = 4000  # how much of its end is searched for the cause of a crash
_LENGTH_BYTES = 8
# What Ctrl-C stops is for the parent to decide.
_START = f"import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); from {__name__} import serve; serve()"

_NO_MEMORY = re.compile(r"memory allocation of \d+ bytes failed|bad_alloc|^MemoryError", re.MULTILINE)
_PANIC = re.compile(r"panicked at .*\n(.+)")
_BAD_ADDRESS = (-11, 0xC00000FD)  # SIGSEGV, and a stack overflow on Windows
_SIGNALLED = (-1, -9, -15)  # SIGHUP, SIGKILL, SIGTERM


class CrashError(PeciaError):
    """A child has ended during a call, or a compiled library in it has panicked. The text is the cause, as a clause."""


class Child:
    """A Python process that runs calls one at a time. Functions, arguments and results must pickle."""

    def __init__(self, prepare: Callable[[], object] | None = None, defaults: Mapping[str, str] | None = None) -> None:
        """The child runs `prepare` before its first call. `defaults` fill the gaps in the user's environment."""
        self._stderr = tempfile.TemporaryFile()  # noqa: SIM115  # closed by `stop`
        fixed = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "RUST_BACKTRACE": "0"}
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._stderr,
            env={**(defaults or {}), **os.environ, **fixed},
        )
        assert self.process.stdin
        assert self.process.stdout
        self._requests, self._replies = self.process.stdin, self.process.stdout
        self._prepare = prepare
        self.is_busy = False  # a call has not been answered, as after a crash or Ctrl-C

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def is_alive(self) -> bool:
        return self.process.poll() is None

    def call(self, function: Callable[[], Result], seconds: float | None = None) -> Result:
        """Raises what the function raises, or `CrashError`. After `seconds` the child is killed."""
        request = pickle.dumps((self._prepare, function, seconds), pickle.HIGHEST_PROTOCOL)
        self._prepare, self.is_busy = None, True
        with self._time_limit(seconds):
            try:
                _send(self._requests, request)
                reply = _receive(self._replies)
            except (EOFError, OSError, ValueError):
                raise CrashError(self._cause_of_death()) from None
        self.is_busy = False
        failed, answer = pickle.loads(reply)
        if failed:
            raise answer
        result: Result = answer
        return result

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for file in (self._requests, self._replies, self._stderr):
            with suppress(OSError):
                file.close()

    @contextmanager
    def _time_limit(self, seconds: float | None) -> Iterator[None]:
        if seconds is None:
            yield
            return
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self.process.kill()

        timer = threading.Timer(seconds, expire)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
            if expired.is_set():
                raise CrashError(OUT_OF_TIME) from None

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(5)
        self.process.kill()
        stderr = b""
        with suppress(ValueError):  # another thread has stopped it
            self._stderr.seek(max(0, self._stderr.seek(0, os.SEEK_END) - _STDERR_BYTES))
            stderr = self._stderr.read()
        return crash_cause(self.process.wait(), stderr.decode(errors="replace"))


def crash_cause(status: int, stderr: str) -> str:
    """Why a child ended, from its exit status and the end of what it wrote to stderr."""
    if _NO_MEMORY.search(stderr):
        return OUT_OF_MEMORY
    if status in _BAD_ADDRESS or "overflowed its stack" in stderr:
        return OUT_OF_STACK
    if status in _SIGNALLED:
        return KILLED
    if panics := _PANIC.findall(stderr):
        return _panic_cause(panics[0].strip())
    return stderr.strip()[-300:] or f"it ended with status {status}"


def _panic_cause(message: str) -> str:
    return f'it reported an internal error, "{message}"'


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


def take_living(idle: list[Child]) -> Child | None:
    """Take a child from a list of idle ones, discarding those that have ended."""
    with suppress(IndexError):
        while not (child := idle.pop()).is_alive():
            child.stop()
        return child
    return None


@atexit.register
def _stop_idle() -> None:
    for child in _idle.pop(os.getpid(), ()):
        child.stop()


def program_output(*command: str) -> bytes:
    """What a program of the operating system prints."""
    return subprocess.run(command, capture_output=True, check=False).stdout


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES))
    pipe.write(message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    length = int.from_bytes(pipe.read(_LENGTH_BYTES))
    message = pipe.read(length)
    if not message or len(message) < length:
        raise EOFError
    return message


# The rest runs in the child.


def serve() -> None:
    """Answer calls until the parent is gone."""
    requests: SimpleQueue[bytes] = SimpleQueue()
    # What a library reads or prints must not touch the pipes.
    pipe, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    while True:
        _send(replies, _reply_to(requests))


def _listen(pipe: IO[bytes], requests: SimpleQueue[bytes]) -> None:
    """Runs in a thread, so that a call that never ends does not outlive the parent."""
    try:
        while True:
            requests.put(_receive(pipe))
    except MemoryError:
        os.write(2, b"\nMemoryError")
    finally:
        os._exit(0)


def _reply_to(requests: SimpleQueue[bytes]) -> bytes:
    """Run the next call, and pickle whether it failed, with its result or error."""
    alarm = getattr(signal, "alarm", lambda seconds: 0)
    try:
        prepare, function, seconds = pickle.loads(requests.get())
        if prepare:
            prepare()
        if seconds is not None:
            alarm(math.ceil(seconds) + 5)  # in case the parent is gone, and the call lets no other thread run
        return pickle.dumps((False, function()), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        return pickle.dumps((True, error))
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # each Rust library has a class of its own by this name
            raise
        return pickle.dumps((True, CrashError(_panic_cause(str(error)))))
    finally:
        alarm(0)


@contextmanager
def memory_limit(size: int) -> Iterator[None]:
    """On Linux, let this process allocate at most `size` bytes more than it holds now."""
    if sys.platform == "linux":
        import resource

        held = int(Path("/proc/self/statm").read_bytes().split()[5]) * resource.getpagesize()
        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_DATA, (held + size if hard < 0 else min(held + size, hard), hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_DATA, (hard, hard))
    else:
        yield
