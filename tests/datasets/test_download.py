import hashlib
import os
import socket
import subprocess
import sys
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

import pytest

from epitide.datasets import download as downloads
from epitide.datasets.download import download, reachable, verify
from epitide.datasets.settings import Source
from epitide.errors import InputError

CONTENT = b"date,count\n2020-03-01,5\n"
SOURCE = Source(
    repository="owner/repository",
    commit="a" * 40,
    path="data/Österreich #1.csv",
    sha256=hashlib.sha256(CONTENT).hexdigest(),
    credit="Made up for this test",
    licence="MIT",
)


class Mirror(BaseHTTPRequestHandler):
    """Gives the server's `replies` in turn, and then repeats the last."""

    def do_GET(self):
        server = self.server
        reply = server.replies[min(len(server.asked), len(server.replies) - 1)]
        server.asked.append(self.path)
        if reply == "silence":
            server.closing.wait()
        elif isinstance(reply, int):
            self.send_response(reply)
            self.send_header("Retry-After", server.retry_after)
            self.end_headers()
        else:
            body = b"<html>Please log in</html>" if reply == "other" else CONTENT
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[:5] if reply == "cut" else body)

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def no_pauses_or_proxies(monkeypatch):
    monkeypatch.setattr(downloads, "RETRY_PAUSES", (0, 0, 0))
    for name in [name for name in os.environ if name.lower().endswith(("_proxy", "_ca_bundle"))]:
        monkeypatch.delenv(name)


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.replies, server.asked, server.closing = ["file"], [], Event()
        server.retry_after = "0"
        server.url = f"http://127.0.0.1:{server.server_port}"
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


@pytest.fixture
def refusing_url():
    with socket.socket() as bound_but_deaf:
        bound_but_deaf.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{bound_but_deaf.getsockname()[1]}"


@pytest.fixture
def folder(tmp_path):
    file = tmp_path / "a mirror" / SOURCE.location
    file.parent.mkdir(parents=True)
    file.write_bytes(CONTENT)
    return tmp_path / "a mirror"


@pytest.fixture
def raw(tmp_path):
    (tmp_path / "raw").mkdir()
    return tmp_path / "raw"


def test_a_file_is_fetched_from_its_percent_encoded_address(server, raw):
    download(SOURCE, raw / SOURCE.location, base=server.url + "/")
    assert (raw / SOURCE.location).read_bytes() == CONTENT
    assert server.asked == [f"/owner/repository/{'a' * 40}/data/%C3%96sterreich%20%231.csv"]


@pytest.mark.parametrize("as_url", [False, True])
def test_a_folder_serves_as_a_mirror(folder, raw, as_url):
    base = folder.as_uri() if as_url else str(folder)
    assert reachable(base, SOURCE) is None
    download(SOURCE, raw / "file.csv", base=base)
    assert (raw / "file.csv").read_bytes() == CONTENT


@pytest.mark.parametrize("fault", [429, 503, "cut", "silence"])
def test_a_passing_fault_is_retried(server, raw, fault, monkeypatch):
    monkeypatch.setattr(downloads, "SILENCE_LIMIT", 0.5)
    server.replies = [fault, "file"]
    download(SOURCE, raw / "file.csv", base=server.url)
    assert (raw / "file.csv").read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("fault", "finding", "attempts"),
    [(404, "status 404", 1), ("other", "checksum", 1), ("cut", "cut off", 4), (500, "500", 4)],
)
def test_a_failed_download_leaves_nothing_and_names_the_remedy(
    server, raw, fault, finding, attempts
):
    server.replies = [fault]
    with pytest.raises(InputError, match=f"{finding}.*EPITIDE_MIRROR"):
        download(SOURCE, raw / SOURCE.location, base=server.url)
    assert len(server.asked) == attempts
    assert list(raw.iterdir()) == []


def test_a_damaged_file_in_a_mirror_folder_is_named_and_not_copied(folder, raw):
    (folder / SOURCE.location).write_bytes(CONTENT[:-1])
    with pytest.raises(InputError, match=r"a mirror.*Österreich #1\.csv.*checksum"):
        download(SOURCE, raw / SOURCE.location, base=str(folder))
    assert list(raw.iterdir()) == []


