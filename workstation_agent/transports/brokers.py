"""The RabbitMQ nodes that a line may use, and how to tell a person what went wrong with one."""

import re
import ssl
from typing import NamedTuple

import pika
from pika import exceptions

from blackboard.addresses import check_password, without_password
from blackboard.errors import BadInput
from workstation_agent.servers import Servers

PATIENCE_SECONDS = 5.0
HEARTBEAT_SECONDS = 10  # lets the broker drop the queue of a link that vanished
BLOCKED_SECONDS = 600
LARGEST_BODY = 16 << 20  # RabbitMQ 4 closes the channel of anyone who sends more


class Broker(NamedTuple):
    url: str
    parameters: pika.URLParameters

    def __str__(self) -> str:
        return f"RabbitMQ at {without_password(self.url)}"

    def explain(self, error: BaseException, *, worked: bool) -> str:
        told = repr(error)
        if isinstance(error, exceptions.MessageBodyTooLargeError):
            return f"{self} delivered an oversized message, which was dropped."
        if isinstance(error, exceptions.ChannelClosedByBroker):
            return f"{self} refused a request ({error.reply_text})."
        if "ProbableAuthenticationError" in told or "ACCESS_REFUSED" in told:
            return f"{self} refused the user or the password. Check PAINTLINE_AMQP_URL."
        if "ProbableAccessDeniedError" in told or "NOT_ALLOWED" in told:
            return f"{self} refused access to that virtual host. Check PAINTLINE_AMQP_URL."
        if "CERTIFICATE_VERIFY_FAILED" in told:
            return f"{self} has a certificate that is not trusted, or not for that host. Check PAINTLINE_CA_FILE."
        if worked:
            return f"lost the connection to {self}."
        return f"cannot reach {self}. Start it with `rabbitmq-server`, or set PAINTLINE_AMQP_URL."


def brokers_of(servers: Servers) -> list[Broker]:
    """A space parts two URLs only before a scheme, since a password may hold one."""
    urls = re.split(r"\s+(?=\w+://)", servers.amqp_url.strip())
    return [Broker(url, _parameters(url, servers.ca_file)) for url in urls]


def _parameters(url: str, ca_file: str | None) -> pika.URLParameters:
    if re.search("[,;]amqps?://", url):
        raise BadInput("put spaces between the URLs of RabbitMQ's nodes")
    check_password(url)
    try:
        if not url.startswith(("amqp://", "amqps://")):
            raise ValueError
        settings = pika.URLParameters(url)
    except (ValueError, TypeError, SyntaxError, OSError):
        where = without_password(url)
        raise BadInput(f"{where} is not a valid RabbitMQ URL; write it like amqp://user:password@host:5672/") from None
    if ca_file and settings.ssl_options:
        try:
            settings.ssl_options.context.load_verify_locations(ca_file)
        except (ssl.SSLError, OSError) as error:
            raise BadInput(f"{ca_file} holds no usable certificate ({error})") from None
    settings.socket_timeout = settings.stack_timeout = PATIENCE_SECONDS
    settings.blocked_connection_timeout = BLOCKED_SECONDS
    settings.heartbeat = settings.heartbeat or HEARTBEAT_SECONDS
    settings.max_inbound_message_body_size = LARGEST_BODY
    return settings
