"""`explain` and `verify`."""

import click

explain_command = click.Command("explain")
verify_command = click.Command("verify")
