"""One HTTP request, with progress, Cancel, retries and errors in plain words.

A time-out, HTTP 429, a server error, or an empty or cut-off reply is tried again after each of
`RETRY_PAUSES_S`, or after the server's longer `Retry-After`, up to `LONGEST_PAUSE_S`. A request
names the program and its version.
"""

import asyncio
import email.utils
import functools
import math
import ssl
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from evplanner.files.disk import MAX_FILE_MB
from evplanner.model.errors import InputError
from evplanner.sources.progress import NO_REPORTER, Reporter

if TYPE_CHECKING:
    import httpx

RETRY_PAUSES_S = (2.0, 15.0, 30.0)
LONGEST_PAUSE_S = 60.0
_POLL_S = 0.05

# By service and host, on the monotonic clock. It outlasts a download, so that a user who tries
# again at once does not break a service's rules.
_earliest_request_s: dict[tuple[str, str], float] = {}


class DownloadError(InputError):
    """A service gave no usable answer. The message holds no key, address or reply."""


@dataclass(frozen=True)
class Request:
    """What to fetch. With a `form` or `json` it is a POST."""

    service: str  # its name in messages
    url: str
    params: Mapping[str, str] = field(default_factory=dict)
    form: Mapping[str, str] | None = None
    json: Mapping[str, Any] | None = None
    key: str = field(default="", repr=False)  # sent as a header, because addresses get logged
    timeout_s: float = 30.0  # the longest silence
    headers: Mapping[str, str] = field(default_factory=dict)
    explains_refusal: bool = False  # the body of an HTTP 400 is returned like any other
    retries: bool = True
    spacing_s: float = 0.0  # the least time from one reply to the next request
    too_many_pause_s: float = 0.0  # the least time after an HTTP 429


class _RetryableError(Exception):
    """A failure that another try may mend."""

    def __init__(self, cause: str, pause_s: float = 0.0) -> None:
        super().__init__(cause)
        self.pause_s = pause_s


def download(request: Request, reporter: Reporter = NO_REPORTER) -> bytes:
    """The whole reply, never an empty one. Raises `DownloadError`, or `Cancelled` at once."""
    if not (request.key.isascii() and request.key.isprintable()):
        raise DownloadError(f"{request.service}: the key holds characters that no key has")
    # A blocking read cannot be interrupted, and some services think for minutes.
    return asyncio.run(_until_cancelled(request, reporter))


async def _until_cancelled(request: Request, reporter: Reporter) -> bytes:
    work = asyncio.ensure_future(_with_retries(request, reporter))
    await asyncio.wait([work], timeout=_POLL_S)
    while not work.done():
        reporter.check()
        await asyncio.wait([work], timeout=_POLL_S)
    return work.result()


async def _with_retries(request: Request, reporter: Reporter) -> bytes:
    pauses_s = list(RETRY_PAUSES_S) if request.retries else []
    while True:
        await _wait_until_allowed(request, reporter)
        reporter.report(f"Waiting for {request.service}")
        try:
            return await _attempt(request, reporter)
        except _RetryableError as error:
            if not pauses_s or error.pause_s > LONGEST_PAUSE_S:
                raise DownloadError(f"{request.service}: {error}; try again later") from None
            pause_s = max(pauses_s.pop(0), error.pause_s)
            reporter.report(f"{request.service}: {error}; trying again in {pause_s:.0f} s")
            await asyncio.sleep(pause_s)


async def _wait_until_allowed(request: Request, reporter: Reporter) -> None:
    wait_s = _earliest_request_s.get(_server_of(request), 0.0) - time.monotonic()
    if wait_s > 0:
        reporter.report(f"Pausing {math.ceil(wait_s)} s, as {request.service} asks")
        await asyncio.sleep(wait_s)


def _server_of(request: Request) -> tuple[str, str]:
    """A service's limits hold for all of its paths together."""
    host = request.url.partition("://")[2].partition("/")[0]
    return request.service, host


