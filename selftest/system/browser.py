"""Drives Chromium over its DevTools pipe, on the pages that browser.test has made."""
import fcntl
import json
import os
import pathlib
import signal
import subprocess
import sys

KEY_CODES = {"Tab": 9, "Enter": 13, "Escape": 27, " ": 32,
             "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}


class Browser:
    def __init__(self, program):
        their_input, self.commands = os.pipe()
        self.answers, their_output = os.pipe()
        theirs = [fcntl.fcntl(fd, fcntl.F_DUPFD, 10) for fd in (their_input, their_output)]
        self.process = subprocess.Popen(
            [program, "--headless", "--remote-debugging-pipe", "--user-data-dir=profile",
             "--window-size=1200,900", "--disable-gpu", "--disable-quic", "--no-first-run",
             "--disable-background-networking", "--disable-component-update", "--disable-sync"]
            + ["--no-sandbox"] * (os.geteuid() == 0),
            close_fds=False, stderr=subprocess.DEVNULL,
            preexec_fn=lambda: (os.dup2(theirs[0], 3), os.dup2(theirs[1], 4)))
        for fd in [their_input, their_output] + theirs:
            os.close(fd)
        self.unread, self.events, self.session = b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in "Page", "Network", "Runtime":
            self.call(domain + ".enable")

    def receive(self):
        while b"\0" not in self.unread:
            self.unread += os.read(self.answers, 65536) or sys.exit("the browser has gone")
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        command = {"id": 1, "method": method, "params": params, **self.session}
        os.write(self.commands, json.dumps(command).encode() + b"\0")
        while "id" not in (answer := self.receive()):
            pass
        return answer.get("result") if "result" in answer else sys.exit(answer)

    def seen(self, method):
        return sum(event.get("method") == method for event in self.events)

    def open(self, page, fragment=""):
        for url in "about:blank", pathlib.Path(page).resolve().as_uri() + fragment:
            self.events.clear()
            self.call("Page.navigate", url=url)
            while not self.seen("Page.loadEventFired"):
                self.receive()

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True,
                           awaitPromise=True)
        return answer["result"].get("value")

    def shown(self, selector):
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})]"
                          ".filter(e => e.checkVisibility()).map(e => e.innerText)")

    def click(self, selector):
        element = f"document.querySelector({json.dumps(selector)})"
        self.value(element + ".scrollIntoView({block: 'center'})")
        box = self.value(element + ".getBoundingClientRect().toJSON()")
        for kind in "mousePressed", "mouseReleased":
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1,
                      x=box["x"] + 5, y=box["y"] + 5)

    def press(self, *keys):
        for key in keys:
            for kind in "keyDown", "keyUp":
                self.call("Input.dispatchKeyEvent", type=kind, key=key,
                          windowsVirtualKeyCode=KEY_CODES[key],
                          text={"Enter": "\r", " ": " "}.get(key, ""))

    def close(self):
        os.close(self.commands)
        self.process.wait()


def expect(found, wanted):
    assert found == wanted, f"{found!r}, not {wanted!r}"


def check_mouse(page):
    page.open("matrix.html")
    expect(page.shown("thead th"), ["Test", "Assertion", "Healthy", "Faulty"])
    expect(len(page.shown("tbody th")), 12)
    expect(page.shown("table pre"), [])
    page.click("[id='semctl:32'] button")
    expect(page.shown(".transcript b"), ["FAIL on Faulty"])
    expect(page.shown("table pre")[0].splitlines()[-1], " " * 22 + "expected -1 EPERM")
    page.click("[id='semctl:32'] button")
    expect(page.shown("table pre"), [])
    page.click("label[for=differences]")
    expect(len(page.shown("tbody th")), 9)
    page.click("label[for=problems]")
    expect(page.shown("tbody th"), ["semget:2", "semctl:32", "semop:2", "semop:6"])
    expect(page.seen("Runtime.exceptionThrown"), 0)


