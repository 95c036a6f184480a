"""An example line that runs by itself, in this process."""
