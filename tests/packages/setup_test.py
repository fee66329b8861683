"""Which installer scripts/setup turns to. Each is a mock that only notes its call."""

import shutil
import subprocess

import pytest
from programs import ROOT

TOOLS = ["bash", "cmp", "cp", "dirname", "env", "grep", "mkdir", "rm", "sed"]


@pytest.fixture
def clone(tmp_path):
    """A checkout, and in bin/ a system that has no installer."""
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    shutil.copy(ROOT / "environment.yml", tmp_path)
    (tmp_path / "bin").mkdir()
    for tool in TOOLS:
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))
    return tmp_path


def mock(clone, name, body=""):
    program = clone / "bin" / name
    program.unlink(missing_ok=True)
    program.write_text(f'#!/bin/sh\necho {name} "$@" >>"{clone}/calls"\n{body}\n')
    program.chmod(0o755)


def set_up(clone):
    """The calls that it makes, and what it says."""
    (clone / "calls").write_text("")
    result = subprocess.run([clone / "scripts/setup", "build"], env={"PATH": clone / "bin"},
                            capture_output=True, text=True, timeout=60)
    return (clone / "calls").read_text(), result.stderr


@pytest.mark.parametrize("conda", ["conda", "mamba", "micromamba"])
def test_another_system_gets_one_environment_until_the_file_changes(clone, conda):
    mock(clone, "grep", "echo ID=fedora")  # What it reads in /etc/os-release.
    mock(clone, conda, 'mkdir -p "$4"')
    create = f"{conda} env create -p {clone}/build/environment -f environment.yml"
    assert create in set_up(clone)[0]
    assert conda not in set_up(clone)[0]
    with open(clone / "environment.yml", "a") as file:
        file.write("  - zstd\n")
    assert create in set_up(clone)[0]


def test_an_environment_that_failed_halfway_is_made_again(clone):
    mock(clone, "grep", "echo ID=fedora")
    mock(clone, "conda", 'mkdir -p "$4"; exit 1')
    set_up(clone)
    assert "env create" in set_up(clone)[0]


def test_debian_with_sudo_keeps_to_apt(clone):
    for name in ("apt-get", "conda", "sudo"):
        mock(clone, name)
    calls, _ = set_up(clone)
    assert "apt-get install" in calls and "conda" not in calls


def test_with_no_installer_it_names_the_ways_out(clone):
    _, message = set_up(clone)
    assert "micromamba" in message and "libembree-dev" in message
