"""Fetching pinned upstream files from GitHub or a mirror, which is a URL or a folder."""

import hashlib
import os
import re
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from pathlib import Path
from threading import Thread
from urllib.parse import SplitResult, quote, urlsplit
from urllib.request import url2pathname

from epitide.datasets.settings import Source
from epitide.errors import InputError
from epitide.files import write_bytes

RETRY_PAUSES = (1.0, 3.0, 9.0)  # seconds
SILENCE_LIMIT = 30.0  # seconds without a byte before an attempt is given up
CHECK_LIMIT = 5.0  # seconds for one look by `reachable`
LONGEST_PAUSE = 120.0  # seconds that a server's Retry-After may ask for

_BUSY = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
_SERVER_FAULT = HTTPStatus.INTERNAL_SERVER_ERROR

_REMEDY = (
    "set EPITIDE_MIRROR (or `mirror:` in the config) to a folder or URL "
    "that holds the file as <owner>/<repository>/<commit>/<path>"
)


class _UnavailableError(Exception):
    """Why a file was not obtained, as a short phrase, and whether waiting might help."""

    def __init__(
        self, finding: str, *, transient: bool = False, status: int = 0, wait: float = 0
    ) -> None:
        super().__init__(finding)
        self.transient, self.status, self.wait = transient, status, wait


def download(source: Source, destination: Path, *, base: str) -> None:
    """Copy a file from below `base`. Nothing is written until its checksum has been verified."""
    address = _without_password(f"{base.rstrip('/')}/{source.location}")
    try:
        content = _patiently(
            lambda: _fetch(base, source, timeout=SILENCE_LIMIT), lambda fault: fault.transient
        )
    except _UnavailableError as fault:
        check = "Check the network and run again" if _is_url(base) else "Put the file there"
        raise InputError(
            f"{address}: cannot be fetched ({fault}). {check}, or {_REMEDY}."
        ) from None
    if mismatch := _mismatch(source, content):
        raise InputError(
            f"{address}: {mismatch}, so this copy is damaged or is another file. "
            f"Nothing was saved. Replace the copy, or {_REMEDY}."
        )
    write_bytes(destination, content)


def verify(source: Source, path: Path) -> None:
    """Refuse a file on disk that is not the pinned one."""
    try:
        fault = _mismatch(source, path.read_bytes())
    except OSError as error:
        fault = f"cannot be read ({error.strerror})"
    if fault:
        raise InputError(f"{path}: {fault}. Delete it and run again to fetch a fresh copy.")


def reachable(base: str, source: Source) -> str | None:
    """None if `base` offers the file; otherwise a short phrase that says what was found.

    A server that asks for patience is there, so it counts as reachable. One that fails is asked
    again. A fault in this machine's own settings is raised, since the user can mend it.
    """
    try:
        _patiently(lambda: _look(base, source), lambda fault: fault.status >= _SERVER_FAULT)
    except _UnavailableError as fault:
        return None if fault.status in _BUSY else str(fault)
    return None


def _look(base: str, source: Source) -> bytes:
    """No socket timeout covers the name lookup, so this runs in a thread that we can abandon."""
    outcome: Future[bytes] = Future()

    def look() -> None:
        try:
            outcome.set_result(_fetch(base, source, timeout=CHECK_LIMIT, body=False))
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=look, daemon=True).start()
    try:
        return outcome.result(timeout=CHECK_LIMIT)
    except TimeoutError:
        raise _UnavailableError(_silence(CHECK_LIMIT)) from None


def _patiently(attempt: Callable[[], bytes], again: Callable[[_UnavailableError], bool]) -> bytes:
    for pause in RETRY_PAUSES:
        try:
            return attempt()
        except _UnavailableError as fault:
            if not again(fault):
                raise
            time.sleep(max(pause, min(fault.wait, LONGEST_PAUSE)))
    return attempt()


