"""Python without a running server: Client.local(), the progress bar and notebooks."""

import contextlib
import io
import os
import signal
import socket
import subprocess
import sys
import tempfile
import types
from pathlib import Path

import pytest
from lithogen import Client, InvalidRequest, Unauthenticated, Unavailable, programs
from PIL import Image
from programs import BIN
from servers import ENDLESS, QUICK, eventually

ROCK = {**QUICK, "outputs": ["mesh.glb"]}
PICTURE = {**QUICK, "outputs": ["preview.png"], "preview_width": 48, "preview_height": 32}


@pytest.fixture(autouse=True)
def temporary(tmp_path, monkeypatch):
    """Where the servers of a test have their folders."""
    folder = tmp_path / "a folder"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


def processes_in(folder):
    """Each one's id, by the name of its program."""
    found = {}
    for path in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if f"--data-dir={folder}" in (command := (path / "cmdline").read_text(errors="ignore")):
                found[Path(command.split("\0")[0]).name] = int(path.name)
    return found


def test_the_server_and_its_folder_end_with_the_block(temporary, tmp_path, monkeypatch):
    monkeypatch.setenv("LITHOGEN_DATA_DIR", str(tmp_path / "theirs"))
    monkeypatch.setenv("LITHOGEN_ROLE", "worker")
    with Client.local() as client, Client.local(workers=1) as other:
        result = client.columns(**ROCK)
        assert result.read("mesh.glb").startswith(b"glTF")
        assert not list(other.jobs())
        assert len(list(temporary.iterdir())) == 2 and "lithogen-server" in processes_in(temporary)
        with pytest.raises(Unauthenticated):
            Client(client._connection.own_server.address, api_key="").phenomena()
    assert not processes_in(temporary) and not list(temporary.iterdir())
    assert not (tmp_path / "theirs").exists()
    with pytest.raises(InvalidRequest, match="inside its `with` block"):
        result.save(tmp_path / "late")


def test_they_end_when_python_is_killed(temporary):
    program = ("from lithogen import Client\n"
               f"Client.local().columns(**{ENDLESS}, on_progress=lambda *_: print(flush=True))")
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as python:
        python.stdout.readline()
        running = processes_in(temporary)
        python.kill()
    assert "lithogen-server" in running
    eventually(lambda: not processes_in(temporary) and not list(temporary.iterdir()))


def test_the_server_outlives_ctrl_c(temporary):
    program = f"""
import os, signal
from lithogen import Client
client = Client.local()
try:
    client.columns(**{ENDLESS}, on_progress=lambda *_: os.killpg(0, signal.SIGINT))
except KeyboardInterrupt:
    print(client.columns(**{ROCK}).names[0])
"""
    output = subprocess.check_output([sys.executable, "-c", program], start_new_session=True)
    assert output == b"mesh.glb\n"
    assert not processes_in(temporary) and not list(temporary.iterdir())


def test_a_server_that_dies_is_not_waited_for(temporary):
    with Client.local() as client:
        client.phenomena()
        os.kill(processes_in(temporary)["lithogen-server"], signal.SIGKILL)
        with pytest.raises(Unavailable, match="local server ended with status 137"):
            client.phenomena()


def test_a_server_that_cannot_start_says_why(temporary, monkeypatch):
    with pytest.raises(Unavailable, match="did not start.*--wrokers"):
        Client.local(wrokers=2)
    with pytest.raises(Unavailable, match="did not start.*nowhere"):
        Client.local(keys_file=temporary / "nowhere")
    assert not list(temporary.iterdir())
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("LITHOGEN_BIN")
    with pytest.raises(Unavailable, match="set LITHOGEN_BIN"):
        Client.local()


def test_bundled_programs_come_after_the_variable_and_before_the_path(tmp_path, monkeypatch):
    for name in ("bundled", "path"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "lithogen").touch(0o755)
    monkeypatch.setattr(programs, "_BUNDLED", tmp_path / "bundled")
    monkeypatch.setenv("PATH", str(tmp_path / "path"))
    assert programs.find("lithogen") == BIN / "lithogen"
    monkeypatch.delenv("LITHOGEN_BIN")
    assert programs.find("lithogen") == tmp_path / "bundled/lithogen"
    (tmp_path / "bundled/lithogen").unlink()
    assert programs.find("lithogen") == tmp_path / "path/lithogen"


def test_without_a_server_the_error_says_how_to_start_one():
    with socket.socket() as deaf, pytest.raises(Unavailable, match=r"lithogen-server.*local\(\)"):
        deaf.bind(("127.0.0.1", 0))
        Client(f"127.0.0.1:{deaf.getsockname()[1]}").columns()


def test_progress_bars(capsys):
    stages = []
    with Client.local() as client:
        client.columns(**ROCK)
        assert capsys.readouterr().err == ""
        client.columns(**ROCK, seed=2, progress=True, on_progress=lambda s, _: stages.append(s))
        bar = capsys.readouterr().err
        assert stages and all(stage in bar for stage in stages) and "columns: 100%" in bar
        list(client.batch("columns", [{"seed": 1}, {"seed": 2}], progress=True, **ROCK))
        assert "2/2" in capsys.readouterr().err


def test_a_notebook_gets_the_picture_even_after_the_block(monkeypatch):
    monkeypatch.setitem(sys.modules, "IPython", types.ModuleType("IPython"))
    with Client.local() as client:
        result, bare = client.columns(**PICTURE, seed=5), client.columns(**ROCK)
    assert Image.open(io.BytesIO(result._repr_png_())).size == (48, 32)
    assert bare._repr_png_() is None
    assert repr(result) == "<Result of columns, preset causeway, seed 5: preview.png, report.json>"
