# %% [markdown]
# # 7. Putting it together
#
# [Chapter 6](06_showdown.ipynb) left us with an awkward result. A sceptic who simply climbs from
# random starts, again and again, is hard to beat. Each paper has a good idea about *where* to
# search, but a swarm is a slow way to walk up a hill. The sceptic walks fast and has no ideas.
#
# So let us give a fast local search the good ideas. What comes out is `method="auto"`, the method
# that `find_optima` uses when you name none. By the end of this chapter you will have built its
# core in a dozen lines, measured what each part is worth, and learnt when to believe it. You need
# the seeds of [Chapter 1](01_species_pso.ipynb), the hill-valley test of
# [Chapter 3](03_hill_valley.ipynb), and to remember what a second derivative is.
#
# Choose **Run > Run All Cells** to bring the widgets to life.

# %%
import numpy as np

from niche_lib import find_optima, problems, viz
from niche_lib.chapters.ablation import plot_ablation
from niche_lib.chapters.ch07_putting_it_together import figures as pictures
from niche_lib.core import Objective, Problem
from niche_lib.evaluation import count_optima

# %% [markdown]
# ## Where the sceptic's evaluations go
#
# Three objects do the book-keeping in this chapter. A `ScaledObjective` is the function as a local
# search sees it: on the unit square, with higher meaning better. `LocalSearches` holds points that
# go uphill together, so that your function is called on large batches. An `Archive` lists the peaks
# found so far. For now, take the local search itself on trust.
#
# Here is a landscape with 20 peaks, and 20 climbs from random starts.
# %%
from niche_lib.methods.auto.archive import Archive, LocalSearches
from niche_lib.methods.auto.scaled import ScaledObjective
from niche_lib.methods.auto.trust_region import newton_climb


def set_out(problem, seed=0):
    """The function with its scale measured, an empty archive, and a random generator."""
    objective = Objective(
        problem.func, problem.box, max_evals=10**6, maximize=True, vectorized=True
    )
    f, rng = ScaledObjective(objective), np.random.default_rng(seed)
    sample = rng.random((32, problem.n_dims))
    f.calibrate(sample, f(sample))
    return f, Archive(f), rng


def climb_from(problem, starts):
    """Where the starts are, and where their climbs end."""
    f, archive, _ = set_out(problem)
    searches = LocalSearches.at(starts, f(starts), 0.02)
    newton_climb(f, archive, searches)
    return f.to_box(starts), f.to_box(searches.points)


# %%
hills = problems.landscape(7, n_dims=2, n_peaks=20)
at_random = climb_from(hills, np.random.default_rng(0).random((20, 2)))
assert count_optima(at_random[1], hills).missed >= 3
viz.show(
    pictures.climbs(hills, {"random starts": at_random}),
    "Several random starts lead to the same peak, and several peaks get no climb.",
)

# %% [markdown]
# Nothing is wrong with the climbs. The trouble is that some hills are climbed two or three times
# and others never. It gets worse towards the end: with one peak left, nearly every climb is wasted.
# Even if all $k$ basins were the same size, finding them all would take on average
#
# $$k \left(1 + \tfrac12 + \tfrac13 + \dots + \tfrac1k\right) \tag{1}$$
#
# climbs, which is 72 for our 20 peaks. A climb costs dozens of evaluations, or thousands. A look at
# a single point costs one. So the plan is to **look a lot, and climb each hill once**, and every
# paper has something to lend:
#
# | From | The idea | What it becomes here |
# |---|---|---|
# | Chapter 1, species | The best point of a neighbourhood leads it | Climb only from such points |
# | Chapter 2, sequential niche | Remember each peak, and spoil its ground | The archive, and taboo radii |
# | Chapter 3, hill-valley | Ask the function, not a radius | The screen, and merging duplicates |
# | Chapter 4, acceleration | Push searchers apart | Taboo radii again |
# | Chapter 5, peak detection | Read the heights along a line | The screen again |

# %%
assert round(20 * sum(1 / i for i in range(1, 21))) == 72

