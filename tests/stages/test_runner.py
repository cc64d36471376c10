import logging
import time

from blazhko.settings import Settings
from blazhko.simulation.ideal import preset, simulate
from blazhko.stages import runner
from blazhko.star import Star


def test_a_long_stage_says_that_it_is_at_work(monkeypatch, caplog):
    monkeypatch.setattr(runner, "HEARTBEAT_SECONDS", 0.01)
    caplog.set_level(logging.INFO, "blazhko")

    def obtain_once_heard():
        deadline = time.monotonic() + 30
        while not caplog.records and time.monotonic() < deadline:
            time.sleep(0.01)
        return simulate(*preset("tiny")).curve

    runner.run_segment(obtain_once_heard, Star("a"), Settings())
    assert caplog.messages[0].startswith("segment: stage 1 of")
