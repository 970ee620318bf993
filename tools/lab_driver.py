"""Real JupyterLab in Chromium, for the browser tests and the latency benchmark."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
PATIENCE_MS = 300_000

_EVERY_CELL_HAS_RUN = """() => {
    const prompts = [...document.querySelectorAll('.jp-CodeCell .jp-InputArea .jp-InputPrompt')];
    const failed = document.querySelector('[data-mime-type="application/vnd.jupyter.stderr"]');
    const busy = prompts.some((prompt) => prompt.textContent.includes('*'));
    return !busy && (failed || prompts.every((prompt) => /\\d/.test(prompt.textContent)));
}"""


@contextmanager
def chromium() -> Iterator[Browser]:
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        raise RuntimeError(f"No browser on PATH: install one of {', '.join(names)}.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@dataclass
class Lab:
    url: str
    token: str
    folder: Path

    @contextmanager
    def notebook(self, browser: Browser, path: str | None) -> Iterator[Page]:
        """A notebook with its kernel ready. With no path, the one that JupyterLab opens."""
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        page.set_default_timeout(PATIENCE_MS)
        place = f"lab/workspaces/{secrets.token_hex(4)}/tree/{path}" if path else ""
        page.goto(f"{self.url}{place}?token={self.token}")
        try:
            wait_for_kernel(page)
            yield page
        finally:
            api, headers = f"{self.url}api/sessions", {"Authorization": f"token {self.token}"}
            page.goto("about:blank")
            for session in page.request.get(api, headers=headers).json():
                page.request.delete(f"{api}/{session['id']}", headers=headers)
            page.close()


def choose(page: Page, menu: str, item: str) -> None:
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(".lm-Menu").get_by_text(item, exact=True).click()


def wait_for_kernel(page: Page) -> None:
    page.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]").wait_for()
    # The status bar names the kernel only once it is attached and can take a command.
    page.locator("#jp-main-statusbar").get_by_text("(ipykernel) | Idle").wait_for()


def run_all(page: Page) -> None:
    """Run every cell from the menu. Stored outputs go first, so none can pass for a fresh one."""
    choose(page, "Edit", "Clear Outputs of All Cells")
    choose(page, "Run", "Run All Cells")
    page.wait_for_function(_EVERY_CELL_HAS_RUN)


@contextmanager
def jupyter_lab(home: Path) -> Iterator[Lab]:
    """Run ``niche start`` in a scratch folder, with settings that keep it off the network."""
    token = secrets.token_hex(16)
    places = {
        "JUPYTER_CONFIG_DIR": home / "config",
        "JUPYTER_RUNTIME_DIR": home / "runtime",
        "IPYTHONDIR": home / "ipython",
        "JUPYTER_DATA_DIR": home / "data",
    }
    _write(
        home / "config/jupyter_lab_config.json",
        {
            "ServerApp": {"ip": "127.0.0.1"},
            "LabApp": {"open_browser": False, "extension_manager": "readonly"},
            "IdentityProvider": {"token": token},
        },
    )
    settings = home / "config/lab/user-settings/@jupyterlab"
    _write(settings / "apputils-extension/notification.jupyterlab-settings", _NO_NEWS)
    _write(settings / "notebook-extension/tracker.jupyterlab-settings", {"windowingMode": "none"})
    env = {**os.environ, **{name: str(place) for name, place in places.items()}}
    command = [sys.executable, "-m", "niche_cli", "start", "course"]
    with (home / "lab.log").open("w") as log:
        server = subprocess.Popen(command, cwd=home, env=env, stdout=log, stderr=log)
        try:
            while not list(home.glob("runtime/jpserver-*-open.html")):
                if server.poll() is not None:
                    raise RuntimeError((home / "lab.log").read_text())
                time.sleep(0.2)
            time.sleep(1)  # it writes that file just before it listens
            info = json.loads(next(home.glob("runtime/jpserver-*.json")).read_text())
            yield Lab(info["url"], token, home / "course")
        finally:
            server.terminate()
            server.wait()


_NO_NEWS = {"fetchNews": "false", "checkForUpdates": False}


def _write(path: Path, content: object) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content))
