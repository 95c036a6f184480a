"""`deploy`: print the containers that run a shop."""

import re
from pathlib import Path
from typing import Literal

import click

from blackboard.stored.records import Policy
from coordinator.cli.options import FILE, line_option, policy_option
from coordinator.cli.terminal import say
from coordinator.reading.files import read_input
from coordinator.reading.limits import MAX_SHOP_BYTES


def _image_name(_context: click.Context, _option: click.Parameter, name: str | None) -> str | None:
    if name is not None and not re.fullmatch(r"[A-Za-z0-9][\w./:-]*(@\w+:[0-9a-f]+)?", name, re.ASCII):
        raise click.BadParameter("write it like registry.example/paintline:3.0.0")
    return name


@click.command("deploy")
@click.argument("platform", type=click.Choice(["compose", "kubernetes"]))
@click.argument("shop", type=FILE)
@click.option("--image", metavar="NAME", callback=_image_name, help="Paintline's image. Default: one built locally.")
@click.option("--existing-servers", is_flag=True, help="Leave out RabbitMQ and Redis, and use ones that you run.")
@policy_option
@line_option
def deploy_command(
    platform: Literal["compose", "kubernetes"],
    shop: Path,
    image: str | None,
    existing_servers: bool,
    policy: Policy | None,
    line: str,
) -> None:
    """Print a Compose file or Kubernetes manifests for a shop.

    They run one agent per booth, the web page and the servers. They hold the shop itself and no password;
    their first lines say how to start them.

    \b
    Examples:
      paintline deploy compose shop.toml > docker-compose.yml
      paintline deploy kubernetes shop.toml --image registry.example/paintline:3.0.0 > line.yml
    """
    from coordinator.deployments.deployment import deployment_of
    from coordinator.deployments.rendering import render

    shop_file, source = read_input(shop, MAX_SHOP_BYTES)
    deployment = deployment_of(
        shop_file, source, line=line, policy=policy, image=image, existing_servers=existing_servers
    )
    say(render(deployment, platform))
