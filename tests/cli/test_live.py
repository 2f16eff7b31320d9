"""`report --watch`. The beam is a unit cantilever, so its tip moves a third of its load."""

import http.client
import os
import signal
import socket
import subprocess
import sys
import threading
from urllib.parse import urlsplit

import pytest
from browser import CHROMIUM, tab_at

from vwcalc.cli import live, watch
from vwcalc.cli.server import serving
from vwcalc.errors import Finding
from vwcalc.present.formats.live import live_page

HOSTILE = "</pre></aside><img src=x onerror=ran=1><script>ran=1</script>"
TEXT = "kind: beam\nlength: 1\nsection: {EI: 1000}\nsupports: {0: fixed}\nloads: [{at: 1, fy: -%s}]\n"
TEXT += f"find: [{{at: 1, displacement: down}}]\ntitle: '{HOSTILE}'\n"


def ask(address, path="/", method="GET", **headers):
    connection = http.client.HTTPConnection("127.0.0.1", urlsplit(address).port, timeout=60)
    connection.request(method, path, headers={name.replace("_", "-"): value for name, value in headers.items()})
    with connection.getresponse() as reply:
        return reply.status, reply.read().decode(), reply.headers


def test_the_server_gives_one_page_to_its_own_machine():
    with serving(0) as server:
        server.page = live_page("<head></head><body>the sheet</body>", [Finding(HOSTILE)])
        server.has_begun.set()
        address, port = server.address, server.server_address[1]
        assert server.socket.getsockname()[0] == "127.0.0.1"
        status, page, headers = ask(address)
        assert status == 200 and "the sheet" in page and "&lt;img src=x" in page and "<img" not in page
        assert headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'sha256-")
        assert ask(address, If_None_Match=headers["ETag"])[:2] == (304, "")
        assert ask(address, Host=f"localhost:{port}")[0] == 200
        for host in ("example.test", f"example.test:{port}", f"127.0.0.1.example.test:{port}", "localhost@a.test", ""):
            status, page, _ = ask(address, Host=host)
            assert status == 403 and "the sheet" not in page
        assert {ask(address, path)[0] for path in ("/pyproject.toml", "/../a.yaml", "/index.html")} == {404}
        assert ask(address, method="POST")[0] == 501


def test_what_is_refused_before_it_starts(command, tmp_path):
    (tmp_path / "a.yaml").write_text(TEXT % 3)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = command("report", "a.yaml", "--watch", "--no-open", "--port", port, status=2)
    assert f"port {port} is in use" in done.stderr and not done.stdout
    assert "Missing option '--output' / '-o'" in command("report", "a.yaml", status=2).stderr
    for arguments, words in [
        (["-"], "needs a file"),
        (["none.yaml"], "no such file"),
        (["a.yaml", "-o", "a.yaml"], "the problem file itself"),
    ]:
        assert words in command("report", *arguments, "--watch", "--no-open", status=2).stderr
    done = command("report", "a.yaml", "-o", "a.html", "--port", 8000, "--no-open", "--strict", status=2)
    assert "--port has no effect without --watch" in done.stderr and "--no-open has no effect" in done.stderr


def test_it_opens_a_browser_and_writes_the_file_at_each_good_save(command, tmp_path, monkeypatch):
    file, opened, is_open, written = tmp_path / "a.yaml", [], threading.Event(), []

    def saves(_):
        assert is_open.wait(60)
        for load in (3, "3 +", 6):
            file.write_text(TEXT % load)
            yield
            written.append(((tmp_path / "a.html").read_text(encoding="utf-8"), ask(opened[0])[1]))
        raise KeyboardInterrupt

    monkeypatch.setattr(live.webbrowser, "open", lambda address: [opened.append(address), is_open.set()])
    monkeypatch.setattr(watch, "_saves", saves)
    file.write_text("")
    done = command("report", "a.yaml", "--watch", "--brief", "-o", "a.html")
    assert done.stdout.split() == opened and "a.yaml:5:" in done.stderr
    (first, _), (kept, spoilt), (last, page) = written
    assert "moves 0.001 down" in first and kept == first and "<script" not in first
    assert "moves 0.001 down" in spoilt and "a.yaml:5:" in spoilt
    assert "moves 0.002 down" in last and "moves 0.002 down" in page and "a.yaml:5:" not in page


@pytest.mark.skipif(not CHROMIUM or sys.platform == "win32", reason="it needs Chromium, and is stopped by a signal")
def test_in_a_browser(tmp_path):
    file, draft = tmp_path / "a.yaml", tmp_path / "a.yaml.tmp"
    file.write_text(TEXT % "3 +")
    line = [sys.executable, "-m", "vwcalc", "report", file, "--watch", "--no-open"]
    process = subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")

    def save(text, *shown):
        draft.write_text(text)
        os.replace(draft, file)
        tab.wait_for(" && ".join(f"document.body.innerText.includes({words!r})" for words in shown))

    try:
        with tab_at(process.stdout.readline().strip(), tmp_path / "profile") as tab:
            tab.wait_for("document.body.innerText.includes('There is no sheet yet')")
            save(TEXT % 3, "moves 0.001 down", HOSTILE)
            assert tab.value("scrollTo(0, 700), window.same = true, scrollY") == 700
            save(TEXT % 3 + f"'{HOSTILE}': 1\n", "a.yaml:8:", "last good sheet", "moves 0.001 down")
            assert tab.value("document.elementFromPoint(50, 10).closest('[role=alert]').innerText.includes('<img')")
            assert tab.value("scrollY") == 700
            save(TEXT % "P", "fy: -P")  # exact work, in a child
            assert tab.value("[scrollY, same, typeof ran, document.scripts.length]") == [700, True, "undefined", 1]
            assert "last good sheet" not in tab.value("document.body.innerText")
            assert tab.value("document.title") == HOSTILE
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0 and "Traceback" not in process.stderr.read()
            tab.wait_for("document.body.innerText.includes('has stopped watching')")
    finally:
        process.kill()
        process.communicate()
