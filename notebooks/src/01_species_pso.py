# %% [markdown]
# # 1. Species: a leader for every hill
#
# In [Chapter 0](00_why_niching.ipynb) a swarm started near all four peaks of Himmelblau's function
# and finished on one. Here it is again. It does not lack particles or time. It has one leader, and
# everyone goes where the leader is.
#
# Choose **Run > Run All Cells** to bring the widgets to life.

# %%
import numpy as np

from niche_lib import find_optima, problems, viz
from niche_lib.chapters.ablation import plot_ablation
from niche_lib.chapters.ch01_species_pso import figures as pictures
from niche_lib.evaluation import count_optima
from niche_lib.methods import spso

himmelblau = problems.himmelblau
plain = find_optima(himmelblau, method="pso", population=50, rng=0)
assert count_optima(plain, himmelblau).missed == 3
viz.show(viz.plot_result(plain, himmelblau), "Plain PSO finds one peak and misses three.")

# %% [markdown]
# Xiaodong Li's **species-based PSO** (SPSO) mends this with one change: it gives each
# neighbourhood a leader of its own. By the end of the chapter you will be able to pick those
# leaders by hand, choose the one setting that matters, and say when the method will let you down.
# You need the PSO of Chapter 0 and nothing more.
#
# ## The idea
#
# Here are eight particles. On the left, seven of them are called away to the best one. On the
# right, each follows a good particle *nearby*.

# %%
xs = [3.2, -2.4, 3.3, 3.0, -3.2, 2.0, -4.3, 4.4, -3.7, 0.5]
ys = [2.3, 2.9, -1.0, 0.55, -2.7, 2.8, -4.0, -2.3, 2.4, 2.2]
ten = np.column_stack([xs, ys])
eight = np.delete(ten, [3, 9], axis=0)  # we keep two back for the next section
viz.show(
    pictures.one_leader_or_many(himmelblau, eight, radius=2),
    "Left: all arrows point at one leader. Right: short arrows point at leaders inside circles.",
)

# %% [markdown]
# Each group is a **species**, and its leader, the fittest member, is its **seed**. (This has
# nothing to do with the *random seed* of a generator, which we shall always call by its full name.)
# A species reaches out from its seed as far as the **radius** $r$, which the paper writes $r_s$.
# Distance is measured with an ordinary ruler, over all $d$ variables:
#
# $$
# \lVert x_i - x_j \rVert = \sqrt{\sum_{k=1}^{d} (x_{ik} - x_{jk})^2} \tag{4}
# $$
#
# Equations carry their numbers in the paper. The method's whole bet is this: *two points within $r$
# of each other are probably on the same hill.*
#
# ## Choosing the seeds
#
# A seed is the best of its species, and a species is whatever lies near its seed. That sounds
# circular, but there is a place to start: the fittest particle of all must be a seed. So sort the
# particles, fittest first, and ask each in turn one question.
#
# > Is there already a seed within $r$ of me? If so, I join it. If not, I am a new seed.
#
# We add two particles to our eight, call them all A to J in order of fitness, and take $r = 2$.
#
# **Predict.** Drag the slider one notch at a time, and decide each particle's fate before you see
# it. Take care over D, which is nearer to C than to A, and over J, which is close to F.

# %%
pictures.seed_player(himmelblau, ten, radius=2)

# %% [markdown]
# <details><summary>Answer</summary>
#
# D is in reach of both A and C. Seeds are asked in the order in which they were made, so D joins
# the *fitter* one, A, and not the nearer. J is within 2 of F, but F is only a follower, and
# followers recruit nobody. So J becomes a seed, although it is the worst particle of all and stands
# on no peak. Remember J: **a seed is the best point nearby that we know of, which need not be an
# optimum.**
#
# </details>
#
# This is the library's code, the paper's Fig. 1. It makes two passes, which suits NumPy and gives
# the same answer: `best_apart` walks down the list and picks the seeds, and then everyone joins one.

# %%
viz.show_source(spso.find_species)

# %%
names = np.array(list("ABCDEFGHIJ"))
seed_of = spso.find_species(ten, himmelblau(ten), radius=2)
print("particle:", *names)
print("its seed:", *names[seed_of])

