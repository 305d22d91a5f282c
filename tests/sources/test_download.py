import logging
import traceback
from importlib.metadata import version

import pytest

from evplanner.sources.download import DownloadError, Request, download
from evplanner.sources.progress import Cancelled, Reporter
from tests.sources.loopback import Loopback, Reply

KEY = "made-up-key-123"


def test_a_reply_arrives_with_progress(server):
    server.script(Reply(b"x" * 5000))
    reports = []
    request = Request("Service", f"{server.url}/list?a=1", {"b": "2"})
    assert download(request, Reporter(lambda *item: reports.append(item))) == b"x" * 5000
    assert server.requests[0].fields == {"a": "1", "b": "2"}
    assert reports[-1][0].startswith("Downloading from Service") and 0 < reports[-1][1] <= 1


RETRYABLE = [
    (Reply(status=429), "too many requests"),
    (Reply(status=500), "HTTP 500"),
    (Reply(b""), "empty"),
    (Reply(b"[1, 2, 3, 4]", cut_off=True), "cut off"),
]


@pytest.mark.parametrize(("reply", "cause"), RETRYABLE)
def test_a_passing_failure_is_tried_again_and_then_named(server, reply, cause):
    server.script(reply, reply, Reply(b"fine"), reply)
    assert download(Request("Service", server.url)) == b"fine"
    with pytest.raises(DownloadError, match=f"^Service: .*{cause}"):
        download(Request("Service", server.url))
    assert len(server.requests) == 6


def test_silence_times_out(server):
    server.script(Reply(silent=True))
    with pytest.raises(DownloadError, match=r"no answer within 0\.1 s"):
        download(Request("Service", server.url, timeout_s=0.1))


@pytest.mark.parametrize("asked", ["3600", "Fri, 01 Jan 2100 00:00:00 GMT"])
def test_a_long_retry_after_ends_the_tries(server, asked):
    server.script(Reply(status=429, headers={"Retry-After": asked}))
    with pytest.raises(DownloadError, match="try again later"):
        download(Request("Service", server.url))
    assert len(server.requests) == 1


@pytest.mark.parametrize("reply", [Reply(silent=True), Reply(b"", 429, {"Retry-After": 50})])
def test_cancel_ends_a_wait(server, reply):
    server.script(reply)
    with pytest.raises(Cancelled):
        download(Request("S", server.url, timeout_s=1000), Reporter(cancel=lambda: server.requests))
    assert len(server.requests) == 1


def test_the_key_stays_out_of_errors_and_logs(server, caplog):
    caplog.set_level(logging.DEBUG)
    server.script(Reply(f"bad key {KEY}", 403))
    request = Request("Service", server.url, key=KEY)
    with pytest.raises(DownloadError, match="key was refused") as caught:
        download(request)
    assert server.requests[0].headers["X-API-Key"] == KEY
    told = "".join(traceback.format_exception(caught.value)) + caplog.text + repr(request)
    assert KEY not in told


def test_only_a_request_without_a_key_follows_a_redirect(server):
    moved = Reply(status=302, headers={"Location": "/new"})
    server.script(moved, moved, Reply(b"fine"))
    with pytest.raises(DownloadError, match="no longer at this address"):
        download(Request("Service", server.url, key=KEY))
    assert download(Request("Service", server.url)) == b"fine"


def test_an_oversized_reply_is_refused(server):
    server.script(Reply(b"x", headers={"Content-Length": 10**10}))
    with pytest.raises(DownloadError, match="larger than the limit"):
        download(Request("Service", server.url))


@pytest.mark.usefixtures("server")
def test_a_server_that_has_gone_is_named():
    with Loopback() as gone:
        url = gone.url
    with pytest.raises(DownloadError, match="cannot be reached"):
        download(Request("Service", url))


@pytest.mark.parametrize("url", ["", "no address"])
def test_a_bad_address_is_named(url):
    with pytest.raises(DownloadError, match="address"):
        download(Request("Service", url))


def test_a_request_names_the_program_with_its_version(server):
    server.script(Reply(b"fine"))
    download(Request("Service", server.url, headers={"X-Client-Id": "mine"}))
    headers = server.requests[0].headers
    assert headers["User-Agent"] == f"evplanner/{version('evplanner')}"
    assert headers["X-Client-Id"] == "mine"


def test_a_request_may_read_a_refusal_and_go_without_retries(server):
    server.script(Reply(b"why", 400), Reply(status=500))
    assert download(Request("Service", server.url, explains_refusal=True)) == b"why"
    with pytest.raises(DownloadError, match="HTTP 500"):
        download(Request("Service", server.url, retries=False))
    assert len(server.requests) == 2
