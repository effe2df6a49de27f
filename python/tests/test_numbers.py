"""Arrays against exact values, and bit for bit against the JSON of the command line."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import osghotrg

pytestmark = pytest.mark.filterwarnings("ignore::osghotrg.OsghotrgWarning")


def same(array, expected):
    assert_array_equal(array, np.array(expected, dtype=float), strict=True)


def test_the_smallest_lattice_has_its_known_partition_function():
    assert_allclose(4 * osghotrg.point(lattice=2, mass=0).f.value[0], math.log(1160 / 9), rtol=1e-13)


def test_a_point_has_errors_or_else_says_that_they_are_doubts(program):
    command = "point -L 8 --nmax 2 -D 20 -m 0.5 --mu 0.3"
    for errors, kind in [(True, "error"), (False, "doubt")]:
        p = osghotrg.point(lattice="8x8", nmax=2, bond=20, mass=0.5, mu=0.3, errors=errors)
        expected = program.json(f"{command} --errors={errors}")
        assert (p.error_kind, p.sigma.error_kind, p.sigma.dims) == (kind, kind, ("order",))
        same(p.sigma.value, expected["sigma"][0])
        same(p.sigma.error, expected[f"sigma_{kind}"][0])
        assert p.to_dict() == expected
        assert p.parameters == expected["parameters"]


def test_a_sum_has_both_errors(program):
    p = osghotrg.point(lattice=8, nmax=2, bond=20, mu=0.3, errors=True)
    [expected] = program.json("point -L 8 --nmax 2 -D 20 --mu 0.3 --errors --beta 1")["sums"]
    total = p.sigma.at(beta=1.0)
    same(total.value, expected["sigma"][0])
    same(total.truncation_error, expected["sigma_error"][0])
    same(total.omitted_error, expected["sigma_omitted"][0])
    assert total.error == total.truncation_error + total.omitted_error > total.truncation_error > 0
    same(p.sigma.at(1, canonical=True).value, expected["sigma_canonical"][0])

    betas = np.linspace(0, 2, 50)
    assert p.sigma.at(betas).dims == ("beta",)
    assert_allclose(p.sigma.at(betas).value, np.polynomial.polynomial.polyval(betas, p.sigma.value), rtol=1e-14)
    assert np.isnan(osghotrg.point(lattice=2, nmax=0).sigma.at(1).error)


def test_two_flavours_add_an_axis(program):
    p = osghotrg.point(lattice=2, nmax=1, colors=2, mass=np.array([0.3, 0.6]), mu=[0.1, 0.4])
    expected = program.json("point -L 2 --nmax 1 --colors 2 -m 0.3,0.6 --mu 0.1,0.4")
    assert (p.rho.dims, p.rho_I.dims, p.f.dims) == (("flavour", "order"), ("order",), ("order",))
    same(p.rho.value, expected["rho"])
    same(p.rho_I.value, expected["rho_I"])


def test_a_scan_in_a_sweep(program):
    s = osghotrg.scan(lattice=2, range=(0, 1.2), points=5, over={"mass": np.array([0.5, 0.1]), "nmax": range(2)})
    results = program.json("sweep --job scan -L 2 --mu 0:1.2 --points 5 --over mass=0.5,0.1 --over nmax=0,1")["results"]
    assert s.rho.dims == ("mass", "nmax", "mu", "order")
    same(s.mass, [0.5, 0.1])
    same(s.mu, [point["mu"][0] for point in results[0]["points"]])
    same(s.rho.value[1, 1], [point["rho"][0] for point in results[3]["points"]])
    same(s.rho.value[1, 0], [[*point["rho"][0], None] for point in results[2]["points"]])


def test_a_map_has_each_point_at_its_potentials(program):
    fields = {"lattice": 2, "nmax": 0, "colors": 2, "mass": [0.3, 0.6]}
    found = osghotrg.map(**fields, range=(0, 2), mu_i_range="0:0.5", points=3)
    points = program.json("map -L 2 --nmax 0 --colors 2 -m 0.3,0.6 --mu-b 0:2 --mu-i 0:0.5 --points 3")["points"]
    assert found.rho_B.dims == ("mu_b", "mu_i", "order")
    for point in points:
        place = found.mu_b.tolist().index(point["mu_B"]), found.mu_i.tolist().index(point["mu_I"])
        same(found.rho_B.value[place], point["rho_B"])


def test_a_transition_in_four_dimensions(program):
    t = osghotrg.transition(lattice="inf^4", over={"mass": [0.1, 0.5]})
    steps = [own["transitions"][0] for own in program.json("sweep -L inf^4 --over mass=0.1,0.5")["results"]]
    assert t.mu_c.dims == ("mass", "order")
    assert t.status.tolist() == ["jump", "jump"]
    same(t.mu_c.value, [step["mu_c"] for step in steps])
    same(t.binding_energy.value, [step["binding_energy"] for step in steps])


def test_a_fit_gives_mu_c_only_if_it_is_trusted(program):
    t = osghotrg.transition(lattice=8, nmax=1, bond=24, errors=True)
    [step] = program.json("transition -L 8 --nmax 1 -D 24 --errors --beta 0.5")["transitions"]
    assert t.status == "fitted"
    same(t.mu_c.value, step["rho_fit"]["mu_c"])
    same(t.mu_c.error, step["rho_fit"]["mu_c_error"])
    same(t.mu_c.at(0.5).omitted_error, step["rho_fit"]["sums"][0]["mu_c_omitted"])
    same(t.sigma_fit_b.value, step["sigma_fit"]["b"])

    with pytest.warns(osghotrg.OsghotrgWarning, match="mu_c is unknown"):
        hot = osghotrg.transition(lattice="2xinf^3", mass=0, gamma=2, nmax=0)
    assert np.isnan(hot.mu_c.value).all()


def test_a_diagram_has_its_line_and_landmarks(program):
    d = osghotrg.diagram(lattice="2xinf^2", mass=0.1)
    [expected] = program.json("diagram -L 2xinf^2 -m 0.1")["diagrams"]
    same(d.T.value[:, 0], [point["T"][0] for point in expected["line"]])
    same(d.gamma2_mu.error[:, 0], [point["gamma2_mu_error"][0] for point in expected["line"]])
    assert d.kind.tolist() == [point["order"] for point in expected["line"]]
    same(d.axis_T.value, expected["landmarks"][0]["T"])
    assert_allclose(d.axis_T.at(0.5).value, d.axis_T.value @ [1, 0.5])


def test_the_distribution_of_the_quark_number_is_normalised():
    p = osghotrg.point(lattice=2, mu=0.5, observables=["quark_numbers"])
    assert p.probability.dims == ("quarks",)
    assert_allclose(p.probability.value.sum(), 1)
    assert_allclose(p.probability.value @ p.quarks, 2 * osghotrg.point(lattice=2, mu=0.5).rho.value[0])


def test_threads_do_not_change_a_bit():
    one, three = (osghotrg.point(lattice=8, bond=20, mu=0.6, threads=count) for count in (1, 3))
    assert one.to_dict() == three.to_dict()
