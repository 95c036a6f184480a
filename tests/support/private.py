"""Servers of a test's own, to break at will. They listen on loopback only, and share nothing with the machine's."""

import os
import shutil
import signal
import socket
import subprocess
from contextlib import ExitStack, nullcontext, suppress
from pathlib import Path
from string import Template

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from tests.support.deployed import until
from tests.support.servers import missing

HOST = "127.0.0.1"
SENTINEL_FILES = Path(__file__).parents[2] / "deploy" / "sentinel"
ERLANG_ON_LOOPBACK = "-kernel inet_dist_use_interface {127,0,0,1} -start_epmd false"


def find_program(name):
    """On Debian the RabbitMQ commands on the PATH are wrappers, which switch to the machine's user and files."""
    places = [os.environ.get("TEST_PROGRAMS"), "/usr/lib/rabbitmq/bin", os.environ["PATH"], "/usr/sbin"]
    return shutil.which(name, path=os.pathsep.join(filter(None, places)))


def program(name):
    return find_program(name) or missing(f"needs the program {name}")


def free_ports(count):
    with ExitStack() as held:
        return [held.enter_context(socket.create_server((HOST, 0))).getsockname()[1] for _ in range(count)]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


class Certificates:
    """A private authority, and its certificate for `localhost`."""

    def __init__(self, folder):
        self.authority, self.certificate, self.key = (str(folder / name) for name in ("ca.pem", "cert.pem", "key.pem"))
        make = [program("openssl"), "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2"]
        authority = ["-subj", "/CN=Test authority", "-keyout", "ca.key", "-out", self.authority]
        authority += ["-addext", "keyUsage=critical,keyCertSign"]
        server = ["-subj", "/CN=localhost", "-keyout", self.key, "-out", self.certificate]
        server += ["-CA", self.authority, "-CAkey", "ca.key", "-addext", "subjectAltName=DNS:localhost"]
        server += ["-addext", "basicConstraints=CA:FALSE"]
        for words in (authority, server):
            subprocess.run(make + words, cwd=folder, check=True, capture_output=True)


