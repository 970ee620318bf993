# %% [markdown]
# # 3. Hills and valleys: niching without a radius
#
# Both methods so far began by asking you for a radius. The species of
# [Chapter 1](01_species_pso.ipynb) needed one to decide who follows whom, and the sequential niche
# of [Chapter 2](02_sequential_niche.ipynb) needed one to decide how much ground to flatten. But a
# good radius depends on how wide the hills are and how far apart, and if you knew that, you would
# hardly need to search.
#
# This chapter replaces the radius by a question put to the function itself: *is there a valley
# between these two points?* Zhang, Huang, Lok and Lyu built a method on it, the adaptive sequential
# niche PSO, or ASNPSO. By the end you will be able to run the test by hand, build the method from
# three small parts, fool it in two ways, and say what it costs. You need PSO from
# [Chapter 0](00_why_niching.ipynb) and the "find one, hide it, start again" plan of Chapter 2.
#
# Choose **Run > Run All Cells** to bring the widgets to life.

# %%
import numpy as np

from niche_lib import find_optima, problems, viz
from niche_lib.chapters.ablation import plot_ablation
from niche_lib.chapters.ch03_hill_valley import figures as pictures
from niche_lib.core import Problem
from niche_lib.core.geometry import best_apart
from niche_lib.evaluation import count_optima

# %% [markdown]
# ## When no radius is right
#
# Here is a landscape with one broad hill and two narrow ones. Let us be generous to the radius. We
# cover the whole line with 1,001 points, and choose seeds as in Chapter 1: the best point, then the
# best that is farther than $r$ from it, and so on. We even throw away every seed lower than 0.5.


# %%
def three_hills(x):
    heights, centres, widths = [1, 0.8, 0.7], [0.3, 0.8, 0.9], [0.22, 0.025, 0.025]
    return np.exp(-(((x - centres) / widths) ** 2)) @ heights


# A Problem is a function with its box. `locate` works out its true optima, for keeping score.
mixed = Problem("mixed", three_hills, [(0, 1)], maximize=True, locate=problems.locate_on_grid)
line = np.linspace(0, 1, 1001)[:, None]


def seeds_for(radius):
    seeds = line[best_apart(line, mixed(line), radius)]
    return seeds[mixed(seeds) > 0.5]


tallies = [count_optima(seeds_for(radius), mixed) for radius in np.arange(0.01, 0.5, 0.01)]
assert len(mixed.optima) == 3 and all(tally.missed or tally.false for tally in tallies)
viz.show(
    pictures.two_radii(mixed, {radius: seeds_for(radius) for radius in (0.07, 0.2)}),
    "A small radius puts false seeds on the broad hill; a large one misses a narrow peak.",
)

# %% [markdown]
# A radius small enough to part the narrow peaks chops the broad hill into pieces. A radius large
# enough to cover the broad hill swallows a narrow peak. The cell tried every radius from 0.01 to
# 0.49 in steps of 0.01, and each made one mistake or the other. Yet you saw three hills at a
# glance. You did not measure any distance. You looked for the dips.
#
# ## Look for a valley
#
# Stand at a point $a$ and walk in a straight line to a point $b$. Call the fitness of the lower of
# the two ends the **floor**. If the walk ever takes you below the floor, you went down and had to
# come up again: you crossed a valley, and $a$ and $b$ are on different hills.
#
# We cannot afford to evaluate every point on the way, so we take a few **samples**. With the
# paper's equation number (it calls the ends $i_p$ and $i_q$), sample $j$ lies a share $\lambda_j$
# of the way along:
#
# $$x_j = a + (b - a)\,\lambda_j, \qquad \lambda = (0.02,\ 0.25,\ 0.5,\ 0.75,\ 0.98). \tag{1}$$
#
# The test reports a valley if $f(x_j) < \min(f(a), f(b))$ for any $j$. This is the **hill-valley
# test**, which the authors take from Rasmus Ursem's "Multinational evolutionary algorithms".

# %%
viz.show(
    pictures.two_verdicts(mixed, (0.08, 0.46), (0.79, 0.91)),
    "Far apart on the broad hill, all samples are above the floor. Between the narrow peaks "
    "the middle samples are below it.",
)

# %% [markdown]
# The left pair is far apart and on one hill. The right pair is close together and on two. No radius
# could say both. Here is the right pair in numbers:

