import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import click

from tests.simulator.runs import run_seed, run_seeds

CHUNK = 250


@click.command()
@click.option("--seeds", type=click.IntRange(1), default=1000, show_default=True, help="How many seeds to run.")
@click.option("--first", type=click.IntRange(0), default=0, show_default=True, help="The first of them.")
@click.option("--jobs", type=click.IntRange(1), help="Processes to run them in. Default: one for each core.")
@click.option("--seed", type=click.IntRange(0), help="Replay this one seed, with a log of every step.")
def main(seeds, first, jobs, seed):
    """Run the agents under seeded faults. Exits with 1 if any seed breaks a rule."""
    if seed is not None:
        run_seed(seed, click.echo)
        click.echo(f"seed {seed} passed")
        return
    chosen = range(first, first + seeds)
    counts, failed = Counter(), 0
    with ProcessPoolExecutor(jobs) as pool:
        for more, failures in pool.map(run_seeds, (chosen[at : at + CHUNK] for at in range(0, seeds, CHUNK))):
            counts.update(more)
            failed += len(failures)
            for failure in failures:
                click.echo(failure)
    for what, times in sorted(counts.items()):
        click.echo(f"{times:>11,}  {what}")
    click.echo(f"{seeds - failed:,} of {seeds:,} seeds passed, from seed {first}")
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main(prog_name="python -m tests.simulator")