def _fetch(base: str, source: Source, *, timeout: float, body: bool = True) -> bytes:
    if _is_url(base):
        return _get(f"{base.rstrip('/')}/{quote(source.location)}", timeout=timeout, body=body)
    folder = Path(
        url2pathname(urlsplit(base).path) if base.startswith("file:") else base
    ).expanduser()
    try:
        return (folder / source.location).read_bytes()
    except FileNotFoundError:
        raise _UnavailableError("no such file" if folder.is_dir() else "no such folder") from None
    except OSError as error:
        raise _UnavailableError(str(error.strerror).lower()) from None


def _get(url: str, *, timeout: float, body: bool) -> bytes:
    import requests
    from requests import exceptions

    try:
        with requests.get(url, timeout=timeout, stream=True) as response:
            if (status := response.status_code) != HTTPStatus.OK:
                transient = status in _BUSY or status >= _SERVER_FAULT
                wait = _seconds(response.headers.get("Retry-After", ""))
                raise _UnavailableError(
                    f"HTTP status {status}", transient=transient, status=status, wait=wait
                )
            return response.content if body else b""
    except exceptions.SSLError:
        _blame_certificates(url)
        raise _UnavailableError("no secure connection") from None
    except exceptions.Timeout:
        raise _UnavailableError(_silence(timeout) + _through(url), transient=True) from None
    except (exceptions.ChunkedEncodingError, exceptions.ContentDecodingError):
        raise _UnavailableError("the transfer was cut off", transient=True) from None
    except exceptions.ConnectionError:
        raise _UnavailableError("no connection" + _through(url), transient=True) from None
    except exceptions.TooManyRedirects:
        raise _UnavailableError("endless redirects") from None
    except (exceptions.RequestException, ValueError) as error:
        if (parts := _parts(url)) and parts.scheme in ("http", "https") and _through(url):
            raise InputError(
                f"Nothing can be downloaded{_through(url)} ({_without_password(str(error))}). "
                "Correct or unset ALL_PROXY, HTTPS_PROXY or HTTP_PROXY. A SOCKS proxy needs the "
                "package PySocks."
            ) from None
        raise _UnavailableError("not a valid http, https or file address") from None
    except OSError as error:  # how requests reports a bundle that does not exist
        _blame_certificates(url)
        raise _UnavailableError(str(error)) from None


def _blame_certificates(url: str) -> None:
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        if bundle := os.environ.get(name):
            fault = "does not vouch for that server" if Path(bundle).exists() else "does not exist"
            raise InputError(
                f"No secure connection to {urlsplit(url).hostname}: {name} is {bundle}, which "
                f"{fault}. Point it at a file of trusted certificates, or unset it."
            ) from None


def _through(url: str) -> str:
    """Words that name the proxy which the environment sets for an address, if it sets one."""
    from requests.utils import get_environ_proxies, select_proxy

    proxy = select_proxy(url, get_environ_proxies(url))
    return f" through the proxy {_without_password(proxy)}" if proxy else ""


def _parts(url: str) -> SplitResult | None:
    with suppress(ValueError):
        if (parts := urlsplit(url)).hostname and parts.port != 0:
            return parts
    return None


def _seconds(retry_after: str) -> float:
    """The header is a number of seconds, or a date."""
    with suppress(ValueError):
        return float(int(retry_after))
    with suppress(ValueError):
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    return 0.0


def _mismatch(source: Source, content: bytes) -> str | None:
    found = hashlib.sha256(content).hexdigest()
    if found == source.sha256:
        return None
    return f"its SHA-256 checksum is {found} instead of {source.sha256}"


def _is_url(base: str) -> bool:
    return "://" in base and not base.startswith("file:")


def _silence(seconds: float) -> str:
    return f"no answer within {seconds:g} s"


def _without_password(address: str) -> str:
    return re.sub(r"(?:(?<=://)|^)[^/\s]*@", "", address)