# %% [markdown]
# ## Starts without a radius
#
# In Chapter 1 a point was a seed if nothing better lay within the radius $r$. Turn that round, and
# ask of each point how large $r$ could be before it stopped being a seed. That is its distance to
# the **nearest better** point, which we will call its *isolation*:
#
# $$\delta_i = \min \{\, \lVert x_i - x_j \rVert : f(x_j) > f(x_i) \,\} \tag{2}$$
#
# A point on a slope has a better neighbour right beside it. The best point on a hill must look
# across a valley to find one. So we need not choose a radius at all: sort by isolation, and take as
# many as we can afford. Check it by eye on six points, listed best first.

# %%
from niche_lib.methods.auto.archive import nearest_better

best_first = np.array([[0.20], [0.25], [0.80], [0.10], [0.70], [0.40]])
isolation, above = nearest_better(best_first)
for x, delta, better in zip(best_first[:, 0], isolation, best_first[above, 0], strict=True):
    print(f"{x:.2f}: isolation {delta:.2f}" + (f", from {better:.2f}" if delta < np.inf else ""))
assert np.argsort(-isolation)[:2].tolist() == [0, 2]

# %% [markdown]
# The points at 0.20 and 0.80 stand out: two hills. Below, each sample of our landscape is joined to
# its nearest better one, and the longest lines are drawn thick.
#
# **Predict.** With 400 samples, the 20 most isolated fall on nearly 20 different hills. If you can
# afford only 60 samples, will taking 40 starts make up for it?

# %%
from niche_lib.methods.auto.sampling import EvenSample

sample = EvenSample(2, np.random.default_rng(0))(600)
pictures.isolation_explorer(hills, sample)

# %% [markdown]
# <details><summary>Answer</summary>
#
# Only in part, and at twice the price in climbs. With three samples to a hill, the best point of
# one hill is often right next to a better point on another, so isolation says little, and 40 starts
# out of 60 are hardly a choice. Samples are the cheap way to get good starts.
#
# </details>
#
# The samples come from a *Sobol sequence*, which leaves fewer gaps and clumps than random points.
# Here are the same 20 climbs, spent on the most isolated of 400 samples.

# %%
ranked = sample[np.argsort(-hills(sample[:400]))]
chosen = climb_from(hills, ranked[np.argsort(-nearest_better(ranked)[0])[:20]])
assert count_optima(chosen[1], hills).found > count_optima(at_random[1], hills).found
viz.show(
    pictures.climbs(hills, {"random starts": at_random, "isolated starts": chosen}),
    "Isolated starts lie close to different peaks, so their climbs are short and find more.",
)

# %% [markdown]
# ## The screen: have we been here before?
#
# Isolation can mislead. A point low on a long slope may be isolated by the luck of the sample, and
# on a second survey most hills are already in the archive. Before we pay for a climb, three
# evaluations can settle the matter: walk a straight line from the start to a known peak, and see
# whether the ground rises at every step. If it does, pass over that start.
#
# This is stricter than the test of Chapter 3, which asks only for a dip *below the start*. The
# right-hand picture shows why we want it so.


# %%
def big_and_small(x):
    return np.exp(-(((x[:, 0] - 0.8) / 0.2) ** 2)) + 0.4 * np.exp(-(((x[:, 0] - 0.3) / 0.1) ** 2))


pair = Problem("pair", big_and_small, [(0, 1)], maximize=True)
peak, on_big, on_small = np.array([[0.8], [0.55], [0.17]])
assert pair(np.linspace(on_small, peak, 200)).min() == pair(on_small)  # it never dips below
assert (np.diff(pair(on_small + np.array([[0.15], [0.45]]) * (peak - on_small))) < 0).all()
viz.show(
    pictures.profiles(
        pair, peak, {"always rising: pass over": on_big, "up, then down: climb": on_small}
    ),
    "One line rises steadily to the peak. The other crosses a small hill but stays above its start.",
)

# %% [markdown]
# The second start is at the foot of a hill of its own. The line never drops below it, so the plain
# hill-valley test would say "same hill" and lose a peak. The two possible mistakes are not equally
# bad: a needless climb costs some evaluations, and a wrong dismissal costs an answer. For the same
# reason, a few starts that fail the screen are climbed anyway.
#
# ## Two local searches
#
# **The fast one** is Newton's method. Near its top, a smooth hill looks like a parabola. Probe a
# short distance $h$ to either side of $x$, and you have the slope and the curvature, and so the top
# of that parabola:
#
# $$f' \approx \frac{f(x+h) - f(x-h)}{2h}, \quad
# f'' \approx \frac{f(x+h) - 2f(x) + f(x-h)}{h^2}, \quad
# x \leftarrow x - \frac{f'}{f''} \tag{3}$$
#
# Watch the error on $\sin x$, whose top is at $\pi/2$.

