"""A client of the broker that is no agent, and meddles on one line's exchange."""

import pika

from blackboard.addresses import line_prefix
from workstation_agent.transports.rabbitmq import TAP


class Outsider:
    def __init__(self, servers):
        self._exchange = line_prefix(servers.line)
        self._connection = pika.Connection(pika.URLParameters(servers.amqp_url))
        self._channel = self._connection.channel()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._connection.close()

    def send(self, key, body):
        self._channel.basic_publish(self._exchange, key, body)

    def overhear(self, on_message):
        """`on_message` gets the key and the body of each message between agents, on another thread."""

        def deliver(_channel, method, _properties, body):
            if method.routing_key != TAP:
                on_message(method.routing_key, body)

        queue = self._channel.queue_declare("", exclusive=True).method.queue
        self._channel.queue_bind(queue, self._exchange, TAP)
        self._channel.basic_consume(queue, deliver, auto_ack=True)

    def delete_exchange(self):
        self._channel.exchange_delete(self._exchange)
