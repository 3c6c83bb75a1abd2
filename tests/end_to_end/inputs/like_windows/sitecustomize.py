"""On PYTHONPATH, this takes from Python what Windows lacks, as far as another system allows."""

import builtins
import os
import signal
import sys
import warnings
from contextlib import suppress

_MODULES = {"fcntl", "grp", "pty", "pwd", "readline", "resource", "termios"}
_OF_OS = "fork forkpty getuid killpg mkfifo nice sched_getaffinity setsid statvfs sysconf wait4"
_OF_SIGNAL = "SIGALRM SIGCHLD SIGHUP SIGPIPE SIGQUIT SIGUSR1 alarm pthread_sigmask setitimer"

for module, names in ((os, _OF_OS), (signal, _OF_SIGNAL)):
    for name in names.split():
        with suppress(AttributeError):
            delattr(module, name)

warnings.filterwarnings("error", category=EncodingWarning, module="pecia")
_import = builtins.__import__


def _refusing_import(name, globals=None, *arguments, **options):
    """Libraries have their own ways on Windows, so only pecia is refused."""
    if name in _MODULES and (globals or {}).get("__name__", "").startswith("pecia"):
        raise ModuleNotFoundError(name)
    return _import(name, globals, *arguments, **options)


def _open_files():
    with suppress(OSError):
        for descriptor in os.listdir("/proc/self/fd"):  # noqa: PTH208
            with suppress(OSError):
                yield os.readlink(f"/proc/self/fd/{descriptor}")  # noqa: PTH115


def _refuse_to_move_what_is_open(event, arguments):
    if event in ("os.remove", "os.rename") and not sys._getframe(1).f_globals["__name__"].startswith("tempfile"):
        folder = f"/proc/self/fd/{arguments[-1]}" if arguments[-1] >= 0 else "."
        for path in arguments[: 2 if event == "os.rename" else 1]:
            real = os.path.realpath(os.path.join(folder, os.fsdecode(path)))  # noqa: PTH118
            if not real.endswith((".lock", ".lease")) and any(
                f"{held}/".startswith(f"{real}/") for held in _open_files()
            ):
                print(f"still open: {real}", file=sys.stderr)
                raise PermissionError(13, "The file is being used by another process", real)


builtins.__import__ = _refusing_import
sys.addaudithook(_refuse_to_move_what_is_open)