# %%
x, h = 0.7, 1e-4
for step in range(1, 4):
    behind, here, ahead = np.sin([x - h, x, x + h])
    x -= (ahead - behind) / (2 * h) / ((ahead - 2 * here + behind) / h**2)
    print(f"step {step}: {abs(x - np.pi / 2):.0e} from the top")
assert abs(x - np.pi / 2) < 1e-6

# %% [markdown]
# In $d$ dimensions the curvature is a matrix, and a step costs about $d^2/2$ evaluations. Far from
# the top the parabola may be nonsense, so each step is kept inside a *trust region*, a radius that
# grows when the parabola predicts well and shrinks when it does not. And we get something for
# nothing. If the slope is zero and the ground curves down in every direction, this is a peak and
# not a saddle. Such a climb ends with the status `ROUND_TOP`.
#
# **The sturdy one** is for hills that are nothing like a parabola: creased, rippled or noisy. It is
# an *evolution strategy*. Draw offspring from a Gaussian with mean $m$: standard normal vectors
# $z_i$ stretched by a matrix $M$. Then move the mean to a weighted average of the better half:
#
# $$x_i = m + M z_i, \qquad m \leftarrow \sum_{i \in \text{better half}} w_i\, x_i \tag{4}$$
#
# The clever part is that $M$ learns too. It is stretched in the directions of the $z_i$ that did
# well, and it grows while successive moves point the same way. This is a compact form of CMA-ES,
# the covariance matrix adaptation evolution strategy.

# %%
from niche_lib.methods.auto.cma import Gaussians

viz.show_source(Gaussians.learn)

# %% [markdown]
# **Predict.** The hill below is a sharp ridge that runs diagonally. The Gaussian starts out round.
# What shape will it have after a dozen generations?


# %%
def creased_hill(x):
    along, across = (x[:, 0] + x[:, 1] - 1.5), (x[:, 0] - x[:, 1])
    return -np.abs(along) - 5 * np.abs(across)


creased = Problem("crease", creased_hill, [(0, 1)] * 2, True, locate=lambda _: [[0.75, 0.75]])
rng, frames = np.random.default_rng(0), []
gaussian = Gaussians(np.array([[0.35, 0.15]]), np.array([0.04]), offspring=20)
for _ in range(40):
    normals = rng.standard_normal((20, 2))
    samples = gaussian.means[0] + normals @ gaussian.shapes[0]
    order = np.argsort(-creased(samples))
    frames.append((gaussian.means[0], gaussian.shapes[0], samples[order]))
    gaussian.learn(normals[None, order])
assert np.allclose(gaussian.means, 0.75, atol=0.01)
pictures.gaussian_player(creased, frames)

# %% [markdown]
# <details><summary>Answer</summary>
#
# A cigar, lying along the ridge. Samples that stray sideways rank badly, and those ahead rank
# well, so the Gaussian narrows one way and lengthens the other. At the top the moves cancel out,
# and it shrinks. It only ever uses the *order* of the heights, so the crease does not bother it.
#
# </details>
#
# Why keep both? Count the evaluations that each needs to finish one climb.

# %%
from niche_lib.methods.auto.archive import Status
from niche_lib.methods.auto.cma import evolve


def cost_of(method, problem):
    f, archive, rng = set_out(problem)
    starts = rng.uniform(0.2, 0.8, (10, 2))
    searches, before = LocalSearches.at(starts, f(starts), 0.02), f.objective.nfev
    if method == "Newton":
        newton_climb(f, archive, searches)
    else:
        evolve(f, archive, searches, rng, offspring=8)
    finished = np.isin(searches.status, [Status.ROUND_TOP, Status.SETTLED]).mean() > 0.5
    return (f.objective.nfev - before) / 10 if finished else np.nan


cost = {
    name: {method: cost_of(method, problem) for method in ("Newton", "evolution")}
    for name, problem in (("smooth hills", hills), ("creased hill", creased))
}
assert cost["smooth hills"]["evolution"] > 4 * cost["smooth hills"]["Newton"]
assert np.isnan(cost["creased hill"]["Newton"]) and cost["creased hill"]["evolution"] > 0
viz.show(pictures.costs(cost), "Newton is far cheaper on smooth hills, and gives up on a crease.")

