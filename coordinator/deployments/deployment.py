"""What a line's containers run, whichever platform starts them."""

import re
from importlib.metadata import version

from msgspec import Struct

from blackboard.stored.records import Policy
from coordinator.deployments.names import agent_name, deployment_name
from coordinator.reading.decoding import decode
from coordinator.reading.shop_file import parse_shop

RABBITMQ_IMAGE = "rabbitmq:4.3.8-management"
REDIS_IMAGE = "redis:8.8.3"

# A line of the shop file, or a piece of one that is too long to be a single argument.
_PIECE = re.compile(r"[^\n]{1,10000}\n{0,100}|\n{1,100}")


class Deployment(Struct, frozen=True, kw_only=True):
    name: str
    line: str
    image: str
    builds_image: bool  # from the checkout, as nobody named one
    bundles_servers: bool
    agents: dict[str, str]  # container -> workstation
    init_script: str  # for `sh -c`, with the shop as its arguments
    shop: list[str]


def deployment_of(
    shop_file: bytes,
    source: str,
    *,
    line: str = "main",
    policy: Policy | None = None,
    image: str | None = None,
    existing_servers: bool = False,
) -> Deployment:
    """The shop travels inside the deployment: it then matches the agents, and needs no file on any host."""
    shop = parse_shop(shop_file, source)
    return Deployment(
        name=deployment_name(line),
        line=line,
        image=image or f"paintline:{version('paintline')}",
        builds_image=image is None,
        bundles_servers=not existing_servers,
        agents={agent_name(workstation): workstation for workstation in shop.workstations},
        init_script='printf %s "$@" | paintline init /dev/stdin --if-changed'
        + (f" --policy {policy}" if policy else ""),
        shop=_PIECE.findall(decode(shop_file, source).text),
    )
