"""A Kubernetes control plane on loopback. It admits, rolls out and prunes objects; with no kubelet, no pod runs."""

import json
import os
import subprocess
from contextlib import ExitStack, contextmanager

from tests.support.conda import installed
from tests.support.deployed import until
from tests.support.private import HOST, Certificates, Server, free_ports, listens

PACKAGES = ("etcd", "kubernetes-server=1.34", "kubernetes-client=1.34")


@contextmanager
def control_plane(folder):
    """Gives the variables with which `kubectl` reaches it, and nothing else."""
    programs, keys, token = installed(*PACKAGES), Certificates(folder), os.urandom(16).hex()
    etcd_port, peer_port, api_port = free_ports(3)
    etcd, peer, config = f"http://{HOST}:{etcd_port}", f"http://{HOST}:{peer_port}", folder / "kubeconfig"
    (folder / "tokens.csv").write_text(f"{token},admin,1,system:masters\n")
    cluster = {"server": f"https://localhost:{api_port}", "certificate-authority": keys.authority}
    entries = {"cluster": cluster, "user": {"token": token}, "context": {"cluster": "own", "user": "own"}}
    lists = {f"{kind}s": [{"name": "own", kind: entry}] for kind, entry in entries.items()}
    config.write_text(json.dumps({"apiVersion": "v1", "kind": "Config", "current-context": "own"} | lists))
    variables = {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}", "HOME": str(folder), "KUBECONFIG": str(config)}

    def answers(*words):
        return subprocess.run([programs / "kubectl", "get", *words], env=variables, capture_output=True).returncode == 0

    def start(name, ready, **flags):
        words = [programs / name, *(f"--{flag.replace('_', '-')}={value}" for flag, value in flags.items())]
        running.enter_context(Server(folder / name, words, ready, variables))

    with ExitStack() as running:
        start(
            "etcd",
            lambda: listens(etcd_port),
            listen_client_urls=etcd,
            advertise_client_urls=etcd,
            listen_peer_urls=peer,
        )
        start(
            "kube-apiserver",
            lambda: listens(api_port),
            etcd_servers=etcd,
            bind_address=HOST,
            advertise_address=HOST,
            secure_port=api_port,
            endpoint_reconciler_type="none",  # it refuses to publish a loopback address
            tls_cert_file=keys.certificate,
            tls_private_key_file=keys.key,
            token_auth_file=folder / "tokens.csv",
            service_account_issuer="https://localhost",
            service_account_key_file=keys.key,
            service_account_signing_key_file=keys.key,
            service_cluster_ip_range="10.0.0.0/24",
        )
        until(lambda: answers("--raw", "/readyz"), "the API server", seconds=180)
        start(
            "kube-controller-manager",
            lambda: answers("serviceaccount", "default"),
            kubeconfig=config,
            secure_port=0,
            leader_elect="false",
            flex_volume_plugin_dir=folder / "plugins",
        )
        yield variables