# %% [markdown]
# Newton is several times cheaper where it works, and it *knows* when it does not: at a crease,
# probes of two different lengths disagree about the curvature. So it goes first, and hands its
# failures to the evolution strategy. That one brings no proof that it has reached a peak, so
# wherever it settles, a second climb from close by must confirm the spot.
#
# Neither search knows that the box has walls. The scaled objective folds space back on itself at
# each wall, with a gentle bend, so a peak on the boundary becomes an ordinary round top.

# %%
viz.show(pictures.folded_slope(), "A slope that ends at a wall becomes a smooth hill when folded.")

# %% [markdown]
# ## The whole loop
#
# Survey, choose, climb, record, and again. `choose_starts` is isolation followed by the screen.
# The peaks in the archive join each new sample, so nothing near them looks isolated any more.

# %% tags=["nbval-ignore-output"]
from niche_lib.methods.auto.sampling import choose_starts

f, archive, rng = set_out(hills)
even_sample = EvenSample(2, rng)
for size in (50, 100, 200, 400, 800, 1600):
    points = even_sample(size)
    searches = choose_starts(f, archive, points, f(points), count=8, unscreened=0)
    newton_climb(f, archive, searches)
    evolve(f, archive, searches, rng, offspring=8)  # only those that Newton gave up on
    archive.add(searches)
    print(f"{size:5} samples, {len(searches)} climbs, {len(archive):2} peaks known")

tally = count_optima(f.to_box(archive.points), hills)
assert tally.found >= 19 and tally.false == tally.duplicate == 0

# %% [markdown]
# Look at the last rows. Eight climbs were allowed, but the screen found few or none worth making.
# That is the waste of equation (1), gone.
#
# ## When surveys are not enough
#
# The library's method is this loop with three more kinds of round, each for a landscape on which
# an even sample fails.
#
# **Echo.** Some hills are too small for any sample to hit. But peaks often come in patterns,
# because functions have symmetries and periods. So an echo round guesses from the archive: it mixes
# the coordinates of two known peaks, as crossover would, or repeats the step between two
# neighbours. A guess costs one evaluation, and then faces the same screen as any sample. Vincent's
# function shows the gain. Its 36 peaks lie on a grid whose spacing shrinks towards one corner.

# %%
crests = np.exp((np.pi / 2 + 2 * np.pi * np.arange(-2, 4)) / 10)
vincent = Problem(
    "vincent",
    lambda x: np.sin(10 * np.log(x)).mean(axis=1),
    [(0.25, 10)] * 2,
    maximize=True,
    locate=lambda _: [(x, y) for x in crests for y in crests],
)
run = find_optima(vincent, max_evals=12_000, rng=0, record=True)
assert len(vincent.optima) == 36 and count_optima(run, vincent).found >= 32
key = {"rejected": "sample", "leader": "start", "particle": "end of a climb"}
echo = [i for i, step in enumerate(run.history) if step.kind == "echo"][2]
alt = "Round by round, surveys find the large hills and echoes fill in the grid of small ones."
viz.play(run, vincent, alt, overlay=pictures.round_overlay(vincent), key=key, still=echo)

# %% [markdown]
# **Deepen.** If a hill is covered in ripples, Newton faithfully reports the nearest ripple. A
# deepening round restarts the evolution strategy from a promising low peak, with a large step size
# and many more offspring. The ripples average out, and the search feels the hill beneath.
#
# **Sweep.** A wide Gaussian has a weakness of its own: it is drawn to the biggest hill, every time.
# So each known peak gets a **taboo radius**. A sample that lands within it is ranked last,
# without even being evaluated. This is the derating of Chapter 2, with one improvement. We do not
# have to get the radius right, because each round draws a new one, scaled by the gaps between known
# peaks. A bad draw wastes one round.
#
# **Predict.** The large hill below is known. As its taboo radius grows, where do the climbs end up
# that would have gone to it?


# %%
def giant_and_dwarf(x):
    giant, dwarf = ((x - 0.4) ** 2).sum(axis=1), ((x - 0.75) ** 2).sum(axis=1)
    return np.maximum(-giant, -0.01 - 25 * dwarf)