assert "".join(names[seed_of]) == "ABCAEAECBJ"
# D is nearer to C than to A, though in reach of both, and J is in reach of F.
A, C, D, F, J = ten[[0, 2, 3, 5, 9]]
assert np.linalg.norm(D - C) < np.linalg.norm(D - A) < 2 and np.linalg.norm(J - F) < 2

# %% [markdown]
# We never said how many species we wanted, and we spent no evaluations beyond those that the swarm
# makes anyway. The number of species follows from the radius. Here is a fresh swarm of 50.
#
# **Predict.** What are the species when the radius is tiny? And when it is as wide as the box?
# Harder: as the radius grows, can the number of species ever go *up*?

# %%
swarm = himmelblau.box.sample(50, np.random.default_rng(0))
pictures.radius_explorer(himmelblau, swarm)

# %% [markdown]
# <details><summary>Answer</summary>
#
# With a tiny radius nearly everyone is a species of one, with nobody to learn from. With a huge one
# there is a single species, and we are back at plain PSO.
#
# In between, species mostly merge as the radius grows, but they can also split. When a seed is
# swallowed by a fitter one, its followers are set free, and several of them may become seeds. In
# the next cell, four points make two species at radius 1 and three at radius 1.2.
#
# </details>

# %%
four, fitness = np.array([[0, 0], [1.1, 0], [1.3, 0.9], [1.3, -0.9]]), np.array([4, 3, 2, 1])
for radius, expected in [(1.0, 2), (1.2, 3)]:
    seed_of = spso.find_species(four, fitness, radius)
    print(f"radius {radius}: the seeds of the four points are {seed_of}")
    assert len(set(seed_of)) == expected

# %% [markdown]
# ## Following the seed
#
# Particles move as in any PSO, except that the swarm's leader $g$ gives way to $s_i$, the seed of
# particle $i$:
#
# $$
# v_i \leftarrow \chi \, \bigl( v_i + c_1 u_1 (p_i - x_i) + c_2 u_2 (s_i - x_i) \bigr) \tag{1}
# $$
#
# $$
# x_i \leftarrow x_i + v_i \tag{2}
# $$
#
# The paper writes $\varphi_1$ and $\varphi_2$ for the pulls $c_1$ and $c_2$, and $p_g$ for $s_i$.
# The new letter is $\chi$ ("chi"), the **constriction factor**. It is a brake on the whole
# velocity, worked out from the strength of the pulls:
#
# $$
# \chi = \frac{2}{\left| 2 - \varphi - \sqrt{\varphi^2 - 4\varphi} \right|},
# \qquad \varphi = c_1 + c_2 > 4 \tag{3}
# $$
#
# In the library's code $c_1$ is called `cognitive` and $c_2$ `social`, and `attraction` is one pull
# with its random factor.

# %%
viz.show_source(spso.next_velocity)

# %%
chi = spso.constriction_factor(2.05 + 2.05)
print(f"chi = {chi:.6f}, and chi times 2.05 = {chi * 2.05:.2f}")
assert round(chi, 2) == 0.73 and round(chi * 2.05, 1) == 1.5

# %% [markdown]
# Multiply out the bracket, and this is an old friend: with the paper's pulls of 2.05 it is the PSO
# of Chapter 0, with an inertia of 0.73 and pulls of about 1.5. To see what the brake is for, let
# many particles fly along a line, with their personal bests and their seed all held at 0.


# %%
def flight(constriction, n=200):
    rng, settings = np.random.default_rng(0), spso.SPSOSettings(constriction=constriction)
    x, v, target = np.linspace(-5, 5, n), np.zeros(n), np.zeros(n)
    path = [x]
    for _ in range(40):
        v = spso.next_velocity(v, x, target, target, settings, rng)
        x = x + v
        path.append(x)
    return np.array(path)


# A typical particle ends near 0 with the brake, and far away without it.
assert np.median(abs(flight(chi)[-1])) < 0.1 < 10 < np.median(abs(flight(1)[-1]))
viz.show(
    pictures.flights({"No brake: χ = 1": flight(1), "Constricted: χ = 0.73": flight(chi)}),
    "Without constriction the swings grow off the chart. With it they die away.",
)