def test_an_error_does_not_repeat_a_mirrors_password(server, raw):
    server.replies = [403]
    with pytest.raises(InputError, match="status 403") as error:
        download(SOURCE, raw / "file.csv", base=server.url.replace("://", "://me:secret@"))
    assert "secret" not in str(error.value)


@pytest.mark.parametrize(
    ("replies", "finding", "asked"),
    [
        (["file"], None, 1),
        ([429], None, 1),
        ([503, "file"], None, 2),
        ([503], "HTTP status 503", 4),
        ([404], "HTTP status 404", 1),
    ],
)
def test_only_a_server_that_keeps_failing_counts_as_out_of_reach(server, replies, finding, asked):
    server.replies = replies
    assert (reachable(server.url, SOURCE), len(server.asked)) == (finding, asked)


@pytest.mark.parametrize(
    ("header", "pause"),
    [("7", 7), ("86400", 120), ("soon", 0), ("Fri, 01 Jan 2100 00:00:00 GMT", 120)],
)
def test_a_download_waits_as_long_as_the_server_asks(server, raw, monkeypatch, header, pause):
    server.replies, server.retry_after, pauses = [429, "file"], header, []
    monkeypatch.setattr(downloads.time, "sleep", pauses.append)
    download(SOURCE, raw / "file.csv", base=server.url)
    assert pauses == [pause]


@pytest.mark.parametrize("name", ["REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"])
def test_a_wrong_certificate_bundle_is_named(server, raw, monkeypatch, name):
    monkeypatch.setenv(name, str(raw / "absent.pem"))
    secure = server.url.replace("http", "https")
    for attempt in (
        lambda: reachable(secure, SOURCE),
        lambda: download(SOURCE, raw / "x", base=secure),
    ):
        with pytest.raises(InputError, match=rf"{name} is .*absent\.pem, which does not exist"):
            attempt()


@pytest.mark.parametrize("scheme", ["http", "socks5", "socks5h"])
def test_a_proxy_that_does_not_answer_is_named_without_its_password(
    server, refusing_url, monkeypatch, scheme
):
    proxy = refusing_url.replace("http", scheme)
    monkeypatch.setenv("ALL_PROXY", proxy.replace("://", "://me:secret@"))
    assert reachable(server.url, SOURCE) == f"no connection through the proxy {proxy}"


def test_a_proxy_that_cannot_be_used_is_not_taken_for_a_bad_address(
    server, refusing_url, monkeypatch
):
    monkeypatch.setenv("ALL_PROXY", refusing_url.replace("http", "socks9"))
    with pytest.raises(InputError, match=r"through the proxy socks9.*unset ALL_PROXY"):
        reachable(server.url, SOURCE)


def test_the_check_tells_faults_apart(refusing_url, tmp_path):
    assert reachable(refusing_url, SOURCE) == "no connection"
    assert reachable(str(tmp_path / "absent"), SOURCE) == "no such folder"
    assert reachable(str(tmp_path), SOURCE) == "no such file"
    assert "not a valid" in reachable(refusing_url.replace("http", "htp"), SOURCE)


def test_the_check_gives_up_on_a_name_lookup_that_hangs(server, monkeypatch):
    def hang(*arguments):
        server.closing.wait()
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", hang)
    monkeypatch.setattr(downloads, "CHECK_LIMIT", 0.2)
    start = time.monotonic()
    assert reachable(server.url, SOURCE) == "no answer within 0.2 s"
    assert time.monotonic() - start < 3


def test_verification_names_the_file_to_delete(raw):
    file = raw / "file.csv"
    file.write_bytes(CONTENT)
    verify(SOURCE, file)
    file.write_bytes(b"edited")
    with pytest.raises(InputError, match=r"file\.csv.*Delete it"):
        verify(SOURCE, file)


def test_what_the_snakefile_imports_loads_no_heavy_package():
    imports = "import sys, epitide.datasets.download, epitide.datasets.prepare; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", imports], text=True).split()
    assert not {"requests", "pandas", "numpy"} & set(loaded)
