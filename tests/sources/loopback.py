"""A scripted web server on loopback, so that no test needs a real service."""

import contextlib
import json
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from evplanner.sources import download
from evplanner.sources.services import overpass

HOST = "127.0.0.1"


@dataclass
class Reply:
    body: object = b""  # bytes, text, or data to send as JSON
    status: int = 200
    headers: dict = field(default_factory=dict)
    cut_off: bool = False  # promises the whole body and sends half
    silent: bool = False  # never answers


@dataclass
class Seen:
    path: str
    fields: dict  # from the query and the form
    headers: object
    body: str


class Loopback(ThreadingHTTPServer):
    """Gives the scripted replies in turn, and the last one from then on."""

    def __init__(self):
        super().__init__((HOST, 0), _Handler)
        self.url = f"http://{HOST}:{self.server_port}"
        self.requests = []
        self.closing = threading.Event()
        self._replies = [Reply(status=404)]

    def script(self, *replies):
        """Each is a `Reply`, or a function from the `Seen` request to one."""
        self._replies = list(replies)

    def answer(self, seen):
        self.requests.append(seen)
        reply = self._replies.pop(0) if len(self._replies) > 1 else self._replies[0]
        return reply(seen) if callable(reply) else reply


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        fields = dict(parse_qsl(address.query) + parse_qsl(form))
        reply = self.server.answer(Seen(address.path, fields, self.headers, form))
        if reply.silent:
            self.server.closing.wait()
            return
        body = reply.body if isinstance(reply.body, bytes | str) else json.dumps(reply.body)
        body = body.encode() if isinstance(body, str) else body
        with contextlib.suppress(ConnectionError):
            self.send_response(reply.status)
            for name, value in ({"Content-Length": len(body)} | reply.headers).items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body[: len(body) // 2] if reply.cut_off else body)

    do_POST = do_GET

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    """A running `Loopback`. Downloads retry without pausing."""
    monkeypatch.setattr(download, "RETRY_PAUSES_S", (0, 0))
    monkeypatch.setattr(overpass, "SPACING_S", 0)
    monkeypatch.setattr(overpass, "TOO_MANY_PAUSE_S", 0)
    monkeypatch.setattr(download, "_earliest_request_s", {})
    monkeypatch.setenv("no_proxy", "*")
    with Loopback() as running:
        thread = threading.Thread(target=running.serve_forever, args=(0.01,))
        thread.start()
        yield running
        running.closing.set()
        running.shutdown()
        thread.join()


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """Fails a test that would download from anywhere else, before anything is sent."""
    attempt, strays = download._attempt, []

    async def checked(request, reporter):
        if urlsplit(request.url).hostname not in (HOST, None):
            strays.append(request.url)
            raise download.DownloadError("tests stay on loopback")
        return await attempt(request, reporter)

    monkeypatch.setattr(download, "_attempt", checked)
    yield
    assert not strays
