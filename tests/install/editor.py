"""editor.py PREFIX PROGRAM: does with the installed servers what an editor does first."""

import json
import signal
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

prefix, program = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
signal.alarm(60)


class Server:
    def __init__(self, name):
        self.process = subprocess.Popen([prefix / "bin" / name], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.seen = []

    def send(self, **message):
        body = json.dumps(message).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def wait(self, **fields):
        while not (found := [message for message in self.seen if fields.items() <= message.items()]):
            length = int(self.process.stdout.readline().split(b":")[1])
            self.process.stdout.readline()
            self.seen.append(json.loads(self.process.stdout.read(length)))
        return found[0]

    def close(self):
        self.process.communicate()


def check_language_server():
    server = Server("lux-lsp")
    document = {"uri": program.as_uri()}

    def ask(method, **params):
        server.send(jsonrpc="2.0", id=method, method=method, params=params)
        return json.dumps(server.wait(id=method)["result"])

    ask("initialize", processId=None, rootUri=None, capabilities={})
    server.send(jsonrpc="2.0", method="initialized", params={})
    opened = {**document, "languageId": "lux", "version": 1, "text": program.read_text() + "dupp\n"}
    server.send(jsonrpc="2.0", method="textDocument/didOpen", params={"textDocument": opened})
    diagnostics = server.wait(method="textDocument/publishDiagnostics")["params"]["diagnostics"]
    assert [diagnostic["code"] for diagnostic in diagnostics] == ["unknown-word"], diagnostics

    hover = ask("textDocument/hover", textDocument=document, position={"line": 2, "character": 8})
    assert "GEO::area ( " in hover, hover
    place = ask("textDocument/definition", textDocument=document, position={"line": 2, "character": 22})
    assert f"{prefix}/share/lux/std/math.lux" in unquote(place), place
    server.close()


def check_debugger():
    server = Server("lux-dap")
    server.send(seq=1, type="request", command="initialize", arguments={"adapterID": "lux"})
    server.wait(request_seq=1)
    server.send(seq=2, type="request", command="launch", arguments={"program": str(program)})
    server.wait(event="initialized")
    server.send(seq=3, type="request", command="configurationDone")
    assert server.wait(event="exited")["body"]["exitCode"] == 0, server.seen
    printed = [message["body"] for message in server.seen if message.get("event") == "output"]
    assert "".join(body["output"] for body in printed if body.get("category") == "stdout") == "6", printed
    server.close()


check_language_server()
check_debugger()
