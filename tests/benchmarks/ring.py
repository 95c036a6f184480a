"""The yardstick for a deployed line: one bare hop through RabbitMQ, in a ring of pika processes."""

import multiprocessing
import time
from statistics import median

import pika

from tests.support.deployed import fresh_name

PROCESSES = 12
LAPS = 200


def hop_seconds(amqp_url):
    context, name = multiprocessing.get_context("spawn"), fresh_name()
    ready, laps = context.Barrier(PROCESSES), context.Queue()
    ring = [context.Process(target=_relay, args=(amqp_url, name, at, ready, laps)) for at in range(PROCESSES)]
    for process in ring:
        process.start()
    try:
        return median(laps.get(timeout=60)) / PROCESSES
    finally:
        for process in ring:
            process.terminate()
            process.join()


def _relay(amqp_url, name, at, ready, laps):
    own, following, passed = f"{name}-{at}", f"{name}-{(at + 1) % PROCESSES}", []

    def pass_on(channel, *_):
        if at == 0:
            passed.append(time.perf_counter())
            if len(passed) > LAPS:
                laps.put([passed[lap + 1] - passed[lap] for lap in range(LAPS)])
                return
        channel.basic_publish("", following, b"token")

    def listen(channel):
        def consuming(_):
            ready.wait(60)
            if at == 0:
                pass_on(channel)

        channel.queue_declare(own, exclusive=True, callback=lambda _: None)
        channel.basic_consume(own, pass_on, auto_ack=True, callback=consuming)

    connection = pika.SelectConnection(pika.URLParameters(amqp_url), lambda it: it.channel(on_open_callback=listen))
    connection.ioloop.start()
