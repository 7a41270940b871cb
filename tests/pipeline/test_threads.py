"""One detector, called from several threads. Barriers show who waits for whom, with no clock."""

import threading
from concurrent.futures import ThreadPoolExecutor

from semunseen import Detector
from tests.support.scripted_server import ScriptedServer, seeded


def test_threads_do_not_wait_for_each_others_requests():
    all_asking = threading.Barrier(4, timeout=30)

    def once_all_ask(body):
        all_asking.wait()
        return seeded(body)

    questions = [f"Why {at}?" for at in range(4)]
    with ScriptedServer(once_all_ask) as server, ThreadPoolExecutor(4) as pool:
        detector = Detector(
            "exact", backend="openai", settings={"model.base_url": server.url, "cache": False}
        )
        together = list(pool.map(detector.ask, questions))
        server.script = seeded
        assert together == list(map(detector.ask, questions))


class OneAtATime:
    def __init__(self):
        self.entered, self.released, self.calls = threading.Event(), threading.Event(), 0

    def generate(self, prompt, *, n, temperature, seed):
        self.calls += 1
        self.entered.set()
        assert self.released.wait(30)
        return ["a"] * n


def test_a_backend_without_concurrency_has_one_caller_while_scoring_goes_on():
    backend = OneAtATime()
    detector = Detector("exact", backend=backend)
    with ThreadPoolExecutor(3) as pool:
        asked = [pool.submit(detector.ask, f"Why {at}?") for at in range(3)]
        assert backend.entered.wait(30)
        assert detector.score_many([{"samples": ["a", "b"]}] * 200)[0].clusters == [0, 1]
        assert backend.calls == 1
        backend.released.set()
        assert [each.result().status for each in asked] == ["ok"] * 3
