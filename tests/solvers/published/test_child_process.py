import json
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from evplanner import InputError, NoPlanError, PlannerError, solve
from evplanner.solvers.child_process import run_in_child
from evplanner.solvers.generator import GeneratorSettings, generate
from tests.processes import assert_all_end, linux_only, open_files, running
from tests.solvers.published import jobs
from tests.support import ROOT, link, make_trip, segment_trip


def test_messages_arrive_in_order_and_nothing_is_printed(capfd):
    received = []
    assert run_in_child(jobs.print_and_send, received.append, lambda: False)
    assert received == [1, "two"]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("job", "kind", "message"),
    [
        (jobs.refuse, InputError, "^not this$"),
        (jobs.fail, PlannerError, "stopped unexpectedly. ValueError: the cause"),
        (jobs.crash, PlannerError, "stopped unexpectedly"),
    ],
)
def test_a_failure_comes_back_as_a_clear_error(job, kind, message):
    with pytest.raises(kind, match=message):
        run_in_child(job, print, lambda: False)


def test_a_child_that_cannot_start_is_a_clear_error(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    with pytest.raises(PlannerError, match="could not be started"):
        run_in_child(jobs.print_and_send, print, lambda: False)


@linux_only
def test_stopping_ends_every_process_and_leaks_nothing():
    def in_use():
        return open_files(), threading.active_count()

    before, process_ids = in_use(), []
    assert not run_in_child(jobs.hold_the_gil, process_ids.extend, lambda: bool(process_ids))
    assert not run_in_child(jobs.hold_the_gil, print, lambda: True)
    assert_all_end(process_ids)
    assert in_use() == before


@linux_only
def test_no_process_outlives_a_killed_parent():
    script = (
        "from evplanner.solvers.child_process import run_in_child\n"
        "from tests.solvers.published import jobs\n"
        "run_in_child(jobs.hold_the_gil, lambda ids: print(ids, flush=True), lambda: False)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=ROOT, stdout=subprocess.PIPE
    ) as parent:
        process_ids = json.loads(parent.stdout.readline())
        assert all(map(running, process_ids))
        parent.kill()
    assert_all_end(process_ids)


def test_a_plain_script_runs_once_and_never_loads_the_solvers(tmp_path):
    (script := tmp_path / "study.py").write_text(
        "import sys, evplanner\n"
        "from evplanner.solvers.generator import GeneratorSettings, generate\n"
        "trip = generate(GeneratorSettings(levels=2))\n"
        "front = evplanner.solve(trip, 'epsilon', settings={'points': 2})\n"
        "print(front.quality, 'pyomo' in sys.modules)"
    )
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("sampled False\n", "")


@linux_only
def test_a_frozen_program_is_its_own_child(tmp_path, monkeypatch):
    (program := tmp_path / "bundle").write_text(
        f"#!{sys.executable}\nimport sys\nsys.path.insert(0, {str(ROOT)!r})\n"
        "from evplanner.solvers.child_process import run_job_if_child\nrun_job_if_child()\n"
    )
    program.chmod(0o755)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(program))
    received = []
    assert run_in_child(jobs.print_and_send, received.append, lambda: False)
    assert received == [1, "two"]


def test_a_cancelled_solve_on_a_thread_keeps_what_it_has_streamed():
    trip, fronts = segment_trip(), []
    with ThreadPoolExecutor() as pool:
        front = pool.submit(
            solve, trip, "pso", settings={"epochs": 100_000},
            progress=lambda update: update.front and fronts.append(update.front),
            cancel=lambda: bool(fronts),
        ).result()  # fmt: skip
    assert front.quality == "cut_short"
    assert front.plans == fronts[-1].plans != ()
    assert front.trip is fronts[-1].trip is trip


@pytest.mark.parametrize("method", ["epsilon", "minlp", "ga", "pso"])
def test_a_time_limit_cuts_the_solve_short(method):
    front = solve(segment_trip(), method, time_limit=0.01)
    assert (front.method, front.quality, front.plans) == (method, "cut_short", ())


@pytest.mark.parametrize("method", ["epsilon", "minlp", "ga", "pso"])
def test_a_large_network_is_refused_in_favour_of_the_exact_method(method):
    trip = generate(GeneratorSettings(levels=20, max_nodes=30, edge_probability=0))
    with pytest.raises(InputError, match=f"too large for the {method} .* Use the exact method"):
        solve(trip, method)


def test_a_missing_solver_is_named_with_those_that_are_there():
    with pytest.raises(InputError, match=r'no solver named "nonesuch".* highs, scip_direct'):
        solve(segment_trip(), "minlp", settings={"solver": "nonesuch"})


@pytest.mark.parametrize("method", ["epsilon", pytest.param("ga", marks=pytest.mark.slow)])
def test_an_impossible_trip_is_explained(method):
    trip = make_trip([{"id": "S"}, {"id": "D"}], [link("S", "D", 260)])
    with pytest.raises(NoPlanError, match="No plan exists"):
        solve(trip, method)
