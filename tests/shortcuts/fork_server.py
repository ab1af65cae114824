"""Runs each command in a process of its own, forked from one that has done the imports.

The imports take longer than most commands. The forked process has its own pipes, folder, environment and locks, and
ends as any Python program does.
"""

import contextlib
import gc
import importlib
import json
import os
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Other variables may be read as Python or DuckDB starts, so a change to one of them needs a new process.
_READ_BY_THE_COMMAND = {"PGPASSWORD", "PYTEST_CURRENT_TEST", "TMPDIR", "UMEPI_DB"}
_LONGEST_REQUEST = 100_000
_IMPORTED_BY_MOST_COMMANDS = ("cli.main", "_database", "sources.pipeline", "mining.run", "discovery.run")


def _read_at_the_start(environment):
    return {name: value for name, value in environment.items() if name not in _READ_BY_THE_COMMAND}


class ForkServer:
    def __init__(self):
        self._environment = _read_at_the_start(os.environ)
        self._busy = threading.Lock()
        self._socket, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        with theirs:
            # Python sets up its standard streams once, so they are pipes here as they will be in each command.
            self._process = subprocess.Popen(
                [sys.executable, "-P", __file__, str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
            )

    def close(self):
        self._socket.close()
        self._process.communicate()

    def run(self, command, **options):
        """Like `subprocess.run` with its output captured as text, which it calls for whatever a fork cannot do."""
        request = json.dumps([command, str(Path.cwd()), dict(os.environ)]).encode()
        is_ordinary = options.keys() <= {"input"} and _read_at_the_start(os.environ) == self._environment
        if is_ordinary and len(request) <= _LONGEST_REQUEST and self._busy.acquire(blocking=False):
            try:
                return self._run_forked(command, request, options.get("input") or "")
            finally:
                self._busy.release()
        return subprocess.run(command, capture_output=True, text=True, **options)

    def _run_forked(self, command, request, text):
        (stdin, to_stdin), (from_stdout, stdout), (from_stderr, stderr) = os.pipe(), os.pipe(), os.pipe()
        socket.send_fds(self._socket, [request], [stdin, stdout, stderr])
        for theirs in (stdin, stdout, stderr):
            os.close(theirs)
        pid = self._receive()
        with ThreadPoolExecutor(3) as threads:
            threads.submit(_write, to_stdin, text)
            outputs = [threads.submit(_read, each) for each in (from_stdout, from_stderr)]
            try:
                code = self._receive()
            except BaseException:  # the test timed out or was interrupted
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
                self._receive()
                raise
        return subprocess.CompletedProcess(command, code, *(output.result() for output in outputs))

    def _receive(self):
        answer = self._socket.recv(32)
        assert answer, f"The fork server has ended: {self._process.stderr.read().decode()}"
        return int(answer)


def _write(descriptor, text):
    with contextlib.suppress(BrokenPipeError), os.fdopen(descriptor, "w") as pipe:
        pipe.write(text)


def _read(descriptor):
    with os.fdopen(descriptor) as pipe:
        return pipe.read()


def _serve(requests):
    """Returns only in a forked process, which is then set up for its command."""
    while True:
        request, streams, _, _ = socket.recv_fds(requests, _LONGEST_REQUEST, 3)
        if not request:
            sys.exit()
        if not (pid := os.fork()):
            break
        for stream in streams:
            os.close(stream)
        requests.send(b"%d" % pid)
        requests.send(b"%d" % os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
    requests.close()
    for standard, stream in enumerate(streams):
        os.dup2(stream, standard)
        os.close(stream)
    sys.argv, folder, environment = json.loads(request)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)


if __name__ == "__main__":
    for module in _IMPORTED_BY_MOST_COMMANDS:
        # A module that has moved only costs time: each command then imports it.
        with contextlib.suppress(ModuleNotFoundError):
            importlib.import_module(f"umepi_db.{module}")
    gc.freeze()
    _serve(socket.socket(fileno=int(sys.argv[1])))
    sys.exit(importlib.import_module("umepi_db.cli.main").main())