lopsided = Problem("two", giant_and_dwarf, [(0, 1)] * 2, True, lambda _: [[0.4] * 2, [0.75] * 2])


def sweep(radius):
    f, archive, rng = set_out(lopsided)
    first = LocalSearches.at(np.full((1, 2), 0.5), lopsided([0.5, 0.5]), 0.05)
    newton_climb(f, archive, first)
    archive.add(first)
    points = rng.random((400, 2))
    starts = points[archive.clearance(points) > 1.2][:40]
    searches = LocalSearches.at(starts, f(starts), 0.08)
    evolve(
        f, archive, searches, rng, offspring=8, until=1e-3, taboo_radii=np.full(len(starts), radius)
    )
    return f.to_box(starts), f.to_box(searches.points)


on_dwarf = [(np.abs(sweep(radius)[1] - 0.75) < 0.05).all(axis=1).sum() for radius in (0.0, 0.9)]
assert on_dwarf[1] > on_dwarf[0]
pictures.taboo_explorer(lopsided, sweep, radius_of_one=0.3 * np.sqrt(2) / 0.96)

# %% [markdown]
# <details><summary>Answer</summary>
#
# Many end pressed against the circle. These are the false peaks of Chapter 2, but here they are
# recognised and thrown away. The rest slide along the circle or linger outside it, and more of them
# stumble on the small hill, which no longer has to compete with the giant's upper slopes. At the
# largest radius the circle swallows the small peak itself, which is why the radius must vary.
#
# </details>
#
# Each kind of round has a share of the budget, and the share rises for a round that finds a peak.
# One choice is left to you. `target="all"` wants every local optimum, and spends most on surveys.
# `target="global"` wants only those that tie for best, and spends most on sweeps and deepening. It
# also **stops early** any climb that plainly cannot reach the best height, just as both targets
# stop a climb that is heading for a known peak.
#
# ## What is each part worth?
#
# A method with this many parts invites suspicion. So let us make an ablation, as in Chapter 1, and
# take out one part at a time. The budgets below are tight on purpose, since with plenty of
# evaluations most variants find everything. The second problem has three rippled funnels in eight
# dimensions, one of them much wider than the others.

# %%
centres = np.array([[-1.5] * 8, [3] * 8, [3, -3] * 4])


def rippled_funnels(x):
    z = x[:, None] - centres
    bowls = np.array([[0.5], [1.5], [1.5]]) * z**2
    return -(bowls + 0.15 * (1 - np.cos(8 * np.pi * z))).sum(axis=2).min(axis=1)


funnels = Problem("funnels", rippled_funnels, [(-5, 5)] * 8, True, locate=lambda _: centres)
parts = ["newton", "screen", "echo", "broad", "repel", "stop_early"]
variants = {"everything": {}} | {f"no {part}": {part: False} for part in parts}


def ablate(problem, runs, **options):
    def found(seed, switch):
        return count_optima(find_optima(problem, rng=seed, **options, **switch), problem).found

    return {name: [found(seed, off) for seed in range(runs)] for name, off in variants.items()}


on_vincent = ablate(vincent, 6, max_evals=2500)
on_funnels = ablate(funnels, 4, max_evals=32_000, target="global")
assert np.mean(on_vincent["no newton"]) < np.mean(on_vincent["everything"]) / 3
assert np.mean(on_vincent["no screen"]) < np.mean(on_vincent["everything"])
assert np.mean(on_vincent["no echo"]) < np.mean(on_vincent["everything"])
assert np.mean(on_funnels["no broad"]) < np.mean(on_funnels["everything"])
viz.show(
    plot_ablation({"Vincent: all 36 peaks": on_vincent, "funnels: the best 3": on_funnels}),
    "Vincent's function needs Newton, the screen and echoes; the funnels need the broad rounds.",
)

# %% [markdown]
# Each dot is one run, and "broad" means the sweep and deepen rounds together. On Vincent's smooth
# function Newton's method is worth more than everything else combined, and the screen and the
# echoes each add a few peaks. On the funnels one result stands out: without the broad
# rounds the method is lost among the ripples. No part helps everywhere. A default method carries
# them all because it does not know which landscape you will bring.
#
# Be as strict with this picture as Chapter 6 taught you to be. Where the ticks overlap, it shows
# nothing either way. That is so for the taboo radii (`repel`) and for `stop_early`. They are meant
# for long runs in many dimensions, and a handful of short ones cannot tell if they earn their
# place.
#
# ## Among the records
#
# The field's standard test is the CEC 2013 niching suite: 20 problems in 1 to 20 dimensions, with
# fixed budgets, where only the global optima count. A run takes minutes, so the figures here are
# quoted and not recomputed. The competition entries' come from the organisers' results, over 50
# runs. The others are ours; the command
# `niche benchmark --problems cec2013 --methods auto` repeats the measurement.

