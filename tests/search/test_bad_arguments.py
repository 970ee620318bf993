"""A bad description of the problem is refused, by name, before the function is called."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint

from niche_lib import find_fits, find_optima, find_roots, iterate, methods

BOX = [(-1, 2), (1, 4)]
ONLY_AUTO = {
    "x0": [0, 2],
    "jac": np.ones_like,
    "constraints": LinearConstraint([1, 1], 0),
    "periodic": [True, False],
    "ftol": 0.1,
}


def never(x):
    pytest.fail("The function was called.")


@pytest.mark.parametrize("find", [find_optima, iterate, find_roots, find_fits])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"maxiter": 5}, "max_evals"),
        ({"constraint": LinearConstraint([1, 1], 0)}, "constraints"),
        ({"x0": [0, 2, 3]}, "x0.*2 numbers"),
        ({"x0": [[0, 2], [1]]}, "x0.*2 numbers"),
        ({"x0": [0, np.nan]}, "x0.*nan"),
        ({"x0": "middle"}, "x0.*middle"),
        ({"x0": [[0, 2], [0, 5]]}, r"x0 holds \[0.0, 5.0\].*outside"),
        ({"x0": [np.inf, 2], "periodic": True}, "x0.*inf"),
        ({"x0": [[0, 2]] * 3, "max_evals": 2}, "x0 has 3 points"),
        ({"jac": [1, 1]}, "jac.*a function"),
        ({"jac": "yes"}, "jac.*a function"),
        ({"constraints": np.sum}, "constraints.*NonlinearConstraint"),
        ({"constraints": {"type": "le", "fun": np.sum}}, "'eq' or 'ineq'"),
        ({"constraints": {"type": "eq", "func": np.sum}}, "'fun'"),
        ({"constraints": LinearConstraint([1, 1, 1], 0)}, "3 columns"),
        ({"constraints": NonlinearConstraint(np.sum, 1, 0)}, "lb no larger than ub"),
        ({"constraints": NonlinearConstraint(np.sum, np.nan, 0)}, "lb=nan"),
        ({"constraints": NonlinearConstraint(np.sin, [0, 0, 0], 1)}, "gives 2 values"),
        ({"constraints": NonlinearConstraint(np.sum, 0, 1, keep_feasible=True)}, "keep_feasible"),
        ({"integrality": [True] * 3}, "integrality.*2 variables"),
        ({"integrality": [0, 2]}, "integrality.*True or False"),
        ({"integrality": True, "bounds": [(0, 1), (0.2, 0.8)]}, r"bounds\[1\].*whole number"),
        ({"periodic": 6.28}, "periodic.*True or False"),
        ({"log_scale": "yes"}, "log_scale.*True or False"),
        ({"log_scale": True}, r"bounds\[0\].*above 0"),
        ({"xtol": 0}, "xtol.*above 0"),
        ({"xtol": [1, 1, 1]}, "xtol.*each variable"),
        ({"xtol": np.nan}, "xtol is nan"),
        ({"ftol": -1}, "ftol is -1"),
        ({"ftol": [1, 1]}, "ftol is"),
    ],
)
def test_a_bad_argument_is_named(find, options, message):
    with pytest.raises(ValueError, match=message):
        find(never, **{"bounds": BOX, **options})


@pytest.mark.parametrize("name", ONLY_AUTO)
@pytest.mark.parametrize("method", [*methods.PAPERS, *methods.BASELINES, lambda f, bounds: []])
def test_a_method_that_cannot_honour_an_argument_names_one_that_can(method, name):
    with pytest.raises(ValueError, match=f"cannot use {name}.*'auto'"):
        find_optima(never, BOX, method, **{name: ONLY_AUTO[name]})


def test_ways_to_say_none_are_not_refused():
    options = {"method": "pso", "max_evals": 90, "rng": 0}
    nothing = {"jac": False, "constraints": [], "periodic": [False, False], "log_scale": False}
    plain = find_optima(np.sum, BOX, **options)
    assert np.array_equal(find_optima(np.sum, BOX, **options, **nothing).x, plain.x)


@pytest.mark.parametrize("find", [find_roots, find_fits])
@pytest.mark.parametrize("options", [{"method": "spso"}, {"maximize": True}])
def test_roots_and_fits_have_one_method_and_one_sense(find, options):
    with pytest.raises(ValueError, match="use find_optima"):
        find(never, BOX, **options)


def test_an_earlier_result_with_other_variables_is_refused():
    earlier = find_optima(np.sum, [(0, 1)] * 3, max_evals=20, rng=0)
    with pytest.raises(ValueError, match="(?s)x0.*2 numbers"):
        find_optima(never, BOX, x0=earlier)


def test_the_limit_on_recording_counts_the_variables():
    with pytest.raises(ValueError, match="record=True.*100 variables"):
        find_optima(never, [(0, 1)] * 100, "spso", record=True)
