"""Ctrl-C, threads, forks and progress. A hang ends in the timeout of `script`."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import osghotrg

#: It takes hours.
ENDLESS = "osghotrg.point(lattice=1024, nmax=3, bond=100, threads=1, over={'mass': range(1, 500)}%s)"
INTERRUPTED = """
import os, signal, sys, threading, osghotrg
{before}
threading.Timer({seconds}, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {call}
except KeyboardInterrupt:
    print(osghotrg.point(lattice=2, mass=0).f.value[0])
"""


@pytest.mark.parametrize(
    "call", [ENDLESS % "", ENDLESS % ", store='results'", "osghotrg.estimate(lattice=64, bond=200)"]
)
def test_ctrl_c_stops_a_call_and_the_next_one_works(script, call):
    # The timer's thread needs the GIL.
    assert script(INTERRUPTED.format(before="", seconds=0.3, call=call)).stdout.startswith("1.2147")


@pytest.mark.parametrize(("before", "mark"), [("", "00:0"), ("sys.modules['tqdm'] = None", "[ ")])
def test_long_work_shows_a_bar(script, before, mark):
    shown = script(INTERRUPTED.format(before=before, seconds=2.5, call=ENDLESS % "")).stderr
    assert "osghotrg: tasks" in shown
    assert "/499" in shown
    assert mark in shown


def test_a_bar_can_be_turned_off(script):
    assert script(INTERRUPTED.format(before="", seconds=1.5, call=ENDLESS % ", progress=False")).stderr == ""


def test_threads_get_the_numbers_of_single_calls():
    def sigma(mass):
        return osghotrg.point(lattice=8, nmax=1, bond=20, mass=mass).sigma.value.tolist()

    masses = [0.5 + step / 10 for step in range(12)]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(sigma, masses)) == [sigma(mass) for mass in masses]


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_processes_work_after_the_parent_has_computed(script, method):
    script(f"""
import functools, multiprocessing, osghotrg
call = functools.partial(osghotrg.scan, lattice=8, nmax=1, bond=20, range=(0, 1), points=3)
own = call().to_dict()
with multiprocessing.get_context("{method}").Pool(2) as pool:
    assert all(job.get().to_dict() == own for job in [pool.apply_async(call) for _ in range(4)])
""")


def test_a_fork_during_a_call_is_refused_in_the_child(script):
    code = f"""
import multiprocessing, threading, time, osghotrg
threading.Thread(target=lambda: {ENDLESS % ", progress=False"}, daemon=True).start()
time.sleep(1)
with multiprocessing.get_context("fork").Pool(1) as pool:
    try:
        pool.apply(osghotrg.point)
    except RuntimeError as refusal:
        print(refusal)
print(osghotrg.point(lattice=2, mass=0).f.value[0])
"""
    refusal, number = script(code).stdout.splitlines()
    assert "spawn" in refusal
    assert number.startswith("1.2147")
