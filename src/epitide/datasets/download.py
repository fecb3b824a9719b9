"""Fetching pinned upstream files from GitHub or a mirror, which is a URL or a folder."""

import hashlib
import re
import time
from http import HTTPStatus
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from urllib.parse import quote, unquote, urlsplit

from epitide.datasets.settings import Source
from epitide.errors import InputError
from epitide.files import write_bytes

RETRY_PAUSES = (1.0, 3.0, 9.0)  # seconds
SILENCE_LIMIT = 30.0  # seconds without a byte before an attempt is given up
CHECK_LIMIT = 5.0  # seconds for the whole of `reachable`

_REMEDY = (
    "set EPITIDE_MIRROR (or `mirror:` in the config) to a folder or URL "
    "that holds the file as <owner>/<repository>/<commit>/<path>"
)


class _UnavailableError(Exception):
    """Why a file was not obtained, as a short phrase, and whether waiting might help."""

    def __init__(self, finding: str, *, transient: bool = False) -> None:
        super().__init__(finding)
        self.transient = transient


def download(source: Source, destination: Path, *, base: str) -> None:
    """Copy a file from below `base`. Nothing is written until its checksum has been verified."""
    address = _without_password(f"{base.rstrip('/')}/{source.location}")
    try:
        content = _fetch_patiently(base, source)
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
    """None if `base` offers the file; otherwise a short phrase that says what was found."""
    findings: SimpleQueue[str | None] = SimpleQueue()

    def look() -> None:
        try:
            _fetch(base, source, timeout=CHECK_LIMIT, body=False)
            findings.put(None)
        except _UnavailableError as fault:
            findings.put(str(fault))

    # No socket timeout covers the name lookup, so the check runs in a thread we can abandon.
    Thread(target=look, daemon=True).start()
    try:
        return findings.get(timeout=CHECK_LIMIT)
    except Empty:
        return _silence(CHECK_LIMIT)


def _fetch_patiently(base: str, source: Source) -> bytes:
    for pause in RETRY_PAUSES:
        try:
            return _fetch(base, source, timeout=SILENCE_LIMIT)
        except _UnavailableError as fault:
            if not fault.transient:
                raise
        time.sleep(pause)
    return _fetch(base, source, timeout=SILENCE_LIMIT)


def _fetch(base: str, source: Source, *, timeout: float, body: bool = True) -> bytes:
    if _is_url(base):
        return _get(f"{base.rstrip('/')}/{quote(source.location)}", timeout=timeout, body=body)
    folder = Path(unquote(urlsplit(base).path) if base.startswith("file:") else base).expanduser()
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
            status = response.status_code
            if status != HTTPStatus.OK:
                busy = status in (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
                transient = busy or status >= HTTPStatus.INTERNAL_SERVER_ERROR
                raise _UnavailableError(f"HTTP status {status}", transient=transient)
            return response.content if body else b""
    except exceptions.SSLError:
        raise _UnavailableError("no secure connection") from None
    except exceptions.Timeout:
        raise _UnavailableError(_silence(timeout), transient=True) from None
    except (exceptions.ChunkedEncodingError, exceptions.ContentDecodingError):
        raise _UnavailableError("the transfer was cut off", transient=True) from None
    except exceptions.ConnectionError:
        raise _UnavailableError("no connection", transient=True) from None
    except exceptions.TooManyRedirects:
        raise _UnavailableError("endless redirects") from None
    except (exceptions.RequestException, ValueError):
        raise _UnavailableError("not a valid http, https or file address") from None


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
    return re.sub(r"(?<=://)[^/]*@", "", address)
