from rcpsp.engine import clock


def test_it_stands_still_through_pauses_that_overlap(monkeypatch):
    real = [10.0]
    monkeypatch.setattr(clock.time, "perf_counter", lambda: real[0])
    own = clock.Clock()
    with own.paused():
        with own.paused():
            real[0] = 13
        real[0] = 15
        assert own.now() == 10
    real[0] = 17
    assert own.now() == 12
