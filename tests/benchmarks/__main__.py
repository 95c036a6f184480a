"""Print the tables of docs/performance.md: python -m tests.benchmarks [TABLE...]."""

import sys
import tempfile
from pathlib import Path

from tests.benchmarks import coats, deployed, embedded, events, kitchens, page, planners, shifts

TABLES = {
    table.__name__: table
    for table in (
        *(embedded.speed, embedded.growth, embedded.messages, deployed.broker, embedded.quality),
        *(kitchens.race, kitchens.deployed, kitchens.large),
        *(coats.days, coats.days_deployed, coats.small_days, coats.other_shapes),
        *(events.events, shifts.shifts),
        page.page,
        *(planners.planners, planners.methods, planners.releases),
    )
}

if __name__ == "__main__":
    if not TABLES.keys() >= set(sys.argv[1:]):
        sys.exit(f"choose from {', '.join(TABLES)}")
    for name in sys.argv[1:] or TABLES:
        print(f"\n## {name}\n")
        with tempfile.TemporaryDirectory() as scratch:
            for number, row in enumerate(TABLES[name](Path(scratch))):
                print("|", " | ".join(map(str, row)), "|", flush=True)
                if number == 0:
                    print("|", " | ".join("---" for _ in row), "|")
