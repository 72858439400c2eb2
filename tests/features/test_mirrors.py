"""A hub's mirror on this machine, which answers without the real hub's headers for errors."""

import hashlib
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from helpers import ROOT

FILES = {"config.json": b"{}", "pytorch_model.bin": b"weights"}
FETCH = """
from breathline import InputError
from breathline.features.encoders import folders, hub
for name in ("lab/404", "lab/401", "lab/403"):
    try:
        print(folders.weight_files(hub.snapshot(name, None).find, name)[0].name)
    except InputError as error:
        print(error)
"""


class Mirror(BaseHTTPRequestHandler):
    """A model's name is the status that it gives for a file that it lacks."""

    def do_HEAD(self):
        _, _, status, *_, name = self.path.split("/")
        content = FILES.get(name, b"")
        self.send_response(200 if content else int(status) if status.isdecimal() else 404)
        if content:
            self.send_header("X-Repo-Commit", "a" * 40)
            self.send_header("ETag", hashlib.sha1(content).hexdigest())
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        return content

    def do_GET(self):
        self.wfile.write(self.do_HEAD())

    def log_message(self, *_):
        pass


def test_each_answer_of_a_mirror_is_taken_for_what_it_is(tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        own = {"HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}", "HF_HOME": str(tmp_path)}
        kept = {
            k: v
            for k, v in os.environ.items()
            if not k.startswith("HF_") and "proxy" not in k.lower()
        }
        printed = subprocess.check_output(
            [sys.executable, "-c", FETCH], cwd=ROOT / "src", env=kept | own, text=True
        )
        server.shutdown()
    found, *refused = printed.splitlines()
    assert found == "pytorch_model.bin"
    assert len(refused) == 2
    for message in refused:
        assert "hf auth login" in message
        assert "network" not in message
