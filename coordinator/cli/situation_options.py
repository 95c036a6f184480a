"""The flags for what files leave open about the line that they describe."""

import click

down_option = click.option(
    "--down", multiple=True, metavar="NAME=FIRST-LAST", help="A booth is stopped in these cycles, both included."
)
now_option = click.option("--now", metavar="TIME", help="When the plan starts, in a shop with a calendar.")
