"""Turn people's names into ones that Compose and Kubernetes accept.

Each result depends on its own name alone, so no container changes workstation when the shop around it changes.
"""

import re
import unicodedata
from hashlib import sha256

# Together in paintline-LINE-agent-WORKSTATION they fill the 63 characters of a DNS label.
LINE_CHARACTERS = 20
WORKSTATION_CHARACTERS = 26


def deployment_name(line: str) -> str:
    return f"paintline-{_label(line, LINE_CHARACTERS)}"


def agent_name(workstation: str) -> str:
    # A shop cannot have two workstations that differ only in case.
    return f"agent-{_label(workstation.lower() if workstation.isascii() else workstation, WORKSTATION_CHARACTERS)}"


def _fingerprint(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:8]


def _label(name: str, most_characters: int) -> str:
    """The name itself if it will do. Otherwise a likeness and a fingerprint, joined as no plain name is."""
    unaccented = unicodedata.normalize("NFKD", name).encode("ascii", errors="ignore").decode()
    likeness = "-".join(re.findall("[a-z0-9]+", unaccented.lower()))
    if likeness == name and len(name) <= most_characters:
        return name
    suffix = f"--{_fingerprint(name)}"
    return (likeness[: most_characters - len(suffix)].rstrip("-") or "x") + suffix