class Server:
    def __init__(self, folder, words, ready, environment=None):
        folder.mkdir(parents=True, exist_ok=True)
        self._folder, self._words, self._ready, self._environment = folder, words, ready, environment
        self._process = None

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        log = self._folder / "output.log"
        with log.open("a") as output:
            self._process = subprocess.Popen(
                self._words,
                cwd=self._folder,
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        until(lambda: self._process.poll() is not None or self._ready(), self._words[0], seconds=180)
        assert self._process.poll() is None, log.read_text()

    def kill(self):
        """A crash: the server gets no chance to save anything, or to say goodbye."""
        if self._process:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            self._process = None

    def freeze(self):
        os.killpg(self._process.pid, signal.SIGSTOP)

    def wake(self):
        os.killpg(self._process.pid, signal.SIGCONT)


class _Redis(Server):
    """Its settings are in a file, which Sentinel may rewrite and a restart reads again."""

    def __init__(self, folder, password, flags=()):
        super().__init__(folder, [program("redis-server"), str(folder / "redis.conf"), *flags], self._answers)
        self.folder = folder
        self.port, self.tls_port = free_ports(2)
        retry = Retry(NoBackoff(), 1)  # a server hangs up on its clients when Sentinel changes its role
        self.client = redis.Redis(HOST, self.port, password=password, retry=retry, protocol=2)

    def _configure(self, settings, text=""):
        """The settings come last, and so win. The plain port is always open, for the test's own client."""
        settings = {"bind": HOST, "port": self.port} | settings
        lines = (f"{name.replace('_', '-')} {value}\n" for name, value in settings.items())
        (self.folder / "redis.conf").write_text(text + "".join(lines))

    def _answers(self):
        with suppress(redis.ConnectionError):
            return self.client.ping()


class PrivateRedis(_Redis):
    """A single server, set up as the manual asks, unless `settings` say otherwise."""

    def __init__(self, folder, certificates=None, **settings):
        super().__init__(folder, settings.get("requirepass"))
        self.url = f"redis://{HOST}:{self.port}/0"
        if certificates:
            settings |= {
                "tls_port": self.tls_port,
                "tls_auth_clients": "no",
                "tls_ca_cert_file": certificates.authority,
            }
            settings |= {"tls_cert_file": certificates.certificate, "tls_key_file": certificates.key}
        self._configure({"save": '""', "appendonly": "yes", "appendfsync": "always"} | settings)


class RedisFromFiles(_Redis):
    """A server or a sentinel, set up by the manual's own files in deploy/sentinel."""

    def __init__(self, folder, names, values, settings):
        is_sentinel = "sentinel.conf" in names
        password = values["SENTINEL_PASSWORD" if is_sentinel else "PASSWORD"]
        super().__init__(folder, password, ["--sentinel"] if is_sentinel else [])
        self.public_port = self.tls_port if "tls.conf" in names else self.port
        text = "".join((SENTINEL_FILES / name).read_text() for name in names)
        self._configure(settings, Template(text).substitute(values, PORT=self.public_port, DATA_FOLDER=folder))


class PrivateRabbitMQ(Server):
    def __init__(self, folder, certificates=None, variables=None, joins=None):
        self.port, self.tls_port, epmd_port, node_port, control_port = free_ports(5)
        self.node = f"faults{self.port}@localhost"
        self.url = f"amqp://guest:guest@{HOST}:{self.port}/%2F"
        settings = {"listeners.tcp.1": f"{HOST}:{self.port}", "max_message_size": 128 << 20}
        if certificates:
            settings |= {"listeners.ssl.1": f"{HOST}:{self.tls_port}", "ssl_options.verify": "verify_none"}
            settings |= {"ssl_options.certfile": certificates.certificate, "ssl_options.keyfile": certificates.key}
        environment = {
            "PATH": os.pathsep.join([str(Path(program("epmd")).parent), os.environ["PATH"]]),  # its own Erlang first
            "HOME": folder,
            "LANG": "C.UTF-8",
            "ERL_EPMD_ADDRESS": HOST,
            "ERL_EPMD_PORT": epmd_port,
            "ERL_FLAGS": ERLANG_ON_LOOPBACK,
            "RABBITMQ_NODENAME": self.node,
            "RABBITMQ_DIST_PORT": node_port,
            "RABBITMQ_CTL_DIST_PORT_MIN": control_port,
            "RABBITMQ_CTL_DIST_PORT_MAX": control_port,
            "RABBITMQ_SCHEDULER_BIND_TYPE": "u",
            "RABBITMQ_CONF_ENV_FILE": folder / "none.conf",
            "RABBITMQ_ADVANCED_CONFIG_FILE": folder / "none.config",
            "RABBITMQ_CONFIG_FILE": folder / "rabbitmq.conf",
            "RABBITMQ_ENABLED_PLUGINS_FILE": folder / "plugins",
            "RABBITMQ_MNESIA_BASE": folder / "data",
            "RABBITMQ_LOG_BASE": folder / "log",
        }
        environment = {name: str(value) for name, value in environment.items()} | (variables or {})
        if joins:
            # Nodes find each other through one port mapper, and trust each other by a cookie in their home.
            environment |= {name: joins._environment[name] for name in ("ERL_EPMD_PORT", "HOME")}
            settings |= {"cluster_formation.peer_discovery_backend": "classic_config"}
            settings |= {f"cluster_formation.classic_config.nodes.{n}": it.node for n, it in enumerate((joins, self))}
        super().__init__(folder, [program("rabbitmq-server")], lambda: listens(self.port), environment)
        Path(folder, "rabbitmq.conf").write_text("".join(f"{name} = {value}\n" for name, value in settings.items()))
        Path(folder, "plugins").write_text("[].\n")
        # Erlang's port mapper would otherwise start by itself, as a daemon that outlives the test.
        epmd = Server(folder / "epmd", [program("epmd")], lambda: listens(epmd_port), environment)
        self._epmd = nullcontext() if joins else epmd

    def __enter__(self):
        with ExitStack() as undo:
            undo.enter_context(self._epmd)
            super().__enter__()
            undo.pop_all()
        return self

    def __exit__(self, *_):
        self.kill()
        self._epmd.__exit__(None, None, None)

    def control(self, *words):
        words = [program("rabbitmqctl"), "--silent", *words]
        done = subprocess.run(words, env=self._environment, cwd=self._folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout
