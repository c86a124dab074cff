#!/usr/bin/env python3
"""Checks every message that lux-lsp and lux-dap sent, as found in a folder of traffic logs.

Usage: conformance.py SCHEMA_FOLDER LOG_FOLDER
Exits 77, which means skipped, when there are no schemas or no logs.
"""

import json
import os
import re
import sys
from pathlib import Path

SKIPPED = 77
INTEGER = {"type": "integer", "minimum": -(2**31), "maximum": 2**31 - 1}
URI = {"type": "string", "pattern": r"^[A-Za-z][A-Za-z0-9+.-]*:"}
BASE_TYPES = {
    "integer": INTEGER,
    "uinteger": {**INTEGER, "minimum": 0},
    "decimal": {"type": "number"},
    "boolean": {"type": "boolean"},
    "null": {"type": "null"},
    "string": {"type": "string"},
    "RegExp": {"type": "string"},
    "URI": URI,
    "DocumentUri": URI,
}


def closed_object(properties, required):
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


FILE_INFO = {
    "dialect": {"enum": ["300k", "current"]},
    "reason": {"type": "string"},
    "hasTopLevelCode": {"type": "boolean"},
    "programs": {"type": "array", "items": URI},
}
# The requests that are our own, as docs/language-server.md describes them.
OUR_RESULTS = {"lux/fileInfo": {"anyOf": [{"type": "null"}, closed_object(FILE_INFO, list(FILE_INFO))]}}


class LspSchemas:
    """Turns LSP's meta model into JSON Schema. Members that the model does not know are errors."""

    def __init__(self, model):
        self.structures = {item["name"]: item for item in model["structures"]}
        self.methods = {item["method"]: item for item in model["requests"] + model["notifications"]}
        self.definitions = {name: self.record(self.members(name)) for name in self.structures}
        for alias in model["typeAliases"]:
            self.definitions[alias["name"]] = self.convert(alias["type"])
        for enumeration in model["enumerations"]:
            values = {"enum": [item["value"] for item in enumeration["values"]]}
            is_open = enumeration.get("supportsCustomValues")
            self.definitions[enumeration["name"]] = self.convert(enumeration["type"]) if is_open else values
        self.definitions["LSPAny"] = {}

    def members(self, name):
        structure = self.structures[name]
        parents = structure.get("extends", []) + structure.get("mixins", [])
        return [member for parent in parents for member in self.members(parent["name"])] + structure["properties"]

    def record(self, members):
        latest = {member["name"]: member for member in members if not member.get("proposed")}
        return closed_object(
            {name: self.convert(member["type"]) for name, member in latest.items()},
            [name for name, member in latest.items() if not member.get("optional")],
        )

    def convert(self, shape):
        kind = shape["kind"]
        if kind == "base":
            return BASE_TYPES[shape["name"]]
        if kind == "reference":
            return {"$ref": "#/definitions/" + shape["name"]}
        if kind == "array":
            return {"type": "array", "items": self.convert(shape["element"])}
        if kind == "map":
            return {"type": "object", "additionalProperties": self.convert(shape["value"])}
        if kind == "or":
            return {"anyOf": [self.convert(item) for item in shape["items"]]}
        if kind == "and":
            return self.record([member for item in shape["items"] for member in self.members(item["name"])])
        if kind == "tuple":
            items = [self.convert(item) for item in shape["items"]]
            return {"type": "array", "items": items, "minItems": len(items), "maxItems": len(items)}
        if kind == "literal":
            return self.record(shape["value"]["properties"])
        return {"enum": [shape["value"]]}

    def choose(self, message, asked):
        """Returns a name for the message's kind, and its schema."""
        envelope = {"jsonrpc": {"enum": ["2.0"]}}
        if "method" in message:
            method = self.methods.get(message["method"])
            if not method or method["messageDirection"] == "clientToServer":
                return f"{message['method']} (which no server may send)", {"not": {}}
            envelope["method"] = {}
            if "result" in method:
                envelope["id"] = {"type": ["integer", "string"]}
            if "params" in method:
                envelope["params"] = self.convert(method["params"])
            return message["method"], closed_object(envelope, list(envelope))
        envelope["id"] = {"type": ["number", "string", "null"]}
        if "error" in message:
            error = {"code": INTEGER, "message": {"type": "string", "minLength": 1}, "data": {}}
            envelope["error"] = closed_object(error, ["code", "message"])
            return "error", closed_object(envelope, list(envelope))
        name = asked.get(json.dumps(message.get("id")))
        if name in OUR_RESULTS:
            envelope["result"] = OUR_RESULTS[name]
            return f"{name} result", closed_object(envelope, list(envelope))
        if "result" not in self.methods.get(name, {}):
            return "result of no known request", {"not": {}}
        envelope["result"] = self.convert(self.methods[name]["result"])
        return f"{name} result", closed_object(envelope, list(envelope))


