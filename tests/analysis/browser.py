"""Headless Chromium, driven through the DevTools protocol on a pipe."""

import base64
import json
import os
import re
import shutil
import subprocess
from contextlib import contextmanager
from functools import partial

import numpy as np
import pytest

FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--mute-audio"),
    *("--remote-debugging-pipe", "--host-resolver-rules=MAP * ~NOTFOUND"),
)


class Page:
    def __init__(self, process):
        self._process, self._unread, self._count, self._session = process, b"", 0, {}
        self.events = []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def _message(self):
        while b"\0" not in self._unread:
            more = self._process.stdout.read1()
            assert more, "Chromium has quit"
            self._unread += more
        text, self._unread = self._unread.split(b"\0", 1)
        self.events.append(json.loads(text))
        return self.events[-1]

    def call(self, method, **params):
        self._count += 1
        request = {"id": self._count, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(request).encode() + b"\0")
        self._process.stdin.flush()
        while (message := self._message()).get("id") != self._count:
            pass
        assert "error" not in message, message
        return message["result"]

    def open(self, path, width=1200, height=1000, is_phone=False):
        width, height = (375, 740) if is_phone else (width, height)
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": is_phone}
        self.call("Emulation.setDeviceMetricsOverride", **size)
        self.call("Emulation.setTouchEmulationEnabled", enabled=is_phone, maxTouchPoints=2)
        self._load("Page.navigate", url=path.absolute().as_uri())

    def reload(self):
        self._load("Page.reload")

    def _load(self, method, **params):
        loads = len(self.seen("Page.loadEventFired"))
        self.call(method, **params)
        while len(self.seen("Page.loadEventFired")) == loads:
            self._message()
        self.until("true")

    def faults(self):
        """Exceptions, errors in the console, and requests that would leave the machine."""
        logs = [log for log in self.seen("Log.entryAdded") if log["entry"]["level"] == "error"]
        asked = [event["request"]["url"] for event in self.seen("Network.requestWillBeSent")]
        outside = [url for url in asked if not url.startswith(("file:", "data:", "blob:"))]
        return [*self.seen("Runtime.exceptionThrown"), *logs, *outside]

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def value(self, expression):
        answer = self.call(
            "Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True
        )
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def until(self, condition):
        """Waits for it, and then for what it made the page draw."""
        self.value(f"""(async () => {{
            const frame = () => new Promise(requestAnimationFrame), end = Date.now() + 60000;
            while (!({condition})) {{ if (Date.now() > end) throw "timed out"; await frame(); }}
            await frame(); await frame();
        }})()""")

    def text(self, selector="body"):
        return self.value(f"document.querySelector({selector!r}).innerText")

    def texts(self, selector):
        return self.value(f"[...document.querySelectorAll({selector!r})].map((e) => e.textContent)")

    def box(self, selector):
        element = f"document.querySelector({selector!r})"
        self.value(f"{element}.scrollIntoView({{block: 'nearest', inline: 'nearest'}})")
        return self.value(f"{element}.getBoundingClientRect().toJSON()")

    def click(self, selector, across=0.5, down=0.5):
        box = self.box(selector)
        self.drag((box["x"] + across * box["width"], box["y"] + down * box["height"]))

    def at(self, time_s, lane=None):
        """The point of the player at this time: in the lane of this number, or above all."""
        box = self.box("#detail")
        top, bottom = (60, 60) if lane is None else self.value(f"layout.lanes[{lane}].rows")
        return box["x"] + self.value(f"xOf({time_s})"), box["y"] + (top + bottom) / 2

    def drag(self, *points, button="left"):
        """With one point, a click."""
        (x, y), last = points[0], points[-1]
        mouse = partial(self.call, "Input.dispatchMouseEvent", button=button, clickCount=1)
        mouse(type="mousePressed", x=x, y=y)
        for share in (0.5, 1) if len(points) > 1 else ():
            mouse(type="mouseMoved", x=x + share * (last[0] - x), y=y + share * (last[1] - y))
        mouse(type="mouseReleased", x=last[0], y=last[1])
        self.until("true")

    def touch(self, *fingers):
        """Each finger is a point, for a tap, or a pair of points, for a stroke."""
        strokes = [np.broadcast_to(finger, (2, 2)) for finger in fingers]

        def send(kind, share):
            places = [((1 - share) * start + share * end).tolist() for start, end in strokes]
            points = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(places)]
            self.call("Input.dispatchTouchEvent", type=kind, touchPoints=points)

        send("touchStart", 0)
        for share in (0.25, 0.5, 0.75, 1) if np.ptp(strokes, axis=1).any() else ():
            send("touchMove", share)
        self.call("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])
        self.until("true")

    def press(self, *keys):
        """Such as `k`, `Shift+K`, `Ctrl+z`, ` ` or `Delete`."""
        for name in keys:
            *held, key = re.split(r"(?<=[tl])\+", name)
            modifiers = 2 * ("Ctrl" in held) + 8 * ("Shift" in held)
            code = {"Enter": 13, "Tab": 9}.get(key, ord(key.upper()) if len(key) == 1 else 0)
            text = "\r" if key == "Enter" else key if len(key) == 1 and "Ctrl" not in held else ""
            stroke = {"key": key, "modifiers": modifiers, "windowsVirtualKeyCode": code}
            self.call("Input.dispatchKeyEvent", type="keyDown", text=text, **stroke)
            self.call("Input.dispatchKeyEvent", type="keyUp", **stroke)
        self.until("true")

    def download(self, folder, act):
        """The file that `act` makes the page save into this folder."""
        (arrival := folder.absolute() / "arrival").mkdir(parents=True, exist_ok=True)
        done, earlier = len(self._downloads()), len(list(folder.glob("*.*")))
        self.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(arrival))
        act()
        while len(self._downloads()) == done:
            self._message()
        (new,) = arrival.iterdir()
        number = f" ({earlier})" if earlier else ""  # as a browser with a window names it
        return new.rename(folder / f"{new.stem}{number}{new.suffix}")

    def _downloads(self):
        return [e for e in self.seen("Page.downloadProgress") if e["state"] != "inProgress"]

    def printout(self):
        """The text on the paper, with single spaces."""
        if not shutil.which("pdftotext"):
            pytest.skip("needs pdftotext, from Poppler")
        pdf = base64.b64decode(self.call("Page.printToPDF")["data"])
        done = subprocess.run(["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True)
        return " ".join(done.stdout.decode().split())

    def picture(self):
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])


@contextmanager
def chromium(program, profile):
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    # Chromium reads its commands from descriptor 3, and answers on 4.
    shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh"]
    command = [*shell, program, *FLAGS, *as_root, f"--user-data-dir={profile}"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield Page(process)
        finally:
            process.terminate()