# %% [markdown]
# Without the brake the swings tend to grow. With it, a species closes in on its
# seed. The overshoots on the way are useful: they are how a follower finds higher ground *beyond*
# the seed, and becomes the seed in its turn.
#
# ## The whole method
#
# Scatter the particles at random, then repeat three things:
#
# 1. Evaluate every particle, and update its personal best.
# 2. Sort the swarm and choose the seeds, **from scratch**.
# 3. Move each particle towards its personal best and its seed.
#
# Nobody belongs to a species for longer than one step. So there is no code for merging species or
# for changing leaders: when two seeds climb within $r$ of each other, the worse one simply fails to
# be chosen next time. When the run stops, the seeds are the answer.
#
# One detail is ours. A particle has two places, where it *is* and the best that it has *been*, and
# the paper does not settle which of them to use in step 2. We use personal bests, and will come
# back to that choice. In the player they are the triangles, tied to their seeds. The small dots are
# the particles themselves, which are free to stray outside the circles. (A **preset** is a named
# bundle of settings, and `record=True` keeps every step in `run.history`.)

# %%
paper = {"method": "spso", "preset": "paper"}  # 50 particles, and the paper's other settings
run = find_optima(himmelblau, **paper, radius=2, iterations=80, rng=0, record=True)
pictures.play_species(run.history, himmelblau)

# %% [markdown]
# Watch the species on the low ground. They climb, run into a fitter neighbour, and are absorbed.
# The paper's Fig. 6 shows such a run at steps 1, 4, 10 and 66, and here is ours at the same steps.

# %%
assert len(run.history[0].seeds) > len(run.history[65].seeds) >= 4
viz.show(
    pictures.snapshots(run.history, himmelblau, [1, 4, 10, 66]),
    "Four moments of a run: many scattered species shrink to a few, and crowd onto the peaks.",
)

# %% [markdown]
# All four peaks are held at once. But most runs also keep a seed or two that stands on no peak,
# like J. A particle alone in its species is its own seed, so both pulls point at its own personal
# best. Unless it stumbles on better ground, the brake brings it to rest there, short of any top.
#
# ## Choosing the radius
#
# The explorer below reruns the whole search each time you move a control. It uses the paper's four
# test curves, F1 to F4, and shades the reach of each final seed. F3 and F4 also have a small peak
# on the edge, at 0, which the paper does not count. A seed there is drawn as a pentagon.
#
# **Predict.** The five peaks of F1 are 0.2 apart. How many can be found with a radius of 0.25, and
# will more particles help? What goes wrong at the other extreme, with a radius of 0.005?

# %%
pictures.run_explorer()

# %% [markdown]
# <details><summary>Answer</summary>
#
# Three at most, with any number of particles, and sometimes only two. Two seeds are never within
# $r$ of each other, so a seed on one peak rules out the peaks on either side. Slide the radius
# below 0.2 and they return.
#
# With a tiny radius the peaks are found, but several species fit on one hill and never meet. The
# answer fills up with duplicates and with seeds that stalled.
#
# </details>
#
# One run is an anecdote, so let us measure both faults on Himmelblau's function, averaged over
# eight runs at each radius.


# %%
def tallies(problem, n_runs, accuracy=None, **options):
    results = [find_optima(problem, **paper, **options, rng=seed) for seed in range(n_runs)]
    return [count_optima(result, problem, accuracy=accuracy) for result in results]


# First, the answer above: with a radius of 0.25, no run on F1 finds more than three peaks.
assert max(t.found for t in tallies(problems.equal_peaks, 4, radius=0.25, iterations=60)) <= 3

# %%
radii = [0.5, 1, 2, 3, 3.5, 4.5, 6, 8]
batches = [tallies(himmelblau, 8, radius=radius, iterations=80) for radius in radii]
found = np.array([np.mean([t.found for t in batch]) for batch in batches])
junk = np.array([np.mean([t.false + t.duplicate for t in batch]) for batch in batches])

peaks = himmelblau.optima.x
gap = np.sort(np.linalg.norm(peaks[:, None] - peaks, axis=2))[:, 1].min()  # the nearest pair
assert round(gap, 1) == 3.9
assert found[:5].min() > 3.5 and found[5:].max() <= 3  # radii below the gap, and above it
assert junk[0] > 10 > junk[2] > junk[4]  # radii of 0.5, 2 and 3.5
viz.show(
    pictures.radius_sweep(radii, found, junk, gap),
    "Peaks are lost once the radius passes the gap between them; junk soars when it is small.",
)

