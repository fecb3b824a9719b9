"""Jobs in forks of the server. A download from a silent host lasts as long as a test needs."""

import os
import socket
import subprocess
import sys

import psutil
import pytest

from epitide.workflow import server
from epitide.workflow.dispatch import SERVED, SERVER
from epitide.workflow.settings import load_settings

SOURCE = next(iter(load_settings({}).sources))


def start_download(folder):
    script = (
        "from epitide.workflow.dispatch import run_job\n"
        "from epitide.workflow.job import Job\n"
        f"run_job(Job(dict(kind='download', source={SOURCE!r}, config={{}}), ['file'], 'job.log'))"
    )
    return subprocess.Popen(
        [sys.executable, "-c", script], cwd=folder, stderr=subprocess.PIPE, text=True
    )


@pytest.fixture
def waiting(tmp_path, monkeypatch):
    """A job, the fork that works for it, and that fork's connection to the silent host."""
    with socket.create_server(("127.0.0.1", 0)) as host:
        host.settimeout(60)
        monkeypatch.setenv("EPITIDE_MIRROR", f"http://127.0.0.1:{host.getsockname()[1]}")
        with server.serving(), start_download(tmp_path) as job, host.accept()[0] as connection:
            (parent,) = (p for p in psutil.Process().children() if server.__name__ in p.cmdline())
            yield job, parent.children()[0], connection
            job.kill()


def test_a_fork_ends_with_its_script(waiting):
    job, _, connection = waiting
    connection.settimeout(20)  # less than a download would wait by itself
    with connection.makefile("rb") as request:
        assert request.readline().startswith(b"GET")  # a fork connects before it asks
        job.kill()
        request.read()  # returns once the fork has hung up, and times out if it lives on


def test_a_job_whose_fork_is_killed_fails_and_says_so(waiting):
    job, fork, _ = waiting
    fork.kill()
    assert "'download' was killed" in job.stderr.read() and job.wait() == 1


@pytest.mark.parametrize("served", [True, False])
def test_a_fault_is_logged_with_or_without_a_server(tmp_path, monkeypatch, served):
    monkeypatch.setenv("EPITIDE_MIRROR", str(tmp_path))
    with server.serving():
        if not served:
            os.environ[SERVER] += "-gone"
        with start_download(tmp_path) as job:
            said = job.stderr.read()
    assert job.returncode == 2 and "no such file" in (tmp_path / "job.log").read_text()
    assert ("no such file" in said) != served  # a fork writes to the launcher's terminal


def test_a_job_in_another_python_environment_does_its_own_work(tmp_path, monkeypatch):
    monkeypatch.setenv("EPITIDE_MIRROR", str(tmp_path))
    with server.serving():
        os.environ[SERVED] = "/the/host/environment"
        with start_download(tmp_path) as job:
            assert "no such file" in job.stderr.read()  # a fork would write to our terminal


def test_the_server_listens_from_the_start():
    with server.serving(), socket.socket(socket.AF_UNIX) as connection:
        assert connection.connect_ex(os.environ[SERVER]) == 0


def test_jobs_run_where_no_socket_fits(tmp_path, monkeypatch):
    deep = tmp_path / ("x" * 120)
    deep.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(deep))
    monkeypatch.setenv("EPITIDE_MIRROR", str(tmp_path))
    with server.serving(), start_download(tmp_path) as job:
        assert "no such file" in job.stderr.read()


def test_sigterm_ends_the_jobs_though_another_handler_takes_it():
    code = """if True:
        import signal, subprocess
        from epitide.workflow.termination import ending_jobs_on_sigterm
        with ending_jobs_on_sigterm():
            signal.signal(signal.SIGTERM, lambda *_: None)
            job = subprocess.Popen(["sleep", "30"])
            signal.raise_signal(signal.SIGTERM)
            assert job.wait() == -signal.SIGKILL
    """
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
