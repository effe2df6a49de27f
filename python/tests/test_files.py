"""Folders of results, run files, pickles, and the program."""

import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import osghotrg

DATA = Path(__file__).parent / "data"
PLAN = "(job: scan, lattice: 4, nmax: 1, bond: 40, range: 0:1, points: 3, sweep: (mass: [0.5, 1]))"


def results_in(folder):
    return {path.name: path.read_bytes() for path in Path(folder, "results").iterdir()}


def test_a_folder_is_that_of_the_command_line(program):
    Path("plan.ron").write_text(PLAN)
    program.text("run plan.ron --out theirs")
    ours = osghotrg.scan(lattice=4, nmax=1, bond=40, range=(0, 1), points=3, over={"mass": [0.5, 1]}, store="ours")
    assert results_in("ours") == results_in("theirs")
    assert Path("ours/run.ron").read_text() == Path("theirs/run.ron").read_text()
    assert osghotrg.load("theirs").to_dict() == ours.to_dict() == osghotrg.run(Path("plan.ron")).to_dict()


def test_a_second_call_reads_the_folder_and_computes_what_it_lacks():
    osghotrg.point(lattice=2, over={"mass": [0.1]}, store="results")
    [first] = Path("results/results").iterdir()
    written = first.stat().st_mtime_ns
    both = osghotrg.point(lattice=2, over={"mass": [0.1, 0.2]}, store="results")
    assert first.stat().st_mtime_ns == written

    first.unlink()
    with pytest.warns(osghotrg.OsghotrgWarning, match="no result for m = 0.1"):
        half = osghotrg.load("results")
    assert np.isnan(half.f.value[0]).all()
    assert_array_equal(half.f.value[1], both.f.value[1])


def test_keywords_override_a_run_file_and_parts_have_their_own_arrays():
    Path("plan.ron").write_text("(lattice: 2, mass: 0.3, parts: [(nmax: 0), (job: scan, range: 0:1, points: 4)])")
    whole = osghotrg.run("plan.ron", mass=0.7)
    assert [part.f.value.shape for part in whole.parts] == [(1,), (4, 3)]
    assert_array_equal(whole.parts[0].f.value, osghotrg.point(lattice=2, mass=0.7, nmax=0).f.value)
    with pytest.raises(AttributeError, match=r"in \.parts"):
        _ = whole.f


def test_files_that_are_not_there_or_wrong_are_named():
    Path("bad.ron").write_text("(\nbnod: 3)")
    with pytest.raises(ValueError, match=r"bad\.ron: line 2"):
        osghotrg.run("bad.ron")
    with pytest.raises(ValueError, match="nowhere is not a folder of results"):
        osghotrg.load("nowhere")
    with pytest.raises(OSError, match=r"bad\.ron"):
        osghotrg.point(lattice=2, store="bad.ron")


@pytest.mark.filterwarnings("ignore::osghotrg.OsghotrgWarning")
@pytest.mark.parametrize("results", sorted(Path(__file__).parents[2].glob("tests/data/**/results")), ids=str)
def test_folders_of_earlier_releases_open_and_survive_a_pickle(results):
    loaded = osghotrg.load(shutil.copytree(results.parent, "copy"))
    again = pickle.loads(pickle.dumps(loaded))
    assert (str(again), again.to_dict()) == (str(loaded), loaded.to_dict())
    assert all(len(part.to_pandas()) > 0 for part in loaded.parts or [loaded])


def test_results_and_their_values_can_be_pickled():
    s = osghotrg.scan(lattice=2, range=(0, 1), points=3, over={"mass": [0.1, 0.2]})
    assert pickle.loads(pickle.dumps(s)).to_dict() == s.to_dict()
    assert_array_equal(pickle.loads(pickle.dumps(s.rho)).at(0.1).error, s.rho.at(0.1).error)
    assert pickle.loads(pickle.dumps(osghotrg.OsghotrgWarning("text", "truncation"))).kind == "truncation"


def test_a_pickle_of_the_first_release_opens():
    old = pickle.loads((DATA / "point.pickle").read_bytes())
    assert old.f.value[0] == pytest.approx(np.log(1160 / 9) / 4)


def test_the_program_needs_no_numpy_and_names_itself_to_slurm(program, script):
    assert script("import sys, _osghotrg; print('numpy' in sys.modules)").stdout == "False\n"
    assert program.text("--version").split()[-1] == osghotrg.__version__
    assert program.run("point --mass x").returncode == 2
    Path("plan.ron").write_text(PLAN)
    assert str(program.path) in Path(program.text("slurm plan.ron --out jobs").strip()).read_text()
    Path("saved.json").write_text(json.dumps(program.json("point -L 2")))
    assert osghotrg.run("saved.json").parameters["lattice"] == "2x2"
