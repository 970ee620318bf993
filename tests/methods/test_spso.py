"""Species-based PSO: operators against cases worked by hand, then the paper's experiments."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from niche_lib import find_optima, iterate, problems
from niche_lib.chapters.ch01_species_pso.claims import time_to_succeed
from niche_lib.evaluation import count_optima
from niche_lib.methods.spso import SPSOSettings, constriction_factor, find_species, next_velocity


def species(points, fitness, radius):
    points = np.array(points, dtype=float).reshape(len(fitness), -1)
    return find_species(points, np.array(fitness, dtype=float), radius).tolist()


def history(problem=problems.himmelblau, **options):
    options = {"preset": "paper", "radius": 2.0, "iterations": 15, "rng": 0, **options}
    return list(iterate(problem, method="spso", **options))


@pytest.mark.parametrize(
    ("points", "fitness", "radius", "expected"),
    [
        pytest.param([0, 1, 5, 6], [1, 2, 4, 3], 2, [1, 1, 2, 2], id="two groups"),
        pytest.param([0, 2], [2, 1], 2, [0, 0], id="the rim is inside"),
        pytest.param([0, 1.5, 3], [3, 2, 1], 2, [0, 0, 2], id="only seeds recruit"),
        pytest.param([0, 3, 1.9], [3, 2, 1], 2, [0, 1, 0], id="the fitter seed, not the nearer"),
        pytest.param([[0, 0], [3, 4]], [1, 2], 5, [1, 1], id="not city blocks"),
        pytest.param([[0, 0], [3, 4]], [1, 2], 4.5, [0, 1], id="not the longest side"),
        pytest.param([0, 1, 2], [7, 7, 7], 1, [0, 0, 2], id="ties go to the first"),
        pytest.param([0, 1, 9], [-np.inf, -5, -np.inf], 2, [1, 1, 2], id="minus infinity"),
    ],
)
def test_species_worked_by_hand(points, fitness, radius, expected):
    assert species(points, fitness, radius) == expected


@given(st.lists(st.tuples(*[st.integers(0, 9)] * 3), min_size=1, max_size=25), st.integers(0, 6))
def test_species_agree_with_figure_1_followed_line_by_line(rows, radius):
    points, fitness = np.array(rows, dtype=float)[:, :2], [row[2] for row in rows]
    seeds, expected = [], {}
    for i in sorted(range(len(rows)), key=lambda i: -fitness[i]):
        within = [s for s in seeds if ((points[s] - points[i]) ** 2).sum() <= radius**2]
        if not within:
            seeds.append(i)
        expected[i] = within[0] if within else i
    assert species(points, fitness, radius) == [expected[i] for i in range(len(rows))]


def test_constriction():
    assert constriction_factor(4.5) == 0.5  # 2 / |2 - 4.5 - 1.5|
    assert constriction_factor(4.1) == pytest.approx(SPSOSettings().constriction, abs=1e-6)
    with pytest.raises(ValueError, match="more than 4"):
        constriction_factor(4)


def test_velocity_worked_by_hand():
    v, x, best, seed = (np.full((4000, 2), value) for value in (1.0, 2.0, 3.0, -1.0))
    pulls = {"cognitive": 2, "social": 3, "constriction": 0.5}
    rng = np.random.default_rng(0)
    printed = next_velocity(v, x, best, seed, SPSOSettings(**pulls, random_pulls=False), rng)
    assert (printed == 0.5 * (1 + 2 - 9)).all()
    drawn = next_velocity(v, x, best, seed, SPSOSettings(**pulls), rng)
    assert drawn.mean() == pytest.approx(0.5 * (1 + 1 - 4.5), abs=0.07)
    assert drawn.std() == pytest.approx(0.5 * np.sqrt((2**2 + 9**2) / 12), rel=0.05)
    assert abs(np.corrcoef(drawn.T)[0, 1]) < 0.07


@pytest.mark.parametrize(
    ("reading", "measured", "ranked"),
    [("pbest", "best", "best"), ("current", *["population"] * 2), ("hybrid", "population", "best")],
)
def test_each_reading_ranks_measures_and_follows_what_it_says(reading, measured, ranked):
    for step in history(reading=reading):
        fitness = problems.himmelblau(getattr(step, ranked))
        assert step.seed_of.tolist() == species(getattr(step, measured), fitness, 2.0)
        assert (step.leaders == getattr(step, ranked)[step.seed_of]).all()
        assert len(set(species(step.optima, step.optima_values, 2.0))) == len(step.optima)


def test_a_move_follows_equations_1_and_2():
    *_, now, then = history(random_pulls=False, iterations=3)
    x = now.population
    velocity = 0.729844 * (now.velocity + 2.05 * (now.best - x) + 2.05 * (now.leaders - x))
    assert then.velocity == pytest.approx(velocity.clip(-6, 6))
    assert then.population == pytest.approx((x + then.velocity).clip(-6, 6))


def test_as_printed_no_particle_can_move_left_on_the_unit_interval():
    steps = history(problems.equal_peaks, preset="literal", radius=0.05)
    moves = np.diff([step.population for step in steps], axis=0)
    assert moves.min() == 0 < moves.max()


def test_lone_seeds_are_reported_only_on_request():
    everyone, with_company = history(radius=1.0)[0], history(radius=1.0, min_members=2)[0]
    sizes = np.bincount(everyone.seed_of)
    assert len(everyone.optima) == np.count_nonzero(sizes) > len(with_company.optima)
    assert len(with_company.optima) - np.count_nonzero(sizes >= 2) in (0, 1)
    alone = history(radius=1e-9, min_members=2)[0]
    assert alone.optima_values.tolist() == [alone.values.max()]


def test_a_restarted_particle_forgets_its_best():
    def the_first_ten(fitness, seed_of):
        return np.arange(len(fitness)) < 10

    *_, before, after = history(restart=the_first_ten)
    assert (after.best[:10] == after.population[:10]).all()
    gain = problems.himmelblau(after.best) - problems.himmelblau(before.best)
    assert gain[:10].min() < 0 <= gain[10:].min()


@pytest.mark.parametrize(
    ("name", "faulty"),
    [
        ("speciate", lambda points, fitness, radius: [0, 1]),
        ("speciate", lambda points, fitness, radius: np.full(len(points), -1)),
        ("speciate", lambda points, fitness, radius: fitness),
        ("restart", lambda fitness, seed_of: seed_of),
        ("restart", lambda fitness, seed_of: None),
    ],
)
def test_a_faulty_operator_is_named(name, faulty):
    with pytest.raises(ValueError, match=f"{name} must return"):
        history(**{name: faulty})


def test_the_default_radius_leaves_few_particles_alone_in_any_dimension():
    for n_dims in (1, 5, 100):
        step = next(iterate(np.sum, [(0, 1)] * n_dims, "spso", rng=0))
        assert 5 < len(step.seeds) < 0.7 * len(step.population)


def runs(name, n=30, **options):
    rows = [time_to_succeed(seed, name, **options) for seed in range(n)]
    return sum(row["success"] for row in rows), np.median([row["evaluations"] for row in rows])


@pytest.mark.parametrize(
    ("name", "published"), [("F1", 1383), ("F2", 352), ("F3", 1248), ("F4", 503), ("F5", 3155)]
)
def test_table_1(name, published):
    successes, median = runs(name)
    assert successes >= 28
    assert published / 2.5 <= median <= published * 2.5


@pytest.mark.parametrize(
    ("n_dims", "n", "low", "high"), [(3, 30, 0.9, 1), (4, 30, 0.15, 0.65), (6, 10, 0, 0.1)]
)
def test_table_3_under_the_hybrid_reading(n_dims, n, low, high):
    successes, _ = runs(f"Rastrigin {n_dims}-D", n, reading="hybrid")
    assert low <= successes / n <= high


def test_a_success_is_four_different_peaks():
    spent = time_to_succeed(0, "F5")["evaluations"]
    for budget, enough in ((spent, True), (spent - 50, False)):
        result = find_optima(
            problems.himmelblau, method="spso", preset="paper", radius=2, rng=0, max_evals=budget
        )
        assert (count_optima(result, problems.himmelblau, accuracy=1e-4).found == 4) == enough


@pytest.mark.parametrize("reading", ["current", "hybrid"])
def test_the_other_readings_also_solve_table_1(reading):
    names = ["F1", "F2", "F3", "F4", "F5"]
    assert sum(runs(name, 4, reading=reading)[0] for name in names) >= 17


def test_leaving_out_lone_seeds_removes_most_false_ones():
    def false_seeds(min_members):
        ends = [history(rng=seed, iterations=80, min_members=min_members)[-1] for seed in range(10)]
        return sum(count_optima(end.optima, problems.himmelblau).false for end in ends)

    assert false_seeds(2) < false_seeds(1) / 2


def test_memory_does_not_grow_with_the_moves():
    def peak_bytes(moves):
        tracemalloc.start()
        find_optima(problems.himmelblau, method="spso", population=40, iterations=moves, rng=0)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    peak_bytes(1)
    assert peak_bytes(200) < peak_bytes(20) + 50_000
