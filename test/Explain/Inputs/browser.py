"""Drives headless Chromium over its debugging pipe, with real key and mouse events."""

import base64
import contextlib
import json
import os
import pathlib
import select
import shutil
import subprocess
import tempfile

KEY_CODES = {"Tab": 9, "Enter": 13, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38,
             "ArrowRight": 39, "ArrowDown": 40}


class Page:
    def __init__(self, commands, replies):
        self.commands, self.replies = commands, replies
        self.pending, self.events, self.count, self.session = b"", [], 0, {}
        target = self.send("Target.createTarget", url="about:blank")
        self.session = self.send("Target.attachToTarget", flatten=True, **target)
        for domain in ["Page", "Runtime", "Network", "Log"]:
            self.send(f"{domain}.enable")
        self.send("Emulation.setFocusEmulationEnabled", enabled=True)
        self.send("Emulation.setDeviceMetricsOverride", width=1280, height=800,
                  deviceScaleFactor=1, mobile=False)

    def receive(self):
        while b"\0" not in self.pending:
            assert select.select([self.replies], [], [], 300)[0], "Chromium does not answer"
            more = os.read(self.replies, 1 << 20)
            assert more, "Chromium has ended"
            self.pending += more
        message, self.pending = self.pending.split(b"\0", 1)
        message = json.loads(message)
        if "method" in message:
            self.events.append(message)
        return message

    def send(self, method, **params):
        self.count += 1
        request = {"id": self.count, "method": method, "params": params, **self.session}
        os.write(self.commands, json.dumps(request).encode() + b"\0")
        while (reply := self.receive()).get("id") != self.count:
            pass
        assert "error" not in reply, reply
        return reply["result"]

    def seen(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def open(self, path):
        self.events.clear()
        self.url = pathlib.Path(path).resolve().as_uri()
        self.send("Page.navigate", url=self.url)
        while not self.seen("Page.loadEventFired"):
            self.receive()

    def check_clean(self):
        """The page asked for nothing but itself, and raised no error."""
        requests = [event["request"]["url"] for event in self.seen("Network.requestWillBeSent")]
        assert requests == [self.url], requests
        problems = self.seen("Runtime.exceptionThrown") + self.seen("Log.entryAdded")
        assert not problems, problems

    def evaluate(self, script):
        reply = self.send("Runtime.evaluate", expression=script, returnByValue=True,
                          awaitPromise=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def texts(self, selector):
        """Those of the elements that are displayed."""
        return self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})]"
                             ".filter(e => e.checkVisibility()).map(e => e.textContent)")

    def style(self, selector, name):
        return self.evaluate(
            f"getComputedStyle(document.querySelector({json.dumps(selector)})).{name}")

    def point(self, selector):
        found = f"document.querySelector({json.dumps(selector)})"
        frame = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
        # The page is given a move with its next frame, unless it is still settling and drops it.
        for _ in range(50):
            self.evaluate(f"{found}.scrollIntoView({{block: 'nearest'}});{frame}")
            box = self.evaluate(f"{found}.getBoundingClientRect().toJSON()")
            place = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
            self.send("Input.dispatchMouseEvent", type="mouseMoved", **place)
            self.evaluate(frame)
            if self.evaluate(f"{found}.matches(':hover')"):
                break
        return place

    def click(self, selector):
        place = self.point(selector)
        for kind in ["mousePressed", "mouseReleased"]:
            self.send("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)

    def press(self, key):
        for kind in ["keyDown", "keyUp"]:
            self.send("Input.dispatchKeyEvent", type=kind, key=key,
                      windowsVirtualKeyCode=KEY_CODES[key], text="\r" if key == "Enter" else "")

    def prefer(self, scheme):
        self.send("Emulation.setEmulatedMedia",
                  features=[{"name": "prefers-color-scheme", "value": scheme}])

    def screenshot(self, path):
        pathlib.Path(path).write_bytes(
            base64.b64decode(self.send("Page.captureScreenshot")["data"]))


@contextlib.contextmanager
def browse():
    their_commands, commands = os.pipe()
    replies, their_replies = os.pipe()

    def connect():
        # Chromium reads descriptor 3 and writes descriptor 4.
        os.dup2(their_commands, 3)
        os.dup2(their_replies, 4)
        os.set_inheritable(3, True)

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                 "--disable-background-networking", "--disable-component-update",
                 "--disable-sync", "--remote-debugging-pipe", f"--user-data-dir={profile}"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        process = subprocess.Popen([shutil.which("chromium"), *flags], preexec_fn=connect,
                                   close_fds=False, stdout=subprocess.DEVNULL,
                                   stderr=subprocess.DEVNULL)
        os.close(their_commands)
        os.close(their_replies)
        try:
            yield Page(commands, replies)
        finally:
            process.terminate()
            process.wait()
