"""A network namespace joined to ours by one cable, which stands in for a workstation's own computer."""

import os
import subprocess
from ipaddress import ip_address
from random import SystemRandom

import pytest

from tests.support.private import program

TEST_NETWORK = ip_address("198.18.0.0")  # reserved for testing networks, by RFC 2544


class Namespace:
    def __init__(self):
        self._ip = program("ip")
        self._name = f"paint{os.urandom(4).hex()}"
        subnet = TEST_NETWORK + 4 * SystemRandom().randrange(1 << 15)
        self.our_address, self._its_address = str(subnet + 1), str(subnet + 2)
        self.prefix = [self._ip, "netns", "exec", self._name]

    def __enter__(self):
        refusal = subprocess.run([self._ip, "netns", "add", self._name], capture_output=True, text=True)
        if refusal.returncode:
            pytest.skip(f"this user may not make network namespaces: {refusal.stderr.strip()}")
        try:
            self._run("link", "add", self._name, "type", "veth", "peer", "name", "cable", "netns", self._name)
            self._run("address", "add", f"{self.our_address}/30", "dev", self._name)
            self._run("link", "set", self._name, "up")
            self._run("-n", self._name, "address", "add", f"{self._its_address}/30", "dev", "cable")
            self.plug_in()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        # Lingering sockets can keep a deleted namespace, and so the cable, for minutes.
        subprocess.run([self._ip, "link", "delete", self._name], capture_output=True)
        self._run("netns", "delete", self._name)

    def unplug(self):
        self._run("-n", self._name, "link", "set", "cable", "down")

    def plug_in(self):
        self._run("-n", self._name, "link", "set", "cable", "up")

    def _run(self, *words):
        subprocess.run([self._ip, *words], check=True)