# %% [markdown]
# The two nearest peaks are 3.9 apart. The radii below that find all four, and the closer they come
# to that gap, the cleaner the answer. Above it, a peak is lost for certain. So the best radius is
# *a little less than the distance between the two nearest peaks*, which is awkward, since the peaks
# are what we are looking for. If you must guess, guess small: you can weed out a false seed later,
# but nothing tells you of a peak that was swallowed.
#
# ## The paper's experiment
#
# Li tests the four curves with $r = 0.05$, and Himmelblau's function, F5, with $r = 2$. He judges
# by height: a peak counts as found when the value of a seed $s$ on it is within $\epsilon = 0.0001$
# of the peak's own, $f_{\max}$. In our code $\epsilon$ is `accuracy`.
#
# $$
# \lvert f_{\max} - f(s) \rvert \le \epsilon \tag{6}
# $$
#
# First, does the method find every peak, the lower ones too? We make ten runs on each function.

# %%
suite = {
    "F1": (problems.equal_peaks, 0.05),
    "F2": (problems.decreasing_peaks, 0.05),
    "F3": (problems.uneven_peaks, 0.05),
    "F4": (problems.uneven_decreasing_peaks, 0.05),
    "F5": (himmelblau, 2),
}
batches, typical = {}, []
for name, (problem, radius) in suite.items():
    batches[name] = tallies(problem, 10, accuracy=1e-4, radius=radius, iterations=120)
    typical.append(np.median([t.found for t in batches[name]]))
    print(f"{name}: the median run finds {typical[-1]:.0f} of {len(problem.wanted)} peaks")

assert typical == [5, 5, 5, 5, 4]

# %% tags=["nbval-ignore-output"]
for name, batch in batches.items():
    full, false = sum(t.missed == 0 for t in batch), np.mean([t.false for t in batch])
    print(f"{name}: every peak in {full} of 10 runs, with {false:.1f} false seeds a run")
    assert full >= 8

assert sum(t.false > 0 for t in batches["F5"]) > 5

# %%
viz.show(
    pictures.five_results({name: (batches[name][0].points, suite[name][0]) for name in suite}),
    "One run on each of the five functions, with a star on each peak found.",
)

# %% [markdown]
# So the method does find every peak. A low one is as safe as a high one, since species more than
# $r$ apart never compete with each other.
#
# Second, how fast? The paper's Table 1 stops each run as soon as all the *global* optima pass
# Eq. 6, and reports the evaluations spent, over 30 runs. F2 and F4 have only one global optimum, so
# they finish soonest. `time_to_succeed` makes one such run.

# %%
from niche_lib.chapters.ch01_species_pso.claims import time_to_succeed

# The paper's mean evaluations, and their standard deviation.
table_1 = {"F1": (1383, 243), "F2": (352, 202), "F3": (1248, 319), "F4": (503, 280)}
table_1["F5"] = (3155, 402)
spent = {
    name: np.array([time_to_succeed(seed, name)["evaluations"] for seed in range(30)])
    for name in table_1
}
# We are within a factor of 2.5 everywhere: quicker on F1, and slower on F2 and F4.
assert all(1 / 2.5 < np.median(spent[name]) / table_1[name][0] < 2.5 for name in table_1)
assert spent["F1"].mean() < 1383 and spent["F2"].mean() > 352 and spent["F4"].mean() > 503
viz.show(
    pictures.beside_the_paper(spent, table_1),
    "Our evaluations to success follow the same pattern as the paper's across five functions.",
)

# %% [markdown]
# The pattern is the paper's, though we are quicker on F1 and slower on F2 and F4.
#
# The library holds each claim of the paper together with an experiment that tests it. A figure is
# *reproduced* if it lies within our 95% interval, and *partly* reproduced if it lies outside but
# ours is within 20% of it. Here are those of Table 1, and of the runs that the paper draws in Figs.
# 5 and 6, at ten runs each. So few runs give wide intervals, which flatter the paper; the command
# `niche reproduce` makes the full thirty.

# %%
from niche_lib.chapters.reproduce import check_claims, show_claims


def chosen(claim):
    """The claims that are quick to test, with species chosen by personal best ("pbest")."""
    quick = claim.text.startswith(("Table 1", "Fig. 5", "Fig. 6"))
    return quick and claim.reading == "pbest" and "deviation" not in claim.text