# %%
from niche_lib.methods.shared.hill_valley import SAMPLES, hill_valley

a, b = 0.79, 0.91
floor = mixed([a, b]).min()
print(f"floor: {floor:.2f}")
for share in SAMPLES:
    x = a + (b - a) * share
    height = mixed(x)[0]
    print(f"share {share:.2f}: f({x:.4f}) = {height:.2f}", "below" if height < floor else "")

# %% [markdown]
# The second sample already settles it, so the other three would be wasted. The library's version
# stops there. It also takes many pairs at once, one in each row of `a` and `b`.

# %%
viz.show_source(hill_valley)

# %%
a, b = np.array([[0.08], [0.79]]), np.array([[0.46], [0.91]])  # the two pairs in the picture
valleys = hill_valley(mixed, a, b, floor=np.minimum(mixed(a), mixed(b)))
assert valleys.tolist() == [False, True]
valleys

# %% [markdown]
# ## Fooling the test
#
# Five samples are five glimpses, and a valley can hide between them. In the explorer below, the
# ends start at 0.08 and 0.92 with four deep valleys between them, and the paper's own samples miss
# every one.
#
# **Predict.** Move the ends to the very tops of their peaks, 0.10 and 0.90. The samples at 0.25,
# 0.5 and 0.75 of the way then land exactly on the three peaks between. Is the test still fooled?

# %%
pictures.pair_explorer(problems.equal_peaks, a=0.08, b=0.92)

# %% [markdown]
# <details><summary>Answer</summary>
#
# No. The sample at 0.02 is a short step from $a$, and from the top of a peak every short step goes
# down. That is the job of the odd-looking 0.02 and 0.98: when the lower end is a peak, the sample
# beside it will almost always dip. Choose the samples "0.25, 0.5, 0.75" and the mistake is back.
#
# Now try to make the test see a valley that is not there. In one dimension you cannot, since a dip
# is proof. In two dimensions you can, as we shall see near the end.
#
# </details>

# %%
# Two pairs: on the flanks, then on the tops. Without 0.02 and 0.98, both fool the test.
a, b = np.array([[0.08], [0.1]]), np.array([[0.92], [0.9]])
floor = problems.equal_peaks(a) - 1e-12  # the ends are level; allow for rounding
assert hill_valley(problems.equal_peaks, a, b, floor).tolist() == [False, True]
assert not hill_valley(problems.equal_peaks, a, b, floor, (0.25, 0.5, 0.75)).any()

# %% [markdown]
# ## Hide the hills you have climbed
#
# ASNPSO runs an ordinary PSO until it settles, and puts its best point in an **archive**, the list
# of solutions so far. Then it starts a fresh swarm, and another. Each is called a **sub-swarm**,
# though only one is ever alive. Left alone they would all climb the same hill, so a particle that
# shares a hill with an archived solution $s$ pays a **penalty** $P$ (the paper's $p$):
#
# $$
# \text{fitness}(x_i) = \begin{cases} f(x_i) & \text{if a valley parts } x_i \text{ from every } s
# \cr f(x_i) - P & \text{otherwise.} \end{cases} \tag{4}
# $$
#
# Equations 2 and 3 are the PSO moves that you know. The penalty is all that is new.

# %%
from niche_lib.methods.asnpso import penalise

viz.show_source(penalise)

# %% [markdown]
# Try it on five particles, just after the first sub-swarm has found the highest of five peaks, at
# 0.1. The function `which_hill` runs the test between each particle and each solution. It returns
# the number of the solution that shares the particle's hill, or `NEW_HILL` if none does.

# %%
from niche_lib.methods.shared.hill_valley import NEW_HILL, which_hill

peaks = problems.decreasing_peaks
archive = np.array([[0.1]])
particles = np.array([[0.09], [0.15], [0.33], [0.53], [0.69]])

raw = peaks(particles)
on_old_hill = which_hill(peaks, particles, raw, archive, peaks(archive)) != NEW_HILL
fitness = penalise(raw, on_old_hill, penalty=1.2)
print("raw      ", raw.round(2), "leader at", particles[raw.argmax()])
print("penalised", fitness.round(2), "leader at", particles[fitness.argmax()])
assert on_old_hill.tolist() == [True, True, False, False, False] and fitness.argmax() == 2

# %%
viz.show(
    pictures.penalised_curve(peaks, archive, particles, penalty=1.2),
    "The whole first hill drops by the penalty, as do strips at the feet of the other hills.",
)

