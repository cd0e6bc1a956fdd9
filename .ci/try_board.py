"""Check that the installed dueline serves the board, with its own scripts."""

import re
import subprocess
import sys
import urllib.request

command = [sys.executable, "-m", "dueline", "serve", "bottling.yaml", "--no-open"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        link, address = re.search(r"((http://[^/]+)/\S+)", server.stdout.readline()).groups()
        browser = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )
        page = browser.open(link).read().decode()
        assert "Hand out" in page and ".gantt" in page
        scripts = re.search(r'"dueline/": ?"([^"]+)"', page)[1]
        assert b"export default" in browser.open(f"{address}{scripts}gantt.js").read()
    finally:
        server.terminate()
