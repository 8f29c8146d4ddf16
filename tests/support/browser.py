"""Headless Chromium, and a server of map tiles on this machine."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import Browser, sync_playwright

# Chromium must reach no other machine, whatever a page asks for.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium() -> Iterator[Browser]:
    # Its sandbox does not start as root.
    sandbox = os.geteuid() != 0
    with (
        sync_playwright() as driver,
        driver.chromium.launch(
            executable_path=CHROMIUM, args=FLAGS, chromium_sandbox=sandbox
        ) as browser,
    ):
        yield browser


@contextmanager
def tile_server() -> Iterator[tuple[str, list[str]]]:
    """Gives its address, and the paths that it has been asked for. A tile shows its own path."""
    asked: list[str] = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            asked.append(self.path)
            tile = f"""<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256">
                       <rect width="256" height="256" fill="#dec" stroke="#9a8"/>
                       <text x="8" y="128">{self.path.partition(".")[0]}</text></svg>"""
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(tile.encode())

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            server.shutdown()
