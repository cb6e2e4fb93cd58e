"""Talks to `imp lsp` byte by byte."""

import json
import subprocess
import time
import unittest
from pathlib import Path

URI = "untitled:a"
DOCUMENT = {"textDocument": {"uri": URI}}
REQUESTS = ["hover", "definition", "references", "documentHighlight", "prepareRename", "rename", "documentSymbol",
            "completion", "semanticTokens/full", "formatting", "codeAction"]


def descendants(process):
    try:
        children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
    except OSError:
        return []
    return children + [deeper for child in children for deeper in descendants(child)]


def is_alive(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


class Protocol(unittest.TestCase):
    def start(self, *flags):
        self.server = self.enterContext(
            subprocess.Popen(["imp", "lsp", *flags], stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        self.assertEqual(self.ask("shutdown")["error"]["code"], -32002)
        self.assertIn("capabilities", self.ask("initialize")["result"])

    def tearDown(self):
        self.assertIsNone(self.ask("shutdown")["result"])
        self.send(method="exit")
        self.assertEqual(self.server.wait(), 0)

    def write(self, data):
        self.server.stdin.write(data)
        self.server.stdin.flush()

    def frame(self, body):
        self.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))

    def send(self, **message):
        self.frame(json.dumps({"jsonrpc": "2.0", **message}).encode())

    def receive(self, wanted):
        while True:
            length = int(self.server.stdout.readline().split(b":")[1])
            self.server.stdout.readline()
            if wanted(message := json.loads(self.server.stdout.read(length))):
                return message

    def ask(self, method, **params):
        self.send(id=1, method=method, params=params)
        return self.receive(lambda message: message.get("id") == 1)

    def diagnostics(self):
        return self.receive(lambda it: it.get("method") == "textDocument/publishDiagnostics")["params"]["diagnostics"]

    def open(self, text):
        self.send(method="textDocument/didOpen", params={"textDocument": {"uri": URI, "text": text}})
        return self.diagnostics()

    def change(self, text):
        self.send(method="textDocument/didChange", params={**DOCUMENT, "contentChanges": [{"text": text}]})
        return self.diagnostics()

    def test_malformed_messages(self):
        self.start()
        for body, code in [(b"{", -32700), (b"", -32700), (b"\xff", -32700), (b"[" * 500000, -32700),
                           (b"[]", -32600), (b"7", -32600), (b'{"id": 5, "method": 3}', -32600),
                           (b'{"id": 5, "method": "nothing"}', -32601),
                           (b'{"id": 5, "method": "textDocument/hover", "params": 3}', -32602)]:
            self.frame(body)
            self.assertEqual(self.receive(lambda it: "error" in it)["error"]["code"], code, body[:20])
        self.write(b"noise\r\nContent-Length: -1\r\n\r\nContent-Length: 99999999999999999999\r\n\r\n\0")
        for params in [None, {}, {"textDocument": 1}, DOCUMENT, {**DOCUMENT, "contentChanges": [4]}]:
            for method in ["didOpen", "didChange", "didSave", "didClose"]:
                self.send(method="textDocument/" + method, params=params)
        self.send(id=9, result=None)
        self.assertEqual(self.ask("textDocument/hover", **DOCUMENT)["error"]["code"], -32602)

    def test_a_message_in_pieces(self):
        self.start()
        for byte in b'content-length:23\nContent-Type: x\n\n{"id":"a","method":"b"}':
            self.write(bytes([byte]))
            time.sleep(0.001)
        self.assertEqual(self.receive(lambda it: "error" in it)["id"], "a")

    def test_every_prefix_and_place(self):
        self.start("--no-verify")
        text = 'fun f(v) ensures result ≥ 0 { /* 😀\r\n*/ return len(v) }\r\nfor i := 1 to f([1]) do print "𝕫", i od'
        self.open("")
        for end in range(len(text) + 1):
            self.change(text[:end])
            for request in REQUESTS:
                position = {"line": end % 5 - 1, "character": [end % 37, -3, 2 ** 31 - 1][end % 7 // 3]}
                reply = self.ask("textDocument/" + request, **DOCUMENT, position=position, newName="w",
                                 range={"start": position, "end": {"line": 9, "character": 0}})
                self.assertTrue("result" in reply or request == "rename", reply)

    def test_lines_are_the_editors(self):
        self.start()
        [error] = self.open("x ← 1;\r\n/* \u2028 😀 */ y ← @;\rskip")
        self.assertEqual(error["range"], {"start": {"line": 1, "character": 15}, "end": {"line": 1, "character": 16}})
        self.assertIn("binary", self.change("\0\1\2\3" * 50)[0]["message"])

    def test_flags_reach_the_prover(self):
        self.start("--outline", "--div=floor", "--timeout=60")
        self.assertEqual(self.open("{x = -1} x := x / 2; {x = -1}\n{x > 0}"), [])
        [wrong] = self.diagnostics()
        self.assertEqual(wrong["range"]["start"]["line"], 1)
        self.assertIn("does not follow, with x = -1", wrong["message"])

    def test_a_change_cancels_the_proof(self):
        self.start("--total", "--timeout=600")
        self.open("requires x > 0\nwhile x != 1 do if x % 2 = 0 then x := x / 2 else x := 3 * x + 1")
        while len(working := descendants(self.server.pid)) < 2:
            self.assertIn("result", self.ask("textDocument/documentSymbol", **DOCUMENT))
        self.assertEqual(self.change("skip"), [])
        self.assertEqual(descendants(self.server.pid), [])
        for _ in range(1000):
            time.sleep(0.01 * any(map(is_alive, working)))
        self.assertFalse(any(map(is_alive, working)))


unittest.main()
