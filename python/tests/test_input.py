"""Keywords, refusals and warnings."""

import inspect
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import osghotrg
from _osghotrg import engine


def test_every_field_has_a_keyword_and_every_observable_an_attribute():
    fields = {keyword["name"] for keyword in engine.keywords()}
    options = {"over", "store", "refresh", "threads", "memory", "progress"}
    assert set(inspect.signature(osghotrg.run).parameters) == fields | options | {"source", "full"}
    assert set(inspect.signature(osghotrg.point).parameters) == fields - {"job"} | options
    assert set(engine.observables()) <= set(osghotrg.Result.__annotations__)
    assert "Quark mass of each flavour" in osghotrg.scan.__doc__


def test_numbers_of_any_type_mean_the_same():
    plain = osghotrg.point(lattice=2, nmax=1, mass=0.25, mu=1e-7, errors=True).to_dict()
    for mass in [np.float32(0.25), np.array(0.25), np.array([0.25]), (0.25,), Fraction(1, 4), "0.25"]:
        found = osghotrg.point(lattice=np.int64(2), nmax=np.float64(1), m=mass, mu=1e-7, errors=np.True_, gamma=None)
        assert found.to_dict() == plain
    assert osghotrg.point(lattice=(2, 4)).parameters["lattice"] == "2x4"


def test_a_list_of_potentials_is_not_taken_for_a_range():
    with pytest.raises(ValueError, match="give range="):
        osghotrg.scan(lattice=2, mu=(0, 1.2))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"bnod": 3}, 'unknown field "bnod": did you mean bond'),
        ({"lattice": 7}, "lattice = 7 is not allowed"),
        ({"mass": float("nan")}, "mass = nan is not allowed"),
        ({"mass": 1j}, "mass = 1j is not allowed"),
        ({"mass": [[0.1, 0.2]]}, "is not allowed: use a number"),
        ({"mass": np.ma.masked_array([0.1], mask=True)}, "is not allowed: use a number"),
        ({"mass": range(10**12)}, "too many values"),
        ({"mass": [0.1, 0.2, 0.3]}, "3 masses are not allowed"),
        ({"nmax": 1.5}, "nmax = 1.5 is not allowed"),
        ({"bond": 3, "D": 4}, "bond is given twice"),
        ({"job": "scan"}, "job is given twice"),
        ({"range": (0, 1)}, "not allowed for a point"),
        ({"over": [0.1]}, "use a dict"),
        ({"over": {"mass": []}}, "needs 1 to 10000 values"),
        ({"over": {"points": [3]}}, "a sweep over points is not allowed"),
        ({"threads": 0}, "threads = 0 is not allowed"),
        ({"memory": 5}, "give a size with its unit"),
        ({"store": 3}, "store = 3 is not allowed"),
        ({"observables": "polyakov"}, "polyakov is unknown on lattice"),
    ],
)
def test_bad_input_names_its_cause(keywords, message):
    with pytest.raises(ValueError, match=message):
        osghotrg.point(**keywords)


def test_a_refusal_is_that_of_the_command_line(program):
    with pytest.raises(ValueError, match="nmax") as refusal:
        osghotrg.point(nmax=9)
    assert program.run("point --nmax 9").stderr == f"error: {refusal.value}\n"


def test_a_run_that_is_too_large_is_a_memory_error():
    for store in [None, "results"]:
        with pytest.raises(MemoryError, match="the largest D that fits"):
            osghotrg.point(lattice=32, bond=400, memory="100M", store=store)
    assert not Path("results").exists()


def test_warnings_have_a_class_a_kind_and_the_line_of_the_caller():
    with pytest.warns(osghotrg.OsghotrgWarning, match="points has no effect on a point") as caught:
        osghotrg.point(lattice=2, points=3)
    assert (caught[0].message.kind, caught[0].filename) == ("no_effect", __file__)
    with pytest.warns(osghotrg.OsghotrgWarning) as caught:
        rough = osghotrg.point(lattice=16, mass=0.05, bond=4)
    assert [own.message for own in caught] == list(rough.warnings)
    assert [own.kind for own in rough.warnings] == rough.to_dict()["warning_kinds"]


def test_sums_check_their_beta_and_their_range():
    s = osghotrg.scan(lattice=2, range=(0, 1), points=3)
    for beta in [-1, np.nan, "x", [], [[1]]]:
        with pytest.raises(ValueError, match="beta"):
            s.rho.at(beta)
    with pytest.warns(osghotrg.OsghotrgWarning, match="does not hold"):
        assert not s.rho.at(50).holds.any()
    with pytest.raises(ValueError, match="no series"):
        s.rho.at(0).at(0)


def test_what_a_result_lacks_is_explained():
    with pytest.raises(AttributeError, match=r"name it in observables.*It has order, f, sigma, rho"):
        _ = osghotrg.point(lattice=2).chi_m


def test_an_estimate_leaves_out_the_memory_of_the_interpreter():
    ballast = np.ones(100_000_000)
    found = osghotrg.estimate(lattice=16, bond=40, threads=1)
    assert (found.fits, found.threads) == (True, 1)
    assert 0 < found.likely_memory_bytes < ballast.nbytes / 4
    with pytest.warns(osghotrg.OsghotrgWarning, match="no D fits"):
        assert not osghotrg.estimate(lattice=8, bond=16, memory="1M").fits
