"""Follow the messages between a line's agents, with only pika and msgpack:  python examples/follow.py [LINE]"""

import os
import sys
from urllib.parse import quote

import msgpack
import pika

line = sys.argv[1] if len(sys.argv) > 1 else "main"
url = os.environ.get("PAINTLINE_AMQP_URL", "amqp://guest:guest@localhost:5672/%2F").split()[0]
exchange = f"paintline:{{{quote(line, safe='')}}}"

channel = pika.BlockingConnection(pika.URLParameters(url)).channel()
channel.exchange_declare(exchange, "direct", auto_delete=True)
queue = channel.queue_declare("", exclusive=True, arguments={"x-max-length": 10_000}).method.queue
channel.queue_bind(queue, exchange, "tap")  # the broker sends this key a copy of everything
print(f"Following line {line!r}.", file=sys.stderr)

for method, _, body in channel.consume(queue, auto_ack=True):
    if method.routing_key.startswith("to:"):  # the rest are the agents' notes, and other listeners' probes
        message = msgpack.unpackb(body)
        print(message["sender"], "->", message["receiver"], message["type"], *message["parts"], flush=True)