class DapSchemas:
    def __init__(self, schema):
        self.definitions = schema["definitions"]

    def choose(self, message, _asked):
        kind = str(message.get("type")).capitalize()
        subject = str(message.get("event") or message.get("command"))
        name = subject[:1].upper() + subject[1:] + kind
        if message.get("success") is False:
            name = "ErrorResponse"
        elif name not in self.definitions:
            name = kind if kind in self.definitions else "ProtocolMessage"
        return name, {"allOf": [{"$ref": "#/definitions/" + name}]}


def outline(value):
    """What the schemas can tell apart in a value, so that the thousands of look-alikes are checked once."""
    if isinstance(value, dict):
        return frozenset((key, outline(member)) for key, member in value.items())
    if isinstance(value, list):
        return (min(len(value), 3), frozenset(map(outline, value)))
    if isinstance(value, str):
        return value if re.fullmatch(r"[A-Za-z./$-]*|2\.0", value) else ("text", bool(re.match(URI["pattern"], value)))
    if isinstance(value, int) and not isinstance(value, bool):
        return ("integer", 32 if 32 <= value < 2**31 else value)
    return repr(value)


def thin(value):
    """The value with look-alikes dropped from its long arrays."""
    if isinstance(value, dict):
        return {key: thin(member) for key, member in value.items()}
    if isinstance(value, list):
        return [thin(item) for item in value[:3] + list({outline(item): item for item in value[3:]}.values())]
    return value


def sent_messages(log):
    """Yields each message sent, with the methods of the requests so far, by id."""
    asked = {}
    with log.open("rb") as lines:
        for line in lines:
            if not line.endswith(b"\n"):
                return  # the server was killed in mid-line
            try:
                entry = json.loads(line)
            except RecursionError:
                continue  # a test's deliberately deep request
            received = entry.get("received")
            if isinstance(received, dict) and "id" in received and isinstance(received.get("method"), str):
                asked[json.dumps(received["id"])] = received["method"]
            if "sent" in entry:
                yield entry["sent"], asked


def check(schemas, logs):
    """Prints what is wrong, and returns the numbers of messages and of faults."""
    import jsonschema  # only needed, and so only required, where the schemas are

    seen, count, faults = set(), 0, 0
    for log in logs:
        for message, asked in sent_messages(log):
            count += 1
            name, schema = schemas.choose(message, asked)
            key = (name, outline(message))
            if key in seen:
                continue
            seen.add(key)
            validator = jsonschema.Draft4Validator({**schema, "definitions": schemas.definitions})
            error = jsonschema.exceptions.best_match(validator.iter_errors(thin(message)))
            if error:
                faults += 1
                place = ".".join(map(str, error.absolute_path))
                print(f"{log.name}: {name}: at {place}: {error.message[:300]}\n  {json.dumps(message)[:600]}")
    return count, faults


def main(schema_folder, log_folder):
    protocols = [("lux-lsp", "metaModel.json", LspSchemas), ("lux-dap", "debugAdapterProtocol.json", DapSchemas)]
    if not all((schema_folder / file).is_file() for _, file, _ in protocols):
        print(f"skipped: no protocol schemas in {schema_folder}")
        return SKIPPED
    total = total_faults = 0
    for program, file, schemas in protocols:
        logs = sorted(log_folder.glob(program + "-*.jsonl"))
        count, faults = check(schemas(json.loads((schema_folder / file).read_bytes())), logs)
        print(f"{program}: {count} messages, {faults} kinds of fault")
        total += count
        total_faults += faults
    if total == 0:
        # The suite may have been left out here. In CI it has run, so its servers have stopped logging.
        print(f"no messages were logged in {log_folder}")
        return 1 if os.environ.get("CI") == "true" else SKIPPED
    return 1 if total_faults else 0


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
