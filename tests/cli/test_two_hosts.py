"""Ranks on two hosts, which are network namespaces joined by a veth pair, talk over TCP."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

AGENT = Path(__file__).with_name("enter_host.sh")
SUBNET = "192.0.2"  # reserved for examples, and the namespaces have no other route


def ip(*args):
    return subprocess.run(["ip", *args], capture_output=True, text=True, check=True).stdout


def remove(host):
    for process in ip("netns", "pids", host).split():
        with suppress(ProcessLookupError):
            os.kill(int(process), signal.SIGKILL)
    ip("netns", "delete", host)


def connect(names, cleanup):
    for name in names:
        ip("netns", "add", name)
        cleanup.callback(remove, name)
    ip("-n", names[0], "link", "add", "wire", "type", "veth", "peer", "wire", "netns", names[1])
    for number, name in enumerate(names, 1):
        ip("-n", name, "address", "add", f"{SUBNET}.{number}/24", "dev", "wire")
        ip("-n", name, "link", "set", "wire", "up")
        ip("-n", name, "link", "set", "lo", "up")
        subprocess.run([AGENT, name, "true"], capture_output=True, text=True, check=True)


@pytest.fixture
def hosts():
    if not shutil.which("ip"):
        pytest.skip("making network namespaces needs `ip`, from iproute2")
    names = [f"qseam-{uuid.uuid4().hex[:12]}-{number}" for number in (1, 2)]
    with ExitStack() as cleanup:
        try:
            connect(names, cleanup)
        except subprocess.CalledProcessError as refusal:
            pytest.skip(f"cannot make network namespaces here: {refusal.stderr.strip()}")
        yield names


def bytes_on_the_wire(host):
    (link,) = json.loads(ip("-n", host, "-json", "-stats", "link", "show", "wire"))
    return link["stats64"]["rx"]["bytes"] + link["stats64"]["tx"]["bytes"]


def run_on(hosts, qseam, *args):
    """Runs with one rank on the first host and two on the second."""
    settings = {
        "plm": "rsh",
        "plm_rsh_agent": str(AGENT),
        "ras": "^slurm",
        "btl": "self,tcp",
        "btl_tcp_if_include": "wire",
        "oob_tcp_if_include": "wire",
        "if_base_do_not_resolve": "1",
        "mpi_yield_when_idle": "1",
    }
    launcher = ["mpirun", "--bind-to", "none", "--host", f"{hosts[0]}:1,{hosts[1]}:2", "-n", "3"]
    done = subprocess.run(
        [AGENT, hosts[0], shlex.join([*launcher, qseam.path, *map(str, args)])],
        cwd=qseam.folder,
        env=qseam.environment(3, **{f"OMPI_MCA_{key}": value for key, value in settings.items()}),
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_results_are_those_of_one_rank(qseam, hosts):
    qseam.build("gross", 21)
    noise = ["--noise", "xz", "--erasure", 0.02]
    qseam.sample(0.07, 16, *noise)
    sample = ["sample", "code.h5", "--p", 0.07, "--shots", 16, *noise, "--ranks-per-shot", 3]
    run_on(hosts, qseam, *sample, "-o", "far-shots.h5")
    qseam.assert_same("shots.h5", "far-shots.h5")

    for outer in ("bposd", "flip"):
        flags = ["--corrections", "--outer", outer]
        qseam.decode(*flags)
        before = bytes_on_the_wire(hosts[1])
        decode = ["decode", "code.h5", "shots.h5", "-o", "far.h5", "--ranks-per-shot", 3, "--json"]
        report = json.loads(run_on(hosts, qseam, *decode, *flags))
        qseam.assert_same("result.h5", "far.h5")
        assert report["ranks_per_shot"] == 3
        assert bytes_on_the_wire(hosts[1]) - before > report["bytes_sent"]["min"] > 10_000
