"""Why a child process ended, from its exit status and the end of what it wrote to stderr."""

import re

from pecia.errors import PeciaError

OUT_OF_MEMORY = "it ran out of memory"
KILLED = "it was killed by the system or by another program"
OUT_OF_STACK = "it overflowed its stack, as happens with very deep nesting or a very long chain of operators"

_NO_MEMORY = re.compile(r"memory allocation of \d+ bytes failed|bad_alloc|^MemoryError", re.MULTILINE)
_PANIC = re.compile(r"panicked at .*\n(.+)")
_BAD_ADDRESS = (-11, 0xC00000FD)  # SIGSEGV, and a stack overflow on Windows
_SIGNALLED = (-1, -9, -15)  # SIGHUP, SIGKILL, SIGTERM


class CrashError(PeciaError):
    """A compiled library has aborted or panicked. The text is the cause, as a clause."""


def crash_cause(status: int, stderr: str) -> str:
    if _NO_MEMORY.search(stderr):
        return OUT_OF_MEMORY
    if status in _BAD_ADDRESS or "overflowed its stack" in stderr:
        return OUT_OF_STACK
    if status in _SIGNALLED:
        return KILLED
    if panics := _PANIC.findall(stderr):
        return panic_cause(panics[0].strip())
    return stderr.strip()[-300:] or f"it ended with status {status}"


def panic_cause(message: str) -> str:
    return f'it reported an internal error, "{message}"'