claims = check_claims("spso", runs=10, only=chosen)
show_claims(claims)
assert claims[claims.claim.str.contains("highest peak first")].ours.item() < 80
assert claims[claims.claim.str.endswith("step 66: species")].ours.item() > 4

# %% [markdown]
# The main claim stands: SPSO finds all the global optima, reliably. Two remarks on the paper's
# pictures clearly do not. The highest peak of F4 is not always the first to be pinned down, for
# each species climbs at its own pace. And at step 66 there are usually more than four species,
# because of the stalled seeds. The last row is a close call, since we must put a number on "almost
# all".
#
# ## Which part does the work?
#
# An **ablation** removes one part of a method at a time, to see what it was for. We give each
# variant 5,000 evaluations to pass the paper's test on F1 and on F5.
#
# **Predict.** Which of these can the method do without: the species, the pull towards the seed, the
# pull towards the personal best, the constriction, the random factors $u_1$ and $u_2$?

# %%
variants = {
    "the whole method": {},
    "a single species": {"radius": 100},
    "no pull to the seed": {"social": 0},
    "no pull to own best": {"cognitive": 0},
    "no constriction": {"constriction": 1},
    "no random factors": {"random_pulls": False},
}


def successes(name, options):
    runs = [time_to_succeed(seed, name, max_evals=5000, **options) for seed in range(15)]
    return [bool(run["success"]) for run in runs]


wins = {f: {label: successes(f, variants[label]) for label in variants} for f in ["F1", "F5"]}
viz.show(
    plot_ablation({"success on F1, 1-D": wins["F1"], "success on F5, 2-D": wins["F5"]}),
    "Success collapses without species or constriction, and in 2-D without the pull to the seed.",
)

# %% [markdown]
# <details><summary>Answer</summary>
#
# On these functions it can do without the personal pull and the random factors. It needs the
# species, or it finds one peak, and the constriction, or it seldom settles closely enough.
#
# The surprise is on the left. F1 is solved with no pull towards the seed at all, that is, by 50
# particles that ignore each other. On a line, a particle that swings to and fro across its own best
# can hardly miss the top. On a plane it can, and there the seed is essential. So success on a curve
# says little about whether species help a swarm to climb.
#
# </details>

# %%
on_f1, on_f5 = ({label: np.mean(runs) for label, runs in wins[f].items()} for f in ["F1", "F5"])
for label in ["the whole method", "no pull to own best", "no random factors"]:
    assert on_f1[label] > 0.7 and on_f5[label] > 0.7
for label in ["a single species", "no pull to the seed", "no constriction"]:
    assert on_f5[label] < 0.3
assert on_f1["a single species"] < 0.3
assert on_f1["no constriction"] < 0.7 < on_f1["no pull to the seed"]

# %% [markdown]
# ## Where it breaks
#
# We have met one limit: a single radius must suit every peak. The other is the number of variables.
# The paper's last test is **Rastrigin's function**, a bowl covered in dimples, with 11 minima along
# each axis and one global minimum at the centre.

# %%
assert len(problems.rastrigin(1).optima) == 11
viz.show(pictures.dimpled_bowl(), "Rastrigin's function as a curve with 11 dips, and as a map.")

# %% [markdown]
# With 50 particles and $r = 2$, the paper's Table 3 reports success in every run in 2 and 3
# dimensions, in a third of them in 4, and in none in 6. Count the particles that start with no
# companion, and you can see why.

# %%
rng, alone = np.random.default_rng(0), {}
for d in range(1, 7):
    problem, shares = problems.rastrigin(d), []
    for _ in range(30):
        x = problem.box.sample(50, rng)
        sizes = np.bincount(spso.find_species(x, problem.fitness(x), radius=2))  # of each species
        shares.append(np.sum(sizes == 1) / 50)
    alone[d] = np.mean(shares)

assert alone[2] < 0.15 and alone[6] > 0.95
viz.show(
    pictures.loneliness(list(alone), list(alone.values())),
    "The share of particles that start alone rises from almost none in 2-D to nearly all in 6-D.",
)

