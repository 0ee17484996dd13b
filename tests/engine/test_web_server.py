"""A grammar behind a real WSGI server, with sixteen clients on loopback."""

import http.client
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

APPLICATION = """
import threading, pygram, waitress
begun = threading.Semaphore(0)
grammar = pygram.loads(
    "s(N) --> [W], {atom_length(W, N)}.  slow --> [_], {begun(x), sleep(600)}.",
    predicates={"begun/1": lambda _: begun.release() or True},
)
def application(request, respond):
    _, start, word = request["PATH_INFO"].split("/")
    try:
        if start == "begun":
            answer = begun.acquire()
        elif start == "slow":
            answer = grammar.parse(word, "slow", timeout=float(word)).count()
        else:
            answer = grammar.parse(word, "s(N)", strategy=start, timeout=60)[0]["N"]
    except pygram.ParseTimeoutError:
        answer = "late"
    respond("200 OK", [])
    return [str(answer).encode()]
server = waitress.create_server(application, host="127.0.0.1", port=0, threads=16)
print(server.effective_port, flush=True)
server.run()
"""
SLOW_CLIENTS, QUICK_CLIENTS = 4, 12


def get(port, path):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
    try:
        connection.request("GET", path)
        return connection.getresponse().read().decode()
    finally:
        connection.close()


def megabytes(process):
    return int(Path(f"/proc/{process.pid}/statm").read_text().split()[1]) * 4096 / 2**20


@pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")
def test_quick_requests_pass_slow_ones_and_memory_is_flat():
    command = [sys.executable, "-c", APPLICATION]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            port = int(server.stdout.readline())
            ended = []

            def slow():
                try:
                    ended.append(get(port, "/slow/500"))
                except OSError:  # The server is stopped while this still waits.
                    return

            def quick(number):
                if number % 100 == 0:
                    return get(port, "/slow/0.01") == "late"
                word, strategy = f"word{number}", ("auto", "chart", "bup")[number % 3]
                return get(port, f"/{strategy}/{word}") == str(len(word))

            for _ in range(SLOW_CLIENTS):
                threading.Thread(target=slow, daemon=True).start()
                assert get(port, "/begun/") == "True"
            with ThreadPoolExecutor(QUICK_CLIENTS) as clients:
                assert all(clients.map(quick, range(1000)))
                warm = megabytes(server)
                assert all(clients.map(quick, range(1000, 3000)))
            assert not ended
            assert megabytes(server) - warm < 15
        finally:
            server.kill()
