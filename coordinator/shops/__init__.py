"""The shop as people keep it: written as a file, edited on a running line, or made up to start from."""
