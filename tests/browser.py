"""Headless Chromium, driven through its own debugging pipe: messages of JSON, each ended by a zero byte."""

import json
import os
import select
import shutil
import subprocess
import time
from contextlib import contextmanager

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
FLAGS += " disable-sync remote-debugging-pipe" + " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
PATIENCE = 90  # seconds before a test is taken to hang


class Tab:
    def __init__(self, process):
        self.process, self.unread, self.count, self.session = process, b"", 0, {}

    def call(self, method, **params):
        self.count += 1
        message = {"id": self.count, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while True:
            while b"\0" not in self.unread:
                assert select.select([self.process.stdout], [], [], PATIENCE)[0], "Chromium does not answer"
                self.unread += (more := self.process.stdout.read(1 << 16))
                assert more, "Chromium has ended"
            text, _, self.unread = self.unread.partition(b"\0")
            if (reply := json.loads(text)).get("id") == self.count:
                return reply.get("result", {})

    def value(self, script):
        return self.call("Runtime.evaluate", expression=script, returnByValue=True).get("result", {}).get("value")

    def wait_for(self, script):
        deadline = time.monotonic() + PATIENCE
        while not self.value(script):
            assert time.monotonic() < deadline, script
            time.sleep(0.03)


@contextmanager
def tab_at(address, profile):
    # It reads descriptor 3, and writes 4.
    line = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", CHROMIUM, f"--user-data-dir={profile}"]
    flags = [f"--{flag}" for flag in FLAGS.split()]
    with subprocess.Popen(
        [*line, *flags, "about:blank"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        try:
            tab = Tab(process)
            target = tab.call("Target.createTarget", url=address)
            tab.session = tab.call("Target.attachToTarget", flatten=True, **target)
            yield tab
        finally:
            process.terminate()