# %% [markdown]
# The lead passes from the old hill to a new one. Compare this with Chapter 2, where a crater that
# was narrower than its hill left false peaks on its rim. Here the whole hill drops in one piece,
# however wide it is, and the tops of the others do not move.
#
# The grey bands show all the ground that drops. It includes strips at the feet of the other hills,
# and the far side of the lowest. A point down there sets so low a floor that no sample gets under
# it. That mistake is harmless as long as it spares the tops, since we were not looking for low
# ground.
#
# **Predict.** The five peaks are 1.00, 0.92, 0.71, 0.46 and 0.25 high. With a penalty of 0.2, five
# sub-swarms find only two of them. How many will they find with 0.4? And what is the least penalty
# on the slider that gives all five?

# %%
pictures.penalty_explorer(peaks)

# %% [markdown]
# <details><summary>Answer</summary>
#
# Three, and 0.75 (only just, so 0.8 is safer). After the penalty the first peak still stands at
# $1 - P$, and a sub-swarm prefers it to any new peak that is lower than that. So $P$ must exceed
# the gap between the highest peak and the lowest that you want. Beyond that its size hardly
# matters, and so it needs no tuning. The paper says only that it can be very large; the library
# takes 1,000 times the range of the values that it has seen.
#
# </details>

# %%
heights = peaks.wanted.fun
assert heights.round(2).tolist() == [1.0, 0.92, 0.71, 0.46, 0.25]
for penalty, within_reach in {0.2: 2, 0.4: 3, 0.7: 4, 0.75: 5}.items():
    assert (heights > 1 - penalty).sum() == within_reach  # those above the penalised first peak


def asnpso(problem, seed, **options):
    """One run with the paper's settings, except for the options given."""
    return find_optima(problem, method="asnpso", preset="paper", rng=seed, **options)


assert len(asnpso(peaks, 0, subswarms=5, penalty=0.4).x) == 3

# %% [markdown]
# ## Know when to move on
#
# The third part decides when a sub-swarm is done. The paper uses a **halting window**: note the
# swarm's mean fitness at each step, and stop when it is no better than it was 20 steps before.

# %%
from niche_lib.methods.asnpso import has_stalled

viz.show_source(has_stalled)

# %% [markdown]
# But the mean fitness of *what*? The plain reading is the particles' current positions. On rough
# ground that mean jumps about, because flying particles keep crossing valleys. The mean of the
# personal bests can only rise. To try both we need rough ground, so meet the paper's three test
# functions. **Shubert's function** is a sum of five waves. Its 2-D form multiplies two such sums,
# and we negate it so that its deepest pits become peaks. The Foxholes, from Chapter 2, are 25
# narrow towers on a plain.

# %%
functions = [problems.shubert_1d, problems.foxholes, problems.shubert_2d]
viz.show(pictures.gallery(functions), "A wavy curve, a grid of towers, and a map of many ripples.")

# %% [markdown]
# On the roughest, the 2-D Shubert, we run the first sub-swarm ten times with each mean, and note
# how far its leader ends below the nearest true peak.

# %%
rough = problems.shubert_2d


def ending(seed, watch):
    """How many steps the first sub-swarm takes, and how far short of a peak it stops."""
    run = asnpso(rough, seed, subswarms=1, watch=watch, record=True)
    peak = rough.optima.fun[count_optima(run, rough).nearest[0]]
    return len(run.history), peak - run.fun[0]


current = np.array([ending(seed, "current") for seed in range(10)])
best = np.array([ending(seed, "best") for seed in range(10)])
assert np.median(current[:, 0]) < np.median(best[:, 0])  # it stops sooner
assert np.median(current[:, 1]) > 1_000 * np.median(best[:, 1])  # and far lower

# %%
steps = asnpso(rough, 0, subswarms=1, record=True).history
means = {
    "current positions": np.array([step.values.mean() for step in steps]),
    "personal bests": np.array([step.watched for step in steps]),
}
viz.show(
    pictures.halting(means, {"current positions": current, "personal bests": best}),
    "The mean of the current positions is jagged, and tends to halt a swarm early, short of the "
    "top. The mean of the personal bests rises smoothly and halts it on the top.",
)

