import subprocess
import sys
from itertools import permutations

from tests.faults.rig.line import NAMES, FaultyLine
from tests.support.cases import EXAMPLES
from tests.support.deployed import until

# Runs the example where none of Paintline's packages can be imported.
ALONE = """
import runpy, sys
sys.modules.update(dict.fromkeys(["blackboard", "coordinator", "workstation_agent", "msgspec", "redis"]))
runpy.run_path(sys.argv.pop(1))
"""


def test_the_example_shows_every_message_that_the_agents_count(redis_url, amqp_url, tmp_path):
    def heard():
        return [row.split() for row in out.read_text().splitlines()]

    out = tmp_path / "heard"
    with FaultyLine(redis_url, amqp_url, tmp_path) as line, out.open("w") as stdout:
        words = [sys.executable, "-c", ALONE, EXAMPLES / "follow.py", line.servers.line]
        with subprocess.Popen(words, env=line.environment, stdout=stdout, stderr=subprocess.PIPE, text=True) as example:
            try:
                assert "Following" in example.stderr.readline()
                line.set_up(lease_seconds=60.0)
                line.start()
                line.desk.inject(line.parts)
                counted = sum(line.settled().messages.values())
                until(lambda: len(heard()) >= counted, "every message")
                assert example.poll() is None
            finally:
                example.terminate()
    assert {"request", "release", "acknowledgement"} <= {row[3] for row in heard()}
    assert {(row[0], row[2]) for row in heard()} <= set(permutations(NAMES, 2))
    assert {part for row in heard() for part in row[4:]} <= {part.part_id for part in line.parts}
