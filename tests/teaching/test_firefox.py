"""The lesson in Firefox, through its own remote protocol: Playwright drives only its own build of Firefox."""

import json
import shutil
import socket
import subprocess
import time

import pytest

pytestmark = pytest.mark.slow
RIGHT, DOWN = "\ue014", "\ue015"
PREFERENCES = {
    "marionette.port": 0,  # any that is free
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
}


class Marionette:
    """A message is its length, a colon and JSON."""

    def __init__(self, stream):
        self.stream = stream
        self.receive()
        self.ask("NewSession")

    def receive(self):
        length = b""
        while (byte := self.stream.read(1)).isdigit():
            length += byte
        return json.loads(self.stream.read(int(length)))

    def ask(self, command, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{command}", parameters])
        self.stream.write(f"{len(message)}:{message}".encode())
        self.stream.flush()
        *_, error, result = self.receive()
        assert error is None
        return result

    def value(self, expression):
        return self.ask("ExecuteScript", script=f"return {expression}", args=[])["value"]

    def press(self, *keys):
        strokes = [{"type": stroke, "value": key} for key in keys for stroke in ("keyDown", "keyUp")]
        self.ask("PerformActions", actions=[{"type": "key", "id": "keyboard", "actions": strokes}])


@pytest.fixture
def firefox(tmp_path):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if not program:
        pytest.skip("no Firefox: install firefox-esr")
    lines = [f'user_pref("{name}", {json.dumps(value)});\n' for name, value in PREFERENCES.items()]
    (tmp_path / "user.js").write_text("".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            port, deadline = tmp_path / "MarionetteActivePort", time.monotonic() + 300
            while not (port.exists() and port.read_text()):
                assert process.poll() is None and time.monotonic() < deadline, "Firefox did not start"
                time.sleep(0.2)
            connection = socket.create_connection(("127.0.0.1", int(port.read_text())), timeout=300)
            with connection, connection.makefile("rwb") as stream:
                yield Marionette(stream)
        finally:
            process.terminate()


def test_twelve_a_side_in_firefox(firefox, lesson_url):
    firefox.ask("SetWindowRect", width=1366, height=768)
    firefox.ask("Navigate", url=lesson_url("long"))
    firefox.value("document.getElementById('rule').focus()")
    firefox.press(DOWN, RIGHT, RIGHT)
    assert firefox.value("location.hash") == "#rule=keeps-worse&step=2"
    assert firefox.value("document.getElementById('stage').getBoundingClientRect().bottom <= innerHeight + 1")
    assert firefox.value(
        "[...document.querySelectorAll('.scroll, html')].every(x => x.scrollWidth <= x.clientWidth + 1)"
    )
    firefox.ask("Refresh")
    assert firefox.value("document.getElementById('count').textContent").startswith("2 of")
    assert firefox.value("document.querySelectorAll('#couples .chip').length") == 24