# %% [markdown]
# On the left, one unlucky step of the jagged mean is enough to trip the window. On the right is the
# result: runs that watch it halt early, and the leader is seldom on the summit by then. Their
# typical error is over a thousand times that of the others. (Errors below $10^{-12}$ are drawn at
# that level.)
#
# So `preset="paper"` watches the personal bests. It also treats a tiny gain (`min_gain`) as none,
# or a sub-swarm would polish its peak to the last decimal place. We chose this reading because it
# gives the results that the paper describes. The plain one is `preset="literal"`.
#
# ## The whole run
#
# That is the whole method. Start a sub-swarm; move it by PSO on the penalised fitness; when the
# window halts it, archive its leader; repeat. Here are four sub-swarms on Himmelblau's four peaks.
# The ground under the grey veil is penalised. We shade it for your benefit: the method never sees
# this map, and learns about it one test at a time.

# %%
run = asnpso(problems.himmelblau, 0, subswarms=4, population=15, record=True)
pictures.play_subswarms(run, problems.himmelblau)

# %% [markdown]
# Particles fly over the grey ground freely. The penalty is no wall: it only stops a point there
# from being remembered in place of a point outside. As soon as one particle touches free ground, it
# becomes the leader and calls the others over.
#
# Notice that the veil covers far more than the old hills: like the strips above, it takes in most
# low ground. So everything hangs on somebody touching free ground, and each solution leaves less of
# it. The Foxholes show how much less. We keep the name "holes" for their towers.
#
# **Predict.** The first solution is one hole out of 25. What share of the box does it penalise? And
# what share is still free when 24 are known?

# %%
holes = problems.foxholes
pictures.region_player(holes, holes.optima.x, still=8)

# %% [markdown]
# <details><summary>Answer</summary>
#
# The first penalises about three quarters of the box. The plain slopes very gently up towards the
# holes, so from most of it you can walk to the first hole without going down. With 24 known, about
# 0.2% is free, and the last sub-swarm must find that speck. It helps that the penalty is
# *subtracted*: penalised particles can still tell high from low, so they are drawn in among the
# holes, where the speck is. (The player adds the true peaks best first, which is roughly the order
# in which sub-swarms find them.)
#
# </details>

# %% tags=["nbval-ignore-output"]
# Throw darts at the box. After each solution, keep those that are still on a new hill.
darts = holes.box.sample(20_000, np.random.default_rng(0))
free = []
for solution in holes.optima.x[:24, None]:
    hills = which_hill(holes, darts, holes(darts), solution, holes(solution))
    darts = darts[hills == NEW_HILL]
    free.append(len(darts) / 20_000)
print(f"Free of the penalty: {free[0]:.0%} after one solution, {free[-1]:.1%} after 24")
assert 0.22 < free[0] < 0.3 and 0.0005 < free[-1] < 0.004

# %% [markdown]
# ## The paper's experiments
#
# The paper asks for all 19 interior peaks of the 1-D Shubert function, all 25 foxholes, and the 18
# global peaks of the 2-D (negated) Shubert function, which hide among hundreds of lower ones. Our
# sub-swarms have 30 particles, and we count finds by distance, as in Chapter 0.
#
# The result figures are missing from the text we worked from, so we cannot set ours beside them.
# We follow the recipe of its last experiment: keep starting sub-swarms until every peak is found,
# and count how many that takes (we give up at 35). `found_after_each` does so, and returns the
# count after each one. These runs are slow, so we make only a few.

# %%
from niche_lib.chapters.ch03_hill_valley.claims import found_after_each

batches = {
    problem: [found_after_each(problem, seed, subswarms=35) for seed in range(runs)]
    for problem, runs in zip(functions, (2, 3, 2), strict=True)
}
for problem, expected in zip(functions, (19, 25, 18), strict=True):
    most = max(counts[-1] for counts in batches[problem])
    print(f"{problem.title}: found {most} of {len(problem.wanted)}")
    assert most == len(problem.wanted) == expected

# %% tags=["nbval-ignore-output"]
for problem, batch in batches.items():
    needed = [len(counts) for counts in batch if counts[-1] == len(problem.wanted)]
    print(f"{problem.title}: {len(needed)} of {len(batch)} runs found all; sub-swarms: {needed}")
    assert min(counts[-1] for counts in batch) >= len(problem.wanted) - 2

# %% [markdown]
# The paper's other experiment varies the size of the sub-swarms. Here are those runs again, beside
# one on the hardest function whose sub-swarms have only three particles.