# %% [markdown]
# A ball of radius 2 is a fair part of a square, and next to nothing of a six-dimensional box. There
# over 95% of the particles start as species of one, and the swarm is no longer a swarm.
#
# ## What the paper leaves open
#
# Now back to our choice in step 2 of the method: which of a particle's two places decides its
# species? There are three sensible **readings** of the paper:
#
# | `reading=` | Sort by the fitness of | Measure distance between | Follow the seed's |
# |---|---|---|---|
# | `"pbest"` | personal bests | personal bests | personal best |
# | `"current"` | positions | positions | position |
# | `"hybrid"` | personal bests | positions | personal best |
#
# All three cope with F1 to F5. On Rastrigin's function in 3-D they part company.

# %%
spent = {}
for reading in ["pbest", "current", "hybrid"]:
    options = {"reading": reading, "max_evals": 15_000}
    rows = [time_to_succeed(seed, "Rastrigin 3-D", **options) for seed in range(15)]
    spent[reading] = np.array([row["evaluations"] if row["success"] else np.inf for row in rows])

solved = {reading: np.isfinite(runs).mean() for reading, runs in spent.items()}
assert solved["hybrid"] > max(0.7, solved["pbest"], solved["current"])
viz.show(
    pictures.success_curves(spent, budget=15_000, published=9767),
    "On Rastrigin in 3-D the hybrid reading nearly always succeeds, and the others often fail.",
)

# %% [markdown]
# Under `"pbest"` a species that has settled in a dimple stays there. Under `"hybrid"` a particle
# changes species whenever it flies past a fitter one, so news of a good dimple spreads. That helps
# in a hunt for one best optimum, and is a risk when you want to keep them all.
#
# We made `"pbest"` the default because it comes nearest to Table 1, and we test Table 3 under
# `"hybrid"` because only that comes near it. Both were chosen *for* their fit, so the fit is weak
# evidence of what Li's program did. A detail too small to print can decide a result.
#
# There are also some slips in the text we worked from:
#
# - As printed, Eq. 1 has no random factors. We add them, as is usual in PSO.
# - Fig. 1 adds the wrong variable to the set of seeds. We follow the prose beside it.
# - The velocity is said to be limited to the bounds of the variables. On $[0, 1]$ that would forbid
#   any move to the left. We limit the speed to half the box's width, which is the same thing on the
#   paper's other boxes.
#
# `preset="literal"` runs Eq. 1 and the speed limit as printed, with the `"current"` reading.
#
# ## On your own function
#
# Leave out the preset, and the library adds two things of its own. It picks a radius within which a
# typical particle starts with four neighbours, in any dimension. And it does not report a species
# of one, unless that is the best of all, which removes most of the stalled seeds. Give
# `find_optima` a function of one point, and the range of each variable. It *minimises* such a
# function unless you add `maximize=True`.


# %% tags=["nbval-ignore-output"]
def two_wells(x):
    return (x[0] ** 2 - 1) ** 2 + 0.3 * x[0] + x[1] ** 2


result = find_optima(two_wells, [(-2, 2), (-2, 2)], method="spso", max_evals=5000, rng=0)
assert result.x[0, 0] < -1 and np.abs(result.x[:, 0] - 0.96).min() < 0.01
result

# %% [markdown]
# The first two rows are the two wells. Any row after them is a species that stalled, which still
# happens, so read the list before you trust it.
#
# ## What to remember
#
# - Go down the swarm from the fittest. Whoever has no seed within $r$ becomes one, and everyone
#   else follows a seed. That one change lets a swarm hold many peaks, at no cost in evaluations.
# - The radius must be smaller than the gap between the nearest peaks. Far smaller, and the answer
#   fills with junk.
# - A seed need not be an optimum. A particle on its own may stall anywhere.
# - In many dimensions a fixed radius leaves every particle on its own.
#
# Notice too that once a species has reached its top, its particles go on evaluating the same spot
# for ever. In the [exercises](../exercises/01_species_pso.ipynb) you will put them back to work.
# [Chapter 2](02_sequential_niche.ipynb) then takes the opposite approach, and finds the peaks one
# at a time.
#
# **Reference.** Xiaodong Li, *Adaptively Choosing Neighbourhood Bests Using Species in a Particle
# Swarm Optimizer for Multimodal Function Optimization*. The rule for choosing seeds comes from
# J.-P. Li, M. E. Balazs, G. Parks and P. J. Clarkson, *A Species Conserving Genetic Algorithm for
# Multimodal Function Optimization* (2002).
