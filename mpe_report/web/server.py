"""Serving the page on this computer alone."""

import gc
import logging
import secrets
import socket
from collections.abc import Callable

import waitress

from mpe_report.web.app import MOST_BYTES, create_app

_HOST = "127.0.0.1"


def serve_page(port: int, announce: Callable[[str], None]) -> None:
    """Runs until it is interrupted. `announce` is given the address."""
    gc.set_threshold(50_000)  # The commands put off collecting, which a process that stays must not.
    logging.getLogger("waitress").setLevel(logging.ERROR)
    token, listener = secrets.token_urlsafe(24), _listener(port)
    server = waitress.create_server(
        create_app(token), sockets=[listener], threads=6, max_request_body_size=2 * MOST_BYTES
    )
    announce(f"http://{_HOST}:{listener.getsockname()[1]}/{token}/")
    server.run()


def _listener(port: int) -> socket.socket:
    """Our own socket, since on Windows the address reuse that waitress asks for would share a busy port."""
    try:
        return socket.create_server((_HOST, port))
    except OSError:
        return socket.create_server((_HOST, 0))
