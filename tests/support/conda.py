"""Programs from conda-forge, for checks that need other versions than the machine has. They are kept for a rerun."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "paintline"


def installed(*packages):
    """The folder of programs of an environment with these packages, each written like `redis-server=8.8`."""
    folder = CACHE / re.sub(r"[^\w.-]+", "-", "_".join(packages))
    if not (whole := folder / "installed").exists():
        tool = next(filter(None, map(shutil.which, ("micromamba", "mamba", "conda"))), None)
        if not tool:
            sys.exit("This needs micromamba, mamba or conda.")
        shutil.rmtree(folder, ignore_errors=True)
        flags = ["--yes", "--quiet", "--prefix", folder, "--override-channels", "--channel", "conda-forge"]
        subprocess.run([tool, "create", *flags, *packages], check=True)
        whole.touch()
    records = (path.stem.rsplit("-", 2) for path in sorted(folder.glob("conda-meta/*.json")))
    wanted = {re.match(r"[\w-]+", package)[0] for package in packages}
    print(
        "From conda-forge:",
        ", ".join(f"{name} {version}" for name, version, _ in records if name in wanted),
        flush=True,
    )
    return folder / "bin"
