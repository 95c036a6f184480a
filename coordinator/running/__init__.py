"""Where the agents run: in this process, as child processes, or behind servers."""