# %%
by_size = {problem: {30: batch} for problem, batch in batches.items()}
by_size[rough][3] = [found_after_each(rough, 0, 25, population=3)]
viz.show(
    pictures.staircases(by_size),
    "With 30 particles nearly every sub-swarm adds an optimum. With three the count tends to lag.",
)

# %% [markdown]
# A straight diagonal means one new peak for every sub-swarm, and a flat stretch is a sub-swarm that
# added nothing to the count. On the first two functions that happens when it never touches free
# ground. On the third there is free ground everywhere, and it happens when a sub-swarm settles on
# one of the lower peaks, as small ones often do. Hence the paper's advice: run more
# sub-swarms than there are peaks.
#
# Now for the paper's statements, judged as in Chapter 1. (It counts the 2-D Shubert's minima, which
# are our peaks.) The paper never says when a peak counts as found, so here we also ask for its
# height within 0.01. To keep the chapter quick, we take its facts about the functions and its
# claims about the 1-D Shubert at three runs each. With so few runs the intervals can be wide;
# `niche reproduce` makes the paper's ten runs, on all three functions.

# %%
from niche_lib.chapters.reproduce import check_claims, show_claims

table = check_claims(
    "asnpso",
    runs=3,
    only=lambda claim: "grid" in claim.reading or "19 large" in claim.text,
)
assert table.set_index("claim").loc["2-D Shubert: local minima", "ours"] == 761
show_claims(table)

# %% [markdown]
# ## Which part does the work?
#
# For the ablation we go back to the five decreasing peaks, with five sub-swarms, so that not one
# may be wasted. Three of the variants need a word:
#
# - *Last solution only.* The paper's pseudocode loops over the solutions, and "keeps the original
#   fitness" whenever it finds a valley. Read strictly, the last solution overrules all the others.
# - *Test every particle.* The paper does. We skip a particle whose raw fitness does not beat its
#   personal best, because a penalty could only make it worse still.
# - *Nearest solution only.* The paper tests against the whole archive.

# %% tags=["nbval-ignore-output"]
variants = {
    "our reading": {},
    "no penalty": {"penalty": 0},
    "midpoint sample only": {"samples": [0.5]},
    "last solution only": {"decided_by": "last"},
    "test every particle": {"lazy": False},
    "nearest solution only": {"neighbours": 1},
}
found, cost = {}, {}
for name, options in variants.items():
    runs = [asnpso(peaks, seed, subswarms=5, population=15, **options) for seed in range(3)]
    found[name] = np.array([count_optima(run, peaks).found for run in runs])
    cost[name] = np.array([run.nfev for run in runs])

viz.show(
    plot_ablation({"peaks found": found, "evaluations": cost}),
    "No penalty, one sample or one remembered solution loses most peaks. The other two "
    "variants change only the cost.",
)

# %%
# Three variants lose peaks.
for name in ["no penalty", "midpoint sample only", "last solution only"]:
    assert found[name].mean() < 3.5

# The other two keep them, at a higher cost and at a lower one.
assert min(found["our reading"].mean(), found["nearest solution only"].mean()) > 4
assert (found["test every particle"] == found["our reading"]).all()
assert cost["test every particle"].sum() > cost["our reading"].sum()
assert cost["nearest solution only"].sum() < cost["our reading"].sum()

# %% [markdown]
# Bars are means and dots are single runs. The penalty, a good set of samples and a memory of every
# solution are all essential. The last two variants change only the bill, and the bill is the next
# thing to look at.
#
# ## Where it breaks
#
# **The test is not free.** Each sample is an evaluation, each particle is tested against each
# solution, and the archive keeps growing. The paper calls the method efficient but counts none of
# this. We do:

# %% tags=["nbval-ignore-output"]
literal = find_optima(
    problems.shubert_1d, method="asnpso", preset="literal", subswarms=19, rng=0, record=True
)
share = literal.history[-1].n_samples / literal.nfev
print(f"{literal.nfev:,} evaluations, of which {share:.0%} were hill-valley samples")
assert share > 0.9 and literal.nfev > 300_000

