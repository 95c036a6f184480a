"""One node of a RabbitMQ cluster dies."""

import pytest

from tests.faults.rig.line import FaultyLine
from tests.support.clusters import rabbitmq_cluster

pytestmark = pytest.mark.faults


def test_a_node_dies_in_mid_negotiation(redis_url, amqp_url, tmp_path):
    def broker_findings(*words, status=0):
        return [it for it in line.json("doctor", *words, status=status)["findings"] if it["check"] == "rabbitmq"]

    with rabbitmq_cluster(tmp_path) as nodes:
        urls = [node.url for node in nodes]
        with FaultyLine(redis_url, " ".join(urls), tmp_path) as line:
            line.set_up()
            line.start("W1", "W2")
            line.start("W3", amqp_url=" ".join(reversed(urls)))  # it keeps its connection, and loses only its peers
            assert [it["status"] for it in broker_findings()] == ["ok"] * 3
            apart = broker_findings("--amqp-url", f"{urls[0]} {amqp_url}", status=1)
            assert "one cluster" in apart[-1]["mend"]

            line.freeze_midway()
            nodes[0].kill()
            line.thaw()
            line.await_log("W1", "lost the connection")
            line.assert_recovers()

            line.start("W1")  # a new agent passes over the dead node without complaint
            assert "RabbitMQ" not in line.log("W1")
            assert [it["status"] for it in broker_findings()] == ["warning", "ok", "ok"]
