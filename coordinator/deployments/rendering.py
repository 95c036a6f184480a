"""Fill in a platform's template. They are text, not data, so that their comments reach the reader."""

from importlib.resources import files
from typing import Literal

from jinja2 import Environment, PackageLoader, StrictUndefined
from msgspec.structs import asdict

from coordinator.deployments.deployment import RABBITMQ_IMAGE, REDIS_IMAGE, Deployment

Platform = Literal["compose", "kubernetes"]


def render(deployment: Deployment, platform: Platform) -> str:
    templates = Environment(
        loader=PackageLoader("coordinator.deployments"), undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters["text"] = _text
    template = templates.get_template(f"{platform}.yml.jinja")
    return template.render(
        asdict(deployment),
        rabbitmq_image=RABBITMQ_IMAGE,
        redis_image=REDIS_IMAGE,
        start_redis=(files("coordinator.deployments") / "templates" / "start-redis.sh").read_text().replace("$", "$$"),
    ).rstrip()


def _text(text: str) -> str:
    """A YAML string that reaches the container unchanged.

    It is ASCII, to survive any terminal's encoding. Both platforms expand variables, and read $$ as one dollar sign.
    """
    escaped = text.encode("unicode_escape").decode().replace('"', r"\"").replace("$", "$$")
    return f'"{escaped}"'