# %% [markdown]
# Over nine tenths of the work goes on the test, and the total is hundreds of thousands of
# evaluations for 19 peaks *on a line*. A grid would do with far fewer. Without a preset, the
# library is thriftier: it uses small sub-swarms and a shorter window, and tests against the three
# nearest solutions only.
#
# **An unfinished climb is for ever.** If a sub-swarm halts on a flank, its solution still hides the
# whole hill, top included, and no later sub-swarm is drawn there. On the Foxholes this now and then
# costs a peak, however many sub-swarms follow.
#
# **Hills can be curved, and the test walks straight.** Here is a ring-shaped ridge, like the rim of
# a crater, tilted so that it has exactly one peak. From anywhere on the crest you can follow it up
# to that peak without a single step down.
#
# **Predict.** The test is wrong about the two points below. Leave $b$ on the peak and bring $a$
# closer. Must they almost touch before the test gets it right?


# %%
def tilted_ring(x):
    return (3 + x[:, 1]) * np.exp(-(((np.hypot(*x.T) - 1) / 0.2) ** 2))


crater = Problem(
    "crater", tilted_ring, [(-1.5, 1.5)] * 2, maximize=True, locate=problems.locate_on_grid
)
pictures.ridge_explorer(crater)

# %% [markdown]
# <details><summary>Answer</summary>
#
# No: it is right while they are up to 20 degrees apart round the ring, and wrong from 25. A short
# straight line stays near the crest, and loses less height by cutting the corner than it gains from
# the tilt. A longer one drops into the crater. No number of samples would help, because the dip is
# really there. It just does not mean what the test takes it to mean.
#
# </details>
#
# For ASNPSO this is the worse mistake. The crest beyond that angle counts as a new hill, so the
# next sub-swarm climbs it as far as the edge of the penalised ground, and reports that spot.

# %% tags=["nbval-ignore-output"]
turn = np.radians([20, 25])  # the prediction: no valley at 20 degrees, and one at 25
a, b = np.column_stack([np.sin(turn), np.cos(turn)]), np.array([[0.0, 1.0]] * 2)
assert hill_valley(crater, a, b, floor=crater(a)).tolist() == [False, True]

fooled = asnpso(crater, 0, subswarms=6, population=15)
assert len(crater.optima) == 1 and count_optima(fooled, crater).false >= 3
viz.show(
    viz.plot_result(fooled, crater),
    "One true peak on the ring, and a string of false finds along its crest.",
)

# %% [markdown]
# If your function has long bent ridges, check each answer with a local search before you trust it.
#
# **The paper leaves things open.** You have met the halting window, the size of the penalty and the
# loop over solutions. These are the rest:
#
# | In the text we worked from | What we do |
# |---|---|
# | Nothing on particles that leave the box | Reflect them, as a mirror would |
# | Any dip at all is a valley | Ignore dips as small as rounding error, which can split a summit |
# | Every sub-swarm yields a solution | If it ends on an old hill, keep the better of the two |
# | 760 optima of the 2-D Shubert function | We count 761, with those on the boundary |
# | "Four functions", and an $f_1$ and an $f_4$ | Only three are described |
#
# The paper also says that no prior knowledge is needed. That is nearly true: you must still choose
# the number of sub-swarms. But too many mostly cost evaluations, while a wrong radius costs peaks.
# To close, here is the landscape that no radius could handle, with no settings at all:

# %% tags=["nbval-ignore-output"]
result = find_optima(mixed, method="asnpso", max_evals=10_000, rng=0)
tally = count_optima(result, mixed)
assert (tally.found, tally.false) == (3, 0)
viz.show(viz.plot_result(result, mixed), "The broad peak and both narrow ones are found.")

# %% [markdown]
# ## What to remember
#
# - The hill-valley test asks whether the straight line between two points dips below the lower one.
#   It adapts to hills of any width, and needs no radius.
# - It errs in two ways. It misses a valley that lies between its samples, and it takes the short
#   cut across a bent ridge for a valley.
# - ASNPSO is three parts round an ordinary PSO: the test, a penalty on old hills, and a halting
#   window. The window must watch something that settles.
# - Samples are evaluations. Count them before you call a method efficient.
#
# In the [exercises](../exercises/03_hill_valley.ipynb) you make the test cheaper and harder to
# fool, and plug your versions into the real method. [Chapter 4](04_acceleration_pso.ipynb) also
# finds one peak at a time, but leaves the fitness alone: each peak that it has found pushes the
# particles away.
#
# **Reference.** Jun Zhang, De-Shuang Huang, Tat-Ming Lok and Michael R. Lyu, "A novel adaptive
# sequential niche technique for multimodal function optimization", *Neurocomputing* 69 (2006),
# 2396-2401.
