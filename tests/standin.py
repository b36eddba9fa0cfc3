"""A stand-in for a remote service, on loopback."""

import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


@dataclass
class Reply:
    body: str | bytes = ""
    status: int = 200
    headers: dict = field(default_factory=dict)
    delay: float = 0


@dataclass
class Request:
    method: str
    path: str
    fields: dict
    headers: object
    body: bytes
    at: float


@contextmanager
def serving(answer):
    """`answer` makes a Reply of a Request. The server has its `url`, the `requests` so far, and a
    list of `faults`: replies that are given first."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            is_form = "urlencoded" in self.headers.get("Content-Type", "")
            fields = dict(parse_qsl(address.query) + parse_qsl(body.decode() if is_form else ""))
            request = Request(self.command, address.path, fields, self.headers, body, time.time())
            server.requests.append(request)
            reply = server.faults.pop(0) if server.faults else answer(request)
            time.sleep(reply.delay)
            content = reply.body.encode() if isinstance(reply.body, str) else reply.body
            with suppress(ConnectionError):
                self.send_response(reply.status)
                for name, value in {"Content-Length": len(content), **reply.headers}.items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(content)

        do_POST = do_PUT = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.requests, server.faults = (
            f"http://127.0.0.1:{server.server_port}",
            [],
            [],
        )
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
