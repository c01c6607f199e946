"""The studio in Firefox, through the browser's own remote protocol. Playwright drives only builds of its own."""

import shutil
import socket
from pathlib import Path
from urllib.parse import quote

from common import run
from marionette_driver import By, Wait
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette
from studio_page import ADDRESS, LINKED


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def check() -> None:
    downloads = Path("firefox").resolve()
    downloads.mkdir()
    preferences = {"browser.download.folderList": 2, "browser.download.dir": str(downloads)}
    firefox = Marionette(bin=shutil.which("firefox-esr"), port=free_port(), headless=True, prefs=preferences, gecko_log="firefox.log")
    try:
        firefox.start_session()
        firefox.timeout.implicit = 60
        firefox.set_window_rect(width=1440, height=900)
        firefox.navigate(f"{ADDRESS}#recipe={quote(LINKED)}")
        firefox.find_element(By.XPATH, "//button[.='Layer 1']").click()
        firefox.find_element(By.CSS_SELECTOR, "input[aria-label='Detail']").send_keys(Keys.ARROW_RIGHT)
        firefox.find_element(By.CSS_SELECTOR, ".preview[aria-busy='false'] canvas.flat[width='96']")
        for name in ("Export", "Download"):
            firefox.find_element(By.XPATH, f"//button[.='{name}']").click()
        file = downloads / "texture.png"
        Wait(firefox, timeout=60).until(lambda _: file.exists() and file.stat().st_size > 0)
        Path("firefox.png").write_bytes(firefox.screenshot(format="binary"))
    finally:
        firefox.cleanup()
    run(f"perlin compare --size 96 --seed 5 --octaves 4 --file '{file}'")
