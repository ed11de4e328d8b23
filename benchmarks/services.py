"""Redis, Celery workers and nginx on loopback, for the tests."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

_NGINX = """daemon off; master_process off; pid {folder}/nginx.pid; events {{}}
http {{
  access_log off;
  {temporary}
  server {{
    listen 127.0.0.1:{port};
    location {prefix}/ {{
      proxy_pass {upstream};
      proxy_set_header Host $http_host;
      proxy_set_header X-Forwarded-For $remote_addr;
    }}
  }}
}}"""


def spare_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as spare:
        return spare.getsockname()[1]


def until(condition: Callable[[], object], seconds: float = 90) -> object:
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError("the condition was never met")
        time.sleep(0.05)
    return found


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def kill_tree(pid: int) -> None:
    with suppress(psutil.Error):
        for process in [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]:
            with suppress(psutil.Error):
                process.kill()


@contextmanager
def running(command: Sequence[str], log: Path, **environment: str) -> Iterator[subprocess.Popen]:
    with log.open("a") as output:
        process = subprocess.Popen(
            command, cwd=log.parent, env=os.environ | environment, stdout=output, stderr=output
        )
    try:
        yield process
    finally:
        if process.poll() is None:
            kill_tree(process.pid)
        process.wait(30)


@contextmanager
def redis(folder: Path, port: int) -> Iterator[subprocess.Popen]:
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with running(command, folder / "redis.log") as process:
        until(lambda: listens(port))
        yield process


@contextmanager
def worker(home: Path, url: str) -> Iterator[subprocess.Popen]:
    """It has a home of its own, as on another machine."""
    home.mkdir(exist_ok=True)
    command = [sys.executable, "-m", "popscope", "worker"]
    settings = {"POPSCOPE_HOME": str(home), "POPSCOPE_BROKER_URL": url}
    with running(command, home / "worker.log", **settings) as process:
        yield process


@contextmanager
def nginx(program: str, folder: Path, prefix: str, upstream: str) -> Iterator[str]:
    port, kinds = spare_port(), ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = " ".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    values = {"port": port, "prefix": prefix, "upstream": upstream, "temporary": temporary}
    (folder / "nginx.conf").write_text(_NGINX.format(folder=folder, **values))
    with running([program, "-e", "stderr", "-c", str(folder / "nginx.conf")], folder / "nginx.log"):
        until(lambda: listens(port))
        yield f"http://127.0.0.1:{port}{prefix}"
