"""As far as that goes without a Docker engine."""

import os
import shutil
import subprocess

import yaml
from support import ROOT, require


def config(folder, **variables):
    require(shutil.which("docker-compose"), "docker-compose")
    environment = {"PATH": os.environ["PATH"], **variables}
    (folder / "empty").touch()
    command = ["docker-compose", "--env-file", folder / "empty", "config"]
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def test_there_is_no_default_password(tmp_path):
    refused = config(tmp_path)
    assert refused.returncode != 0
    assert "at least 8 characters" in refused.stderr


def test_ports_are_on_loopback(tmp_path):
    services = yaml.safe_load(config(tmp_path, NEO4J_PASSWORD="long-enough").stdout)["services"]
    assert services["neo4j"]["environment"]["NEO4J_AUTH"] == "neo4j/long-enough"
    assert ["127.0.0.1" in str(port) for port in services["neo4j"]["ports"]] == [True, True]