# %%
peak_ratios = pictures.cec_peak_ratios()
viz.show(pictures.league(peak_ratios, ours="auto"), "The default method beside the records.")

# %% [markdown]
# Our figure is the mean of 10 runs, and [its page](../docs/default-method.md) gives the interval.
# The other methods that we ran had one run each. The record stands. Part of the score is owed to the suite's habit of
# putting optima on grids, which suits the echo rounds.
#
# Little here is new. Isolation is Preuss's nearest-better clustering. Hill-valley tests ahead of a
# strong local search are the heart of HillVallEA. Taboo radii round known peaks come from RS-CMSA,
# and crossover between peaks from NMMSO. Remember too that we, like every entrant, could look at
# the suite while designing. A score on it flatters any method a little.
#
# ## Where it breaks, and how you would know
#
# No method can promise to find every peak. A needle on a flat plain gives no hint until a sample
# lands on it. What a method can do is report whether it was *still finding things* when the budget
# ran out, and `result.message` does.

# %% tags=["nbval-ignore-output"]
crowded = problems.landscape(7, n_dims=2, n_peaks=60)
short, long = (find_optima(crowded, max_evals=n, rng=0, record=True) for n in (2000, 30_000))
for result in (short, long):
    print(count_optima(result, crowded), result.message, sep="\n", end="\n\n")
assert count_optima(short, crowded).missed and "probably missing" in short.message
assert count_optima(long, crowded).found >= 59
viz.show(viz.plot_discovery(short, long), "The short run ends still rising; the long one is level.")

# %% [markdown]
# A curve that is still rising is strong evidence of more peaks. A level one is weaker evidence of
# none. Here is the needle: a well a ten-thousandth of the box wide, and the best optimum by far.


# %%
def bowl_with_needle(x):
    return (x**2).sum(axis=1) - 10 * np.exp(-(((x - 0.6) / 1e-4) ** 2).sum(axis=1))


fooled = find_optima(bowl_with_needle, [(-1, 1)] * 2, vectorized=True, max_evals=5000, rng=0)
print(len(fooled.x), "optimum.", fooled.message)
assert len(fooled.x) == 1 and fooled.fun[0] > -1

# %% [markdown]
# Three more limits are worth knowing. A climb on a creased hill costs tens of times more than on a
# smooth one, so `abs`, `max` and hard penalties call for a larger budget. On a crease that is also
# curved, the evolution strategy crawls, and may never arrive or stop short. And half a
# climb is never reported, so too small a budget gives an empty result, with the best point seen in
# the message.
#
# ## What to remember
#
# - Samples are cheap and climbs are dear. Look a lot, and climb each hill once.
# - Isolation, the distance to the nearest better point, ranks starts without a radius.
# - Newton's method is fast and can vouch for a peak. An evolution strategy is slow and hard to
#   upset. Try them in that order.
# - Ablate before you believe in a part, and do it on more than one kind of landscape.
# - Read the message. If peaks were still turning up late, raise `max_evals`.
#
# In the [exercises](../exercises/07_putting_it_together.ipynb) you write a small version of your
# own, part by part. [Chapter 8](08_your_own_problem.ipynb) takes the method to real problems.
#
# **References.** M. Preuss, "Niching the CMA-ES via nearest-better clustering" (2010). H.-G. Beyer
# and B. Sendhoff, "Simplify your covariance matrix adaptation evolution strategy" (2017).
# A. Ahrari, K. Deb and M. Preuss, "Multimodal optimization by covariance matrix self-adaptation
# evolution strategy with repelling subpopulations" (2017). S. Maree, D. Thierens, T. Alderliesten
# and P. Bosman, "Two-phase real-valued multimodal optimization with the hill-valley evolutionary
# algorithm" (2021). J. Fieldsend, "Running up those hills: multi-modal search with the niching
# migratory multi-swarm optimiser".