def _forbid_for(request: Request, pause_s: float) -> None:
    if pause_s:
        target = _server_of(request)
        earliest_s = max(_earliest_request_s.get(target, 0.0), time.monotonic() + pause_s)
        _earliest_request_s[target] = earliest_s


async def _attempt(request: Request, reporter: Reporter) -> bytes:
    import httpx

    method = "POST" if request.form or request.json else "GET"
    key = request.key.strip()
    headers = {"User-Agent": _user_agent(), **request.headers}
    if key:
        headers["X-API-Key"] = key
    try:
        url = httpx.URL(request.url.strip()).copy_merge_params(dict(request.params))
        if url.scheme not in ("http", "https") or not url.host or (url.port or 0) > 65535:
            raise httpx.InvalidURL("no web address")
        async with (
            # A redirect would carry the key to wherever it points.
            httpx.AsyncClient(
                timeout=request.timeout_s, follow_redirects=not key, verify=_ssl_context()
            ) as client,
            client.stream(
                method, url, data=request.form, json=request.json, headers=headers
            ) as reply,
        ):
            _check_status(request, reply)
            return await _body(request, reply, reporter)
    except (httpx.InvalidURL, httpx.UnsupportedProtocol, httpx.TooManyRedirects, UnicodeError):
        raise DownloadError(f"{request.service}: its address is not a usable one") from None
    except httpx.TimeoutException:
        raise _RetryableError(f"no answer within {request.timeout_s:g} s") from None
    except (httpx.ConnectError, httpx.ProxyError):
        cause = "cannot be reached; check your connection and its address"
        raise DownloadError(f"{request.service}: {cause}") from None
    except httpx.HTTPError:
        raise _RetryableError("the reply was cut off") from None
    finally:
        _forbid_for(request, request.spacing_s)


@functools.cache
def _user_agent() -> str:
    from importlib.metadata import version

    return f"evplanner/{version('evplanner')}"


@functools.cache
def _ssl_context() -> ssl.SSLContext:
    """Loading the certificates is slow, and a long trip takes many requests."""
    import httpx

    return httpx.create_ssl_context()


def _check_status(request: Request, reply: "httpx.Response") -> None:
    status = reply.status_code
    if reply.is_success or (status == 400 and request.explains_refusal):
        return
    if status == 429:
        _forbid_for(request, request.too_many_pause_s)
        pause_s = max(_retry_after_s(reply), request.too_many_pause_s)
        raise _RetryableError("too many requests (HTTP 429)", pause_s)
    if status >= 500 or status == 408:
        raise _RetryableError(f"the service is in trouble (HTTP {status})", _retry_after_s(reply))
    if status in (401, 403) and request.key:
        cause = "the key was refused; check it"
    elif status in (404, 410) or status < 400:
        cause = "it is no longer at this address; check the address"
    else:
        cause = "the request was refused"
    raise DownloadError(f"{request.service}: {cause} (HTTP {status})")


def _retry_after_s(reply: "httpx.Response") -> float:
    """`Retry-After` holds either seconds or a date."""
    asked = reply.headers.get("Retry-After", "")
    if asked.isdecimal():
        return float(asked)
    try:
        return email.utils.parsedate_to_datetime(asked).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0.0


async def _body(request: Request, reply: "httpx.Response", reporter: Reporter) -> bytes:
    limit = MAX_FILE_MB * 2**20
    stated = int(reply.headers.get("Content-Length", 0))
    body = bytearray()
    reported_s = 0.0
    async for chunk in reply.aiter_bytes():
        body += chunk
        if max(len(body), stated) > limit:
            cause = f"the reply is larger than the limit of {MAX_FILE_MB} MB"
            raise DownloadError(f"{request.service}: {cause}")
        if time.monotonic() - reported_s > _POLL_S:
            reported_s = time.monotonic()
            reporter.report(
                f"Downloading from {request.service}: {len(body) / 2**20:.1f} MB",
                reply.num_bytes_downloaded / stated if stated else None,
            )
    if not body or body.isspace():
        raise _RetryableError("the reply was empty")
    return bytes(body)
