"""Put the site on a port."""

import os
import socket
from contextlib import suppress
from ipaddress import ip_address

import uvicorn
from fastapi import FastAPI

from linkgraph.errors import LinkgraphError

_GRACE_SECONDS = 2


def listen(host: str, port: int, *, only_loopback: bool) -> socket.socket:
    """Open the socket for a server.

    Done before all else, so that a port in use is told at once. Port 0 is any free one.
    """
    try:
        family, kind, protocol, _, address = min(
            socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        )
        if only_loopback and not ip_address(address[0]).is_loopback:
            raise LinkgraphError("--include-private serves this machine only. Leave out --host.")
        bound = socket.create_server(address, family=family, backlog=1024)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise LinkgraphError(
            f"Cannot listen on {host}:{port}: {cause}. Try another --port or --host."
        ) from error
    # Only on a socket that names its protocol does asyncio send small replies without delay.
    return socket.socket(family, kind, protocol, bound.detach())


def address_of(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    name = "localhost" if ip_address(host).is_unspecified else f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}/"


def run(app: FastAPI, listener: socket.socket) -> None:
    """Serve until interrupted. Requests are not logged, since they hold names and tokens."""
    config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=_GRACE_SECONDS)
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
