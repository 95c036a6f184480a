"""format_1/ holds one line as release 1.0 stored it, twice: as a saved file, and as the keys in Redis.

It has an archived batch, unloaded, painted, loaded and cancelled parts, a pin, a rejection, a stopped workstation,
a broken tool, and a search under way. Beside it are two settled lines, each with the plan that the same release
showed for it. Every later release must open them all. Never write them anew.
"""

import json
from base64 import b64decode
from pathlib import Path

SAVED = Path(__file__).parent / "format_1" / "saved.json"
KEYS = json.loads(SAVED.with_name("redis_keys.json").read_text("utf-8"))


def _prefix(store):
    return store.keys.line.removesuffix("LINE")


def put_keys(store, keys=KEYS):
    for name, value in keys.items():
        key = _prefix(store) + name
        if isinstance(value, dict):
            store.client.hset(key, mapping=value)
        elif isinstance(value, str):
            store.client.set(key, value)
        else:
            for entry, after, change in value:
                store.client.xadd(key, {"after": after, "change": b64decode(change)}, id=entry)


def contents(store):
    """All that the line has in Redis, to show that it was left untouched."""
    client = store.client
    read = {b"hash": client.hgetall, b"string": client.get, b"stream": client.xrange}
    return {key: read[client.type(key)](key) for key in client.scan_iter(_prefix(store) + "*", count=1000)}
