import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from stablematch import __version__
from stablematch.cli import solve_command
from stablematch.cli.main import COMMANDS, cli

COMMAND = [sys.executable, "-m", "stablematch"]
SOLVE = ["solve", "--example", "three-couples"]


def test_version_and_help():
    assert CliRunner().invoke(cli, ["--version"]).stdout == f"stablematch {__version__}\n"
    assert "--ties" in CliRunner().invoke(cli, ["solve", "-h"]).stdout


def test_help_groups_every_command_by_user():
    modules = Path(solve_command.__file__).parent.glob("*_command.py")
    assert sorted(COMMANDS) == sorted(module.name.removesuffix("_command.py") for module in modules)
    groups = CliRunner().invoke(cli, ["--help"]).stdout.split("\nTo ")[1:]
    assert [group.splitlines()[1].split()[0] for group in groups] == ["verify", "solve", "lesson"]


def test_a_misspelt_command_gets_a_suggestion():
    result = CliRunner().invoke(cli, ["slove"])
    assert result.exit_code == 2 and 'Did you mean "solve"?' in result.stderr


def test_the_example_loads_no_heavy_library():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *SOLVE], capture_output=True, text=True
    )
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"rich", "hypothesis", "jinja2", "networkx", "python_calamine", "xlsxwriter"}


def test_bad_input_is_refused_under_python_O():
    market = json.dumps({"proposers": {"A": ["X", "X"]}, "receivers": {"X": []}})
    run = subprocess.run(
        [sys.executable, "-O", *COMMAND[1:], "solve", "-"], input=market, capture_output=True, text=True
    )
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.startswith('Error: standard input: proposer "A" lists "X" twice. Keep one of the two')


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*COMMAND, *SOLVE], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def test_a_terminal_shows_progress_and_ctrl_c_ends_quietly():
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [*COMMAND, "solve", "-"],
        stdin=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"Reading the market" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert b"Traceback" not in os.read(screen, 100_000)
    os.close(screen)


def test_standard_input_is_not_written_over(tmp_path):
    (market := tmp_path / "market.txt").write_text("A: X\n\nX: A")
    with market.open() as file:
        run = subprocess.run([*COMMAND, "solve", "-", "-o", market], stdin=file, capture_output=True)
    assert (run.returncode, market.read_text()) == (2, "A: X\n\nX: A")


@pytest.mark.parametrize(("error", "code"), [(RuntimeError, 70), (MemoryError, 2)])
def test_a_crash_does_not_read_as_a_verdict(monkeypatch, error, code):
    def crash(*arguments, **options):
        raise error

    monkeypatch.setattr(solve_command.command, "callback", crash)
    assert CliRunner().invoke(cli, SOLVE).exit_code == code
