"""Makes Ctrl-C prompt. Python sees it only when DuckDB returns, and one step of a statement can take minutes."""

import os
import signal
import socket
import threading
import time

from umepi_db.core.interrupts import interrupt_all

# Leaving without cleaning up is safe: the store survives a kill, and the next command sweeps the scratch files.
_CLEAN_UP_SECONDS = 1.2


def watch_for_ctrl_c() -> None:
    heard, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.detach())
    threading.Thread(target=_stop_on_signal, args=[heard], daemon=True).start()


def _stop_on_signal(heard: socket.socket) -> None:
    while heard.recv(1) != bytes([signal.SIGINT]):
        pass
    interrupt_all()
    time.sleep(_CLEAN_UP_SECONDS)
    os._exit(130)
