"""Ctrl-C ends a command at once, even while a library works that does not look for it.

A store survives being left at any moment, so a command that has not tidied up after a second is simply ended.
"""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

INTERRUPTED = 130
_GRACE_SECONDS = 1
_SHOW_CURSOR = "\x1b[?25h"  # which a progress bar hides


@contextmanager
def interruptible() -> Iterator[None]:
    # Python runs a handler only between its own instructions, but it writes to this socket at once.
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    earlier = signal.set_wakeup_fd(sender.fileno(), warn_on_full_buffer=False)
    threading.Thread(target=_watch, args=(receiver,), daemon=True).start()
    try:
        yield
    except KeyboardInterrupt:
        _exit_now()
    except SystemExit as ending:
        if ending.code == INTERRUPTED:
            _exit_now()  # without waiting for threads
        raise
    finally:
        signal.set_wakeup_fd(earlier)
        sender.close()


def _watch(receiver: socket.socket) -> None:
    with receiver:
        while numbers := receiver.recv(64):
            # The server has a handler of its own, and finishes its requests.
            if signal.SIGINT in numbers and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
                time.sleep(_GRACE_SECONDS)
                _exit_now()


def _exit_now() -> NoReturn:
    with suppress(OSError):
        os.write(2, f"{_SHOW_CURSOR if sys.stderr.isatty() else ''}Interrupted.\n".encode())
    os._exit(INTERRUPTED)
