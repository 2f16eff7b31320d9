"""Serves one page to this machine alone, from memory. It can read no file."""

from __future__ import annotations

import errno
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from threading import Event, Thread
from typing import Any

from vwcalc.errors import InputError
from vwcalc.present.formats.live import POLICY, WORKING, live_page

LOOPBACK = "127.0.0.1"
FIRST_WAIT = 10  # seconds that a request waits for the first sheet, before it gets an empty page
# A site can point its own name at this machine, but the browser then sends that name. A tunnel may change the port.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d+)?", re.IGNORECASE)
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


class Server(ThreadingTCPServer):
    """Exact work forks beside its threads, so they import and print nothing, and hold no lock that a child needs."""

    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # where it would let two programs share a port

    def __init__(self, port: int) -> None:
        super().__init__((LOOPBACK, port), _Request)
        self.page, self.is_working, self.has_begun = live_page(""), True, Event()
        self.address = f"http://{LOOPBACK}:{self.server_address[1]}/"

    def handle_error(self, *_: Any) -> None:
        if not isinstance(sys.exception(), OSError):  # as when a tab is closed in the middle of a reply
            super().handle_error(*_)


class _Request(BaseHTTPRequestHandler):
    server: Server
    timeout = 30

    def do_GET(self) -> None:
        hosts = self.headers.get_all("Host", [])
        if len(hosts) != 1 or not _OWN_HOST.fullmatch(hosts[0]):
            return self._reply(HTTPStatus.FORBIDDEN, f"Open {self.server.address}\n".encode())
        if self.path.partition("?")[0] != "/":
            return self._reply(HTTPStatus.NOT_FOUND, b"There is only the sheet, at /\n")
        known = self.headers["If-None-Match"]
        self.server.has_begun.wait(0 if known else FIRST_WAIT)
        working, (content, tag) = {WORKING: "1"} if self.server.is_working else {}, self.server.page
        if known == tag:
            return self._reply(HTTPStatus.NOT_MODIFIED, b"", ETag=tag, **working)
        return self._reply(HTTPStatus.OK, content, "html", ETag=tag, **working)

    do_HEAD = do_GET

    def _reply(self, status: HTTPStatus, content: bytes, kind: str = "plain", **headers: str) -> None:
        self.send_response_only(status)
        if content:
            headers |= {"Content-Type": f"text/{kind}; charset=utf-8", "Content-Length": str(len(content))}
        for name, value in (_HEADERS | headers).items():
            self.send_header(name, value)
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content)

    def log_message(self, *_: Any) -> None:
        pass


@contextmanager
def serving(port: int) -> Iterator[Server]:
    """Port 0 is any that is free."""
    try:
        server = Server(port)
    except OSError as error:
        fault = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be opened: {error.strerror}"
        raise InputError(f"port {port} {fault}", hint="choose another, or leave out --port for a free one") from None
    if sys.platform != "win32":
        os.register_at_fork(after_in_child=server.socket.close)  # or a child could keep the port
    with server:
        Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
