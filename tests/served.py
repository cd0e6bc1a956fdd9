"""A board in a process of its own, and a planner's hands on it."""

import re
import subprocess
import sys
from contextlib import contextmanager
from typing import NamedTuple

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

PATIENCE = 120_000
"""Milliseconds. A first plan may have to wait for its kernels."""


class Served(NamedTuple):
    link: str
    process: subprocess.Popen

    @property
    def address(self):
        return self.link.partition("/?")[0]


@contextmanager
def served(folder, *arguments):
    """It is killed at the end, with no chance to tidy up."""
    command = [sys.executable, "-m", "dueline", "serve", "--no-open", *map(str, arguments)]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Served(re.search(r"http\S+", process.stdout.readline())[0], process)
        finally:
            process.kill()


class Planner:
    """`trouble` gathers the page's errors, and its requests to any other address."""

    def __init__(self, browser, board, **options):
        self.page, self.trouble = browser.new_page(**options), []
        self.page.set_default_timeout(PATIENCE)
        self.page.on("pageerror", lambda error: self.trouble.append(error))
        self.page.on("dialog", lambda dialog: self.trouble.append(dialog.message))
        self.page.on(
            "console", lambda message: message.type != "error" or self.trouble.append(message.text)
        )
        self.page.on(
            "request",
            lambda request: (
                request.url.startswith((board.address, "data:")) or self.trouble.append(request.url)
            ),
        )
        self.page.goto(board.link)
        self._wait_for_the_socket()

    def _wait_for_the_socket(self):
        self.page.wait_for_function("window.did_handshake")
        self.page.get_by_text("Opening the board").wait_for(state="hidden")

    def go(self, step):
        with self.page.expect_navigation():
            self.page.get_by_role("navigation").get_by_role("link", name=step).click()
        self._wait_for_the_socket()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def see(self, text):
        self.page.get_by_text(text).first.wait_for()

    def type(self, label, text):
        field = self.page.get_by_label(label, exact=True).last
        field.fill(text)
        field.blur()

    def choose(self, label, option, among_others=False):
        self.page.get_by_role("combobox", name=label, exact=True).click()
        self.page.get_by_role("option", name=option, exact=True).click()
        if among_others:
            self.page.keyboard.press("Escape")
        self.page.locator(".q-menu").wait_for(state="detached")

    def drop(self, path):
        self.page.locator("input[type=file]").set_input_files(path)

    def saved(self, label):
        """Wait until this is the change that would be undone."""
        self.page.get_by_title(f"Undo: {label}", exact=True).wait_for()

    def order(self, name):
        return self.page.get_by_role("option").filter(has=self.page.get_by_title(name, exact=True))

    def drag(self, name, right=0, down=0):
        bar = self.order(name).locator(".handle")
        bar.hover()
        place = bar.bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(
            place["x"] + place["width"] / 2 + right,
            place["y"] + place["height"] / 2 + down,
            steps=4,
        )
        self.page.mouse.up()

    def tile(self, title):
        return self.page.locator(".tiles div").filter(has_text=title).locator("dd").inner_text()

    def download(self, name):
        with self.page.expect_download() as coming:
            self.press(name)
        return coming.value.path()
