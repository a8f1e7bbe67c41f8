"""A virtual Linux desktop on which to start the real program and press real keys."""

import os
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


def wait_for(found: Callable[[], T], what: str, seconds: float = 120) -> T:
    deadline = time.monotonic() + seconds
    while not (result := found()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.02)
    return result


class Desktop:
    def __init__(self, display: str) -> None:
        self.display = display

    def xdotool(self, *words: str) -> str:
        environment = {**os.environ, "DISPLAY": self.display, "LC_ALL": "C.UTF-8"}
        done = subprocess.run(["xdotool", *words], env=environment, capture_output=True)
        return done.stdout.decode("utf-8", "replace").strip()

    def title(self) -> str:
        """Of the window that takes the keys."""
        # Not the "active" one: a killed window stays active, and the next is given its id.
        return self.xdotool("getwindowfocus", "getwindowname")

    def wait_for_window(self, title: str) -> None:
        wait_for(lambda: title in self.title(), title)

    def press(self, *keys: str) -> None:
        self.xdotool("key", "--delay", "80", *keys)

    def enter(self, text: str) -> None:
        self.xdotool("type", "--delay", "25", text)
        self.press("Return")


@contextmanager
def virtual_desktop() -> Iterator[Desktop]:
    options = ["-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(
        ["Xvfb", *options], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as server:
        assert server.stdout is not None
        desktop = Desktop(f":{int(server.stdout.readline())}")
        environment = {**os.environ, "DISPLAY": desktop.display}
        with subprocess.Popen(
            ["openbox"], env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as manager:
            try:
                wait_for(lambda: desktop.xdotool("get_num_desktops"), "the window manager")
                yield desktop
            finally:
                manager.kill()
                server.terminate()