def check_keyboard(page):
    page.open("matrix.html")
    page.press("Tab", "Tab", "Enter")
    expect(page.shown(".fault[open]"), [])
    page.press(*["Tab"] * 6, " ")
    expect(len(page.shown("tbody th")), 5)
    page.press("Tab", "ArrowDown", "ArrowDown", "ArrowUp", "Enter")
    expect(page.shown(".transcript b"), ["FAIL on Faulty"])
    expect(page.shown("[aria-expanded=true]"), ["FAIL"])
    page.press("Escape")
    expect(page.shown("table pre"), [])

    page.open("matrix.html", "#semop:7")
    expect(page.shown(".transcript b"), ["UNSUPPORTED on Healthy", "UNSUPPORTED on Faulty"])
    page.click("[id='semop:7'] button")
    page.press("ArrowRight", "Escape", "ArrowLeft", "Enter")
    expect(page.shown(".transcript b"), ["UNSUPPORTED on Healthy"])


def copied(page, figure):
    page.click(figure + " .copy")
    while page.shown(figure + " .copy")[0] == "Copy":
        pass
    expect(page.shown(figure + " .copy")[0], "Copied")
    return page.value("navigator.clipboard.readText()")


def check_faults(page):
    """browser.test gives what is saved here to replay, and compares the program with repro's."""
    page.call("Browser.grantPermissions",
              permissions=["clipboardReadWrite", "clipboardSanitizedWrite"])
    page.call("Emulation.setFocusEmulationEnabled", enabled=True)
    page.open("faults.html")
    assert page.shown("h2")[0].endswith(": 1 fault")
    expect(page.shown(".fault > summary b"), ["semop:9"])
    pathlib.Path("copied.steps").write_text(copied(page, ".fault > figure"))
    page.click(".fault details summary")
    pathlib.Path("copied.c").write_text(copied(page, ".fault details figure"))
    pathlib.Path("selected.steps").write_text(page.value(
        "getSelection().selectAllChildren(document.querySelector('.fault')); `${getSelection()}`"))
    expect(page.seen("Runtime.exceptionThrown"), 0)


def check_narrow(page):
    page.call("Emulation.setDeviceMetricsOverride", width=360, height=700, deviceScaleFactor=1,
              mobile=False)
    for name in "faults.html", "matrix.html":
        page.open(name)
        assert page.value("document.documentElement.scrollWidth") <= 360
    page.call("Emulation.clearDeviceMetricsOverride")


def check_text_stays_text(page):
    page.open("hostile.html")
    expect(page.value("document.querySelectorAll('img, script').length"), 1)
    expect(page.seen("Network.requestWillBeSent"), 1)
    assert "</script><img src=x>" in page.shown("h2")[0]
    assert page.shown(".note.failed")[0].startswith("INCOMPLETE")
    expect(len(page.shown(".absent")), 8)


def check_dark_and_light(page):
    page.open("matrix.html")
    for scheme, colour in ("light", "rgb(255, 255, 255)"), ("dark", "rgb(17, 21, 27)"):
        page.call("Emulation.setEmulatedMedia",
                  features=[{"name": "prefers-color-scheme", "value": scheme}])
        expect(page.value("getComputedStyle(document.body).backgroundColor"), colour)


def check_without_scripts(page):
    page.call("Emulation.setScriptExecutionDisabled", value=True)
    page.open("matrix.html")
    assert "FAIL on Faulty" in page.shown(".transcript b")
    page.click("label[for=differences]")
    expect(len(page.shown("tbody th")), 9)


signal.alarm(120)  # the browser ends when its pipe closes
browser = Browser(sys.argv[1])
try:
    for check in (check_mouse, check_keyboard, check_faults, check_narrow, check_text_stays_text,
                  check_dark_and_light, check_without_scripts):
        check(browser)
finally:
    browser.close()
