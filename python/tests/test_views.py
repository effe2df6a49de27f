"""Other libraries, printing and figures."""

import io

import gvar
import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import osghotrg


@pytest.fixture(scope="module")
def scan():
    return osghotrg.scan(lattice=8, nmax=1, bond=20, range=(0, 1.2), points=5, errors=True, over={"mass": [0.5, 1]})


@pytest.fixture(autouse=True)
def _without_old_figures():
    yield
    plt.close("all")


def test_only_numpy_is_imported(script):
    code = "import sys, osghotrg; repr(osghotrg.point(lattice=2).f.at(1)); print(*sys.modules)"
    assert not {"pandas", "xarray", "gvar", "matplotlib", "tqdm"} & set(script(code).stdout.split())


def test_each_library_has_every_value_at_its_labels(scan):
    value, error = scan.rho.value[1, 3, 1], scan.rho.error[1, 3, 1]
    place = {"mass": 1.0, "mu": scan.mu[3], "order": 1}
    assert scan.rho.to_pandas().loc[tuple(place.values())].tolist() == [value, error]
    tidy = scan.to_pandas().set_index(["quantity", *place])
    assert tidy.loc[("rho", *place.values())].tolist() == [value, error]
    assert scan.to_xarray().rho_error.sel(place) == scan.rho.to_xarray().error.sel(place) == error
    assert_array_equal(gvar.mean(scan.to_gvar()["rho"]), scan.rho.value)
    assert_array_equal(gvar.sdev(scan.rho.to_gvar()), scan.rho.error)


def test_a_transition_keeps_its_status_in_a_table():
    with pytest.warns(osghotrg.OsghotrgWarning, match="that of Lt = 4"):
        t = osghotrg.transition(lattice="inf^4", mass=0.5)
    assert set(t.to_pandas().query("quantity == 'mu_c'").status) == {"jump"}
    assert t.mu_c.at(1).to_pandas().value.item() == t.mu_c.at(1).to_gvar().mean == t.mu_c.value.sum()
    assert t.to_xarray().attrs["error_kind"] == "doubt"
    assert "that of Lt = 4" in t.to_pandas().attrs["warnings"]


def test_a_result_prints_as_on_the_command_line(program):
    p = osghotrg.point(lattice=2, mass=0)
    assert repr(p) == program.text("point -L 2 -m 0").rstrip()
    assert p._repr_html_().startswith("<pre")
    assert repr(p.f).startswith("f (order: 3), with doubts in place of errors\n[1.2147")
    assert len(repr(osghotrg.scan(lattice=2, range=(0, 1), points=500)).splitlines()) < 70


def test_a_figure_has_artists_with_the_numbers_in_them(scan):
    figure = scan.plot("rho")
    assert [ax.get_ylabel() for ax in figure.axes] == [r"${\rho}_{0}$", r"${\rho}_{1}$"]
    lines = {line.get_label(): line for line in figure.axes[1].lines}
    assert_array_equal(lines["m = 1"].get_xydata(), np.column_stack([scan.mu, scan.rho.value[1, :, 1]]))


def test_the_users_axes_and_style_are_used(scan):
    with plt.rc_context({"axes.prop_cycle": plt.cycler(color=["red", "blue"])}):
        figure, (left, right) = plt.subplots(1, 2)
        assert scan.plot("sigma", panels=2, ax=right) is figure
        assert (len(left.lines), figure.get_suptitle()) == (0, "")
        assert plt.matplotlib.colors.to_hex(right.lines[0].get_color()) == "#ff0000"
    with pytest.warns(osghotrg.OsghotrgWarning, match="only 1 of 6 panels"):
        scan.plot(ax=left)
    for bad in [{"panels": 7}, {"plots": "nothing"}, {"ax": 3}]:
        with pytest.raises(ValueError, match="is not allowed"):
            scan.plot(**bad)


def test_a_title_stays_text_and_warnings_stay_with_the_figure():
    with pytest.warns(osghotrg.OsghotrgWarning):
        s = osghotrg.scan(lattice=16, bond=4, mass=0.05, range=(0, 1), points=3, title=r"5$ \frac $x^{ \$")
    own, given = s.plot(), s.plot(panels=1, ax=plt.subplots()[1])
    for figure in own, given:
        figure.savefig(io.BytesIO())
        assert figure.findobj(lambda artist: artist.get_gid() == "warnings")


@pytest.mark.filterwarnings("ignore::osghotrg.OsghotrgWarning")
@pytest.mark.parametrize(
    "keywords",
    [
        {"job": "point", "lattice": 8, "bond": 12},
        {"job": "transition", "lattice": 8, "nmax": 1, "bond": 16, "beta": [0.5], "errors": True},
        {"job": "map", "mass": [0.3, 0.5], "nmax": 0, "range": (0, 3), "mu_i_range": (0, 1), "points": 4},
        {"job": "diagram", "lattice": "2xinf^2", "mass": 0.1, "beta": 1},
    ],
    ids=lambda keywords: keywords["job"],
)
def test_each_job_draws_the_panels_of_the_command_line(keywords, program):
    function = getattr(osghotrg, keywords["job"])
    result = function(**{"lattice": 2} | {name: value for name, value in keywords.items() if name != "job"})
    figure = result.plot()
    figure.savefig(io.BytesIO())
    with open("plan.ron", "w", encoding="utf-8") as plan:
        plan.write(result.to_dict()["run_file"])
    program.text("figure plan.ron --out . --format csv")
    with open("plan.csv", encoding="utf-8") as drawn:
        panels = {line.split(",")[0] for line in drawn} - {"panel"}
    assert len([ax for ax in figure.axes if ax.get_label() != "<colorbar>"]) == len(panels)


@pytest.mark.filterwarnings("ignore::osghotrg.OsghotrgWarning")
@pytest.mark.parametrize("lattice", ["8x8", "inf", "inf^4", "2xinf^3"])
def test_labels_need_no_unicode_which_latex_and_many_fonts_lack(lattice):
    fields = {"lattice": lattice, "nmax": 1, "bond": 8, "mass": 0.3, "beta": 0.5}
    for result in osghotrg.point(**fields), osghotrg.scan(**fields, range=(0, 1), points=3):
        texts = [text.get_text() for text in result.plot().findobj(plt.Text)]
        assert [text for text in texts if not text.replace("−", "-").isascii()] == []
