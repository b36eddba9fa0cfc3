import os
import random
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path

import httpx

from linkgraph import Project


def test_no_acknowledged_decision_is_lost_over_twenty_kills(reviewer, ties):
    form = reviewer.fields("decide") | {"verdict": "different"}
    notes, acknowledged, delays = map(str, count()), [], random.Random(0)
    command = [sys.executable, Path(__file__).with_name("forking_server.py"), ties.path]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}

    def decide(port):
        answer = client.post(
            f"http://127.0.0.1:{port}/decide", data=form | {"note": (n := next(notes))}
        )
        assert answer.status_code == 303
        acknowledged.append(n)

    client = httpx.Client(cookies=dict(reviewer.cookies), timeout=60, trust_env=False)
    with client, subprocess.Popen(command, **pipes) as servers:
        for _ in range(20):
            print(file=servers.stdin, flush=True)
            process, port = map(int, servers.stdout.readline().split())
            try:
                decide(port)
            finally:
                threading.Timer(delays.uniform(0, 0.08), os.kill, [process, signal.SIGKILL]).start()
            with suppress(httpx.TransportError):
                while True:
                    decide(port)
    assert set(acknowledged) <= set(ties.decisions()["note"])


def test_the_page_and_commands_at_once_lose_nothing(reviewer, ties):
    form = reviewer.fields("decide") | {"verdict": "different"}
    with ThreadPoolExecutor(4) as pool:
        jobs = [pool.submit(Project(ties.path).link)]
        for n in range(20, 26):
            jobs.append(pool.submit(reviewer.post, "/review/decide", data=form))
            jobs.append(pool.submit(Project(ties.path).decide, f"a{n}", f"b{n}", "different"))
    assert all(job.result().status_code == 200 for job in jobs[1::2])
    assert not any(job.exception() for job in jobs)
    assert len(ties.decisions()) == 12
    assert ties.link().vetoed == 7
