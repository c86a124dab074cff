"""A language client that does as little as it can, so that the times are the server's."""

import json
import subprocess
import time
from pathlib import Path
from typing import Any, Callable

Message = dict[str, Any]


class Server:
    def __init__(self, program: Path, folder: Path, capabilities: Message | None = None) -> None:
        self.process = subprocess.Popen(
            [program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=folder
        )
        self.last_id = 0
        self.arrival = 0.0
        self.on_message: Callable[[Message], None] = lambda message: None
        root = {"uri": folder.as_uri(), "name": folder.name}
        params = {"processId": None, "rootUri": root["uri"], "workspaceFolders": [root]}
        self.request("initialize", {**params, "capabilities": capabilities or {}})
        self.notify("initialized", {})

    def send(self, message: Message) -> float:
        """Returns the moment at which the writing began."""
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        frame = b"Content-Length: %d\r\n\r\n%s" % (len(body), body)
        start = time.perf_counter()
        self.process.stdin.write(frame)
        self.process.stdin.flush()
        return start

    def receive(self) -> Message:
        length = 0
        while line := self.process.stdout.readline().strip():
            if line.lower().startswith(b"content-length:"):
                length = int(line[15:])
        if not length:
            raise EOFError(f"{self.process.args[0]} stopped")
        body = self.process.stdout.read(length)
        self.arrival = time.perf_counter()
        message = json.loads(body)
        if "id" in message and "method" in message:
            self.send({"id": message["id"], "result": None})
        self.on_message(message)
        return message

    def notify(self, method: str, params: Message) -> float:
        return self.send({"method": method, "params": params})

    def request(self, method: str, params: Message | None) -> tuple[Any, float]:
        """Returns the result and the milliseconds until its last byte arrived."""
        self.last_id += 1
        start = self.send({"id": self.last_id, "method": method, "params": params})
        while "method" in (message := self.receive()) or message["id"] != self.last_id:
            pass
        return message.get("result"), (self.arrival - start) * 1000

    def diagnose(self, method: str, params: Message) -> tuple[list[Message], float]:
        """Opens or changes a document; returns its diagnostics and the milliseconds that they took."""
        start = self.notify(method, params)
        document = params["textDocument"]
        while True:
            message = self.receive()
            found = message.get("params") or {}
            if message.get("method") == "textDocument/publishDiagnostics" and found["uri"] == document["uri"]:
                if found.get("version") in (None, document["version"]):
                    return found["diagnostics"], (self.arrival - start) * 1000

    def wait_for_other_diagnostics(self) -> float:
        """After `diagnose`: how many milliseconds later the change's last diagnostics for other files came, or 0.
        The server publishes all that a change brings before it reads the next request."""
        first = last = self.arrival
        self.last_id += 1
        self.send({"id": self.last_id, "method": "$/nothing"})
        while "method" in (message := self.receive()):
            if message["method"] == "textDocument/publishDiagnostics":
                last = self.arrival
        return (last - first) * 1000

    def cpu_milliseconds(self) -> float | None:
        """The time that its main thread has run so far, or None where there is no /proc to tell."""
        time.sleep(0.003)  # the system brings the count up to date when the thread goes back to waiting
        counts = Path(f"/proc/{self.process.pid}/schedstat")
        return int(counts.read_text().split()[0]) / 1e6 if counts.exists() else None

    def megabytes(self, field: str) -> float:
        """VmHWM is the peak and VmRSS the present. Without /proc, both are the present."""
        status = Path(f"/proc/{self.process.pid}/status")
        if not status.exists():
            return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process.pid)])) / 1024
        line = next(line for line in status.read_text().splitlines() if line.startswith(field))
        return int(line.split()[1]) / 1024

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.communicate()
