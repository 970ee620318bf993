# %% [markdown]
# # 5. Counting peaks: circles that split
#
# Species PSO, in [Chapter 1](01_species_pso.ipynb), needs a radius from you, and a good radius
# depends on how far apart the peaks are, which is what you set out to learn. Here is the price of
# guessing too high, in three runs of it. The function is the *six-hump camel*. It is minimised, so
# fitness is $-f$ and its six pits are our "peaks". A *valley* will always mean a dip in fitness:
# the pale ground between two dark pits.
#
# Choose **Run > Run All Cells** to bring the widgets to life.

# %%
import numpy as np

from niche_lib import find_optima, problems, viz
from niche_lib.chapters.ablation import plot_ablation
from niche_lib.chapters.ch05_peak_detection import figures as pictures
from niche_lib.evaluation import count_optima, rate

camel = problems.six_hump_camel
assert len(camel.optima) == 6

swarms = {
    f"radius {r}": find_optima(camel, method="spso", radius=r, max_evals=10_000, rng=0)
    for r in (3, 1.5, 0.75)
}
assert count_optima(swarms["radius 3"], camel).found <= 2
viz.show(pictures.results(swarms, camel, 2.8), "With a large radius, species PSO misses most pits.")

# %% [markdown]
# With a radius of 3 the best pit claims its neighbours, and nothing in the method can notice the
# mistake. A smaller radius does better, though the two shallowest pits are easy to miss even then.
#
# What if each niche could look at its own ground, see that it holds two peaks, and divide? That is
# the idea of Hua, Wu and Tian's **DPNA**, an algorithm for "detecting the peaks' number". It starts
# from that same bad radius of 3, and ends with all six.
#
# You will learn to read a count of peaks from five samples, build a population whose size and radii
# look after themselves, and find out what that costs. It helps to have met the hill-valley test of
# [Chapter 3](03_hill_valley.ipynb).
#
# ## The idea
#
# There is no swarm here, and no crossover. An individual is a **circle**: a centre $x_i$ with a
# radius $r_i$ of its own (in more dimensions, a ball). To look at its ground, it evaluates a
# **probe**, five evenly spaced points on a line through its centre.

# %%
viz.show(
    pictures.one_probe(camel, x=0.5, y=-0.75, radius=1.3),
    "A probe crosses two pits. Its fourth point is in a dip of fitness, so the circle splits there.",
)

# %% [markdown]
# On the left, the dotted circle lays its probe across two pits. On the right, the blue curve is the
# fitness along that probe, but the method knows only the five numbered points. They are enough.
# Point 4 is lower than both its neighbours, so there must be a peak on each side of it. The probe
# is cut there, and each piece becomes the diameter of a green **child**. The parent shrinks from
# the dotted circle to the small black one round the middle point. What is the "sequence" in the
# title? It is how the method spots the dip.
#
# ## The rank rule
#
# The paper's rule (its section 2.2) uses only the *order* of the heights:
#
# 1. Label the points 1 to 5 along the probe, starting from whichever end is less fit: the **lower
#    end**.
# 2. List the labels from the lowest point to the highest. This is the **sequence**.
# 3. Compare it with 12345, and find its first label that is out of place.
#
# | First label out of place | What the ground does | Verdict |
# |---|---|---|
# | none: the sequence is 12345 | it only rises | no peak |
# | 5 | it rises, and comes down to the far end | at least one peak |
# | 2, 3 or 4 | it dips at that point | more than one peak |
#
# In the picture above, point 1 is the lowest, then come 4, 5, 3 and 2. In 14532 the 1 is in place
# and the 4 is not, so the dip is at point 4. Here is one example of each verdict.

# %%
from niche_lib.methods.dpna.probes import first_valley, has_peak, rank_sequence

heights = np.array([[1, 2, 4, 7, 8], [1, 4, 8, 7, 5], [3, 8, 6, 1, 5]], dtype=float)
print(rank_sequence(heights))
assert has_peak(heights).tolist() == [False, True, True]
assert first_valley(heights).any(axis=1).tolist() == [False, False, True]
viz.show(pictures.verdicts(*heights), "A slope, a single hill, and two hills with a valley.")

# %% [markdown]
# Why is that label a valley? The labels before it in the sequence are in place: they are the
# lowest points, and they climb in order from the lower end. The next lowest ought to be their
# neighbour. If it is a point further along, then the points on both sides of it are still waiting
# to be listed, and so are higher. Only point 5 escapes this argument, having no far side.
#
# Here is the library's code. It takes one row of heights for each probe, so a whole population is
# judged in one call.

# %%
viz.show_source(rank_sequence, first_valley)

# %% [markdown]
# A circle whose probe shows a valley **splits** (section 2.3). Call the probe's points $q_1$ to
# $q_5$ and the valley $q_k$. The children, B and C, are
#
# $$x_B = \frac{q_1 + q_k}{2}, \quad r_B = \frac{\lVert q_k - q_1 \rVert}{2}, \qquad
# x_C = \frac{q_k + q_5}{2}, \quad r_C = \frac{\lVert q_5 - q_k \rVert}{2}.$$
#
# The parent, A, may be standing on a good peak, so it lives on. It shrinks until its rim meets the
# nearer child's centre:
#
# $$r_A \leftarrow \min(\lVert x_A - x_B \rVert, \lVert x_A - x_C \rVert).$$
#
# **Predict.** The five heights below start as 3, 8, 6, 1, 5. Will the circle still split if you
# raise the valley from 1 to 4? To 7? And can you set two clear peaks that it does *not* split?

# %%
pictures.five_heights()

# %% [markdown]
# <details><summary>Answer</summary>
#
# At 4 the sequence is 14532. The first label out of place is still 4, so it splits as before. At
# 7 the heights are 3, 8, 6, 7, 5, which is two clear peaks, and yet it does not split. The
# sequence is 15342: the rule meets the 5, says "at least one peak", and looks no further.
#
# </details>
#
# How often is the rule blind like that? Five different heights have 120 orders, or 60 once the
# lower end is put first. That is few enough to check every one.

# %%
from itertools import permutations

orders = np.array([p for p in permutations(range(5)) if p[0] < p[-1]], dtype=float)
left, inner, right = orders[:, :-2], orders[:, 1:-1], orders[:, 2:]
dips = (inner < left) & (inner < right)  # the valleys that are there
cuts = first_valley(orders)[:, 1:-1]  # the valleys that the rule sees
overlooked = dips.any(axis=1) & ~cuts.any(axis=1)

assert len(orders) == 60 and has_peak(orders).sum() == 59
assert cuts.sum() == 50 and overlooked.sum() == 2
assert not (cuts & ~dips).any()  # every cut is at a true valley
print("A valley, but no split:", *rank_sequence(orders[overlooked]))
viz.show(pictures.all_orders(orders), "Sixty orders: one slope, nine left whole and fifty split.")

# %% [markdown]
# All 50 cuts are at true valleys. The blind spots are 15324 and 15342, ringed in the second row,
# where the valley is higher than both ends. Notice too that a plain V, such as 32145, counts as two
# peaks. That is fair: the ground rises on both sides, although the tops may lie outside the circle.
#
# ## From a line to a circle
#
# One line can miss a lot. So the method works in **rounds**, and in each a circle is probed along
# $d$ random directions at right angles to one another (section 2.1). Any of them may split it. Here
# is the chapter's first probe again, in numbers. It ran due east.

# %%
from niche_lib.methods.dpna.probes import probe_points, split

centre, radius, east = np.array([[0.5, -0.75]]), np.array([1.3]), np.array([[[1.0, 0.0]]])
points = probe_points(centre, radius, east, size=5)[0]
heights = camel.fitness(points[0])[None]
children, radii, _ = split(points, first_valley(heights))

print("fitness ", heights[0].round(2))
print("sequence", rank_sequence(heights)[0])
print("children at x =", children[:, 0].round(3), "with radii", radii.round(3))
assert np.allclose(radii, [0.975, 0.325])

# %% [markdown]
# Now aim a probe yourself. Its fitness axis is squeezed towards the bottom, because fitness plunges
# near the edges of the box.
#
# **Predict.** The circle below sits between the two deepest pits, and its probe runs through both.
# Will it still split if you turn the angle to 0? What if you keep the angle and widen the radius to
# 1.2?

# %%
pictures.probe_explorer(camel)

# %% [markdown]
# <details><summary>Answer</summary>
#
# Neither splits. At an angle of 0 the probe passes between the pits, and sees a single hill of
# fitness. At a radius of 1.2 it crosses both pits, but its ends are now lower in fitness than the
# valley: this is the blind spot, on real ground. A split proves that there is a valley, while the
# lack of one proves nothing. That is why the directions are drawn afresh in every round.
#
# </details>
#
# Since probes can be unlucky, a circle is not dropped the first time that they all say "no peak".
# It only **ages**, and dies after five such rounds in a row. The paper calls this its **life time**
# (section 2.4).
#
# ## Climbing
#
# Probes only look. To move, a circle makes a **local search**: it tries some random points inside
# itself, and takes the best as its new centre if that is an improvement.
#
# There is a danger in this. A circle on a little peak may reach across to the side of a big one,
# find higher ground there, and abandon its own peak. So the paper adds a **guard** (its Fig. 6): a
# circle that has a peak moves only if probes round the new centre show a peak too.
#
# The paper says neither how many points to try nor where in the circle to put them. The library
# tries ten, and offers three laws for where they fall. Remember this picture, for it will decide
# the experiment.

# %%
rng = np.random.default_rng(0)
viz.show(pictures.sampling_laws(rng), "Samples in a circle: even, denser inwards, and clustered.")

# %% [markdown]
# A centre that is nearly on its peak can only be improved by a point close by. Filling the circle
# evenly ("uniform") puts 1% of the samples within a tenth of the radius. Drawing the *distance*
# evenly ("radial") puts 10% there, and this is our reading of the paper. The third law, with 46%,
# is the library's default for your own functions.

# %%
from niche_lib.methods.dpna.circles import scatter

for law, share in {"uniform": 0.01, "radial": 0.10, "close": 0.46}.items():
    samples = scatter(np.zeros((1, 2)), np.ones(1), 50_000, law, rng)[0]  # in a circle of radius 1
    near_centre = np.linalg.norm(samples, axis=1) < 0.1
    assert abs(near_centre.mean() - share) < 0.015

# %% [markdown]
# ## Merging
#
# Splits make circles, and climbing brings several to the same peak, so something must thin them
# out. The circles are visited fittest first, and each survivor **clears** all the other centres
# inside it. This is Chapter 1's choice of seeds, except that each has its own radius and the
# losers are deleted.
#
# Alone, that would undo the splits, since a newborn child is often unfit and inside a big circle.
# So first every circle shrinks until it covers no child of this round (the paper's Fig. 7). In the
# code, SciPy's `KDTree` is just a quick way to look up which points are near which.

# %%
from niche_lib.methods.dpna.circles import clear, make_room

viz.show_source(clear, make_room)

# %% [markdown]
# Try it on three circles: a big, fit one, a newborn child near another pit, and a straggler.

# %%
x = np.array([[0.1, -0.7], [1.5, -0.6], [-0.5, 0.0]])  # a big circle, a child and a straggler
radius, is_child = np.array([2.2, 0.4, 0.5]), np.array([False, True, False])
shrunk = make_room(x, radius, is_child)
cases = {
    "clear at once": (radius, clear(x, camel.fitness(x), radius)),
    "make room, then clear": (shrunk, clear(x, camel.fitness(x), shrunk)),
}
assert [stays.tolist() for _, stays in cases.values()] == [[1, 0, 0], [1, 1, 0]]  # 1 if it stays
viz.show(pictures.merging(camel, x, is_child, cases), "Shrinking the big circle saves the child.")

# %% [markdown]
# On the left the big circle clears both, and the child's pit is lost. On the right it first shrinks
# as far as the child's centre, so only the straggler goes.
#
# ## The whole run
#
# Here are the paper's six steps, under its own numbers. Steps 2 to 5 make one round.
#
# 1. **Start.** Draw some points (we draw ten), give each the same **first radius**, here 3, and
#    clear.
# 2. **Detect.** Probe every circle, and let it split, stay or age.
# 3. **Local search**, with the guard.
# 4. **Merge.** Make room for the children, and clear.
# 5. **Insert.** Try ten random points. Those outside every circle join, with the mean radius.
# 6. **Last detect.** Most circles are still on their way somewhere when the run ends. Probe each
#    at a tenth of its radius, and report it only if none of those points beats its centre.
#
# The library also gives that last test to any circle that comes to rest, so that you can stop a
# run at any round and have an answer. Step through the first rounds slowly.

# %%
run = find_optima(camel, method="dpna", preset="paper", rng=0, record=True)
first_crowd = int(np.argmax([len(step.population) >= 15 for step in run.history]))
pictures.play_circles(run, camel, still=first_crowd)

# %% [markdown]
# At first one huge circle settles on a deepest pit and covers nearly everything. Then a newcomer
# lands in a free corner, a probe finds a valley, and the shrinking begins. Smaller circles leave
# more ground free, so more insertions succeed, and they inherit the smaller mean radius.

# %%
last = run.history[-1]
assert len(last.population) > 5 * len(last.optima)  # far more circles than answers
assert np.median(last.radii) < 3 / 5  # and far smaller than they began
viz.show(pictures.census(run), "The circles grow in number and shrink, and then both level off.")

# %% [markdown]
# Births and deaths come into balance with far more circles than peaks. The number of circles
# does not count the peaks, then: it is the last detect that picks the answer out of the crowd.
#
# ## Which part does the work?
#
# **Predict.** The explorer below reruns 50 rounds. How many pits are found without splitting? Does
# that change if the first radius is 0.5? And with splitting on, can a first radius be too large?

# %%
pictures.run_explorer(camel, rounds=50)

# %% [markdown]
# <details><summary>Answer</summary>
#
# Without splitting, a radius of 3 never shrinks, and as a rule one pit is found. A radius of 0.5
# needs no repair, and finds most or all of the six without a single split, for far fewer
# evaluations. Splitting is insurance against a bad guess.
#
# The insurance has a limit. With a first radius of 4.25 or more, a circle on a deepest pit covers
# the whole box, and nothing can be inserted. Its own probes end at the edges of the box, where
# fitness is far below any valley's, and that is the rule's blind spot. Most runs end with one pit.
#
# </details>
#
# Now the same question for every mechanism, in an ablation of six runs each.


# %%
def camel_runs(n, **options):
    """The tallies of n runs with the paper's settings, changed by these options."""
    runs = (find_optima(camel, method="dpna", preset="paper", rng=s, **options) for s in range(n))
    return [count_optima(run, camel) for run in runs]


def found(tallies):
    return [tally.found for tally in tallies]


variants = {
    "everything": {},
    "no guard": {"guard": False},
    "life time of one round": {"lifetime": 1},
    "no room for children": {"protect_children": False},
    "no insertion": {"insertions": 0},
    "no splitting": {"splitting": False},
    "no local search": {"samples": 0},
}
counts = {name: found(camel_runs(6, iterations=50, **off)) for name, off in variants.items()}
viz.show(
    plot_ablation({"minima found, of 6": counts}),
    "Without insertion, splitting or local search little is found.",
)

# %%
means = {name: np.mean(runs) for name, runs in counts.items()}
assert means["everything"] > 4.5
for refinement in ["no guard", "life time of one round"]:
    assert means[refinement] > 3.5
for essential in ["no insertion", "no splitting", "no local search"]:
    assert means[essential] < means["everything"] - 2

# %% [markdown]
# On this function the guard and the life time are refinements. Splitting is essential, but it
# cannot work alone. It needs insertion to put probes in new places, and in most runs it needs the
# other circles to make room, to keep its children alive. Without local search, hardly a centre is
# near enough to a pit to count.
#
# ## The paper's experiments
#
# ### The camel
#
# $$f(x, y) = \left(4 - 2.1x^2 + \tfrac{1}{3}x^4\right)x^2 + xy + (4y^2 - 4)\,y^2 \tag{1}$$
#
# The paper makes 100 runs of 100 rounds from a radius of 3. We make ten, and count a pit as found
# if a reported point is within 0.1 of it.

# %%
ours = camel_runs(10)
print(f"Camel: {np.median(found(ours)):.0f} of {len(camel.optima)} minima in the median run")
assert np.median(found(ours)) == 6 and camel.tolerance == 0.1

# %% tags=["nbval-ignore-output"]
perfect = [tally.found == 6 and tally.false == 0 for tally in ours]
print(f"All six and nothing false: {rate(perfect):.0%} of {len(ours)} runs")
assert sum(perfect) >= 8

# %% [markdown]
# The paper's Table 4.1 has all six in only 53% of runs. Have we beaten the authors at their own
# method? Look at what happens when we change only the detail that they left out: how local search
# samples.

# %%
from niche_lib.chapters.ch05_peak_detection.claims import TABLE_4_1

assert TABLE_4_1[6] == 53
readings = {
    f"uniform,\n{n} samples": found(camel_runs(6, sampling="uniform", samples=n)) for n in (10, 40)
}
readings["radial,\n10 samples"] = found(ours)
few, many, radial = map(np.mean, readings.values())
assert few < 5 and few < many and few < radial
viz.show(
    pictures.beside_table(TABLE_4_1, readings),
    "The paper's counts lie between ours with few uniform samples and ours with radial ones.",
)

# %% [markdown]
# The result moves from far worse than the paper's to better, so some number of samples would match
# it. That would prove nothing about what the authors did: by turning this one knob we could have
# matched many another table too. We chose the radial law because it works, and leave the mismatch
# in view. With few uniform samples the circles do reach the pits, but stand too roughly on them to
# pass the last detect. Report every circle instead, and the pits are there:

# %% tags=["nbval-ignore-output"]
unfiltered = found(camel_runs(2, sampling="uniform", last_detect=False))
print("Pits found in two runs with no last detect:", *unfiltered)
assert np.mean(unfiltered) >= 5

# %% [markdown]
# Below, the table's headline figures and two other claims are tested on fresh random seeds. The
# *literal* reading samples uniformly, and lets a circle die in its first round without a peak. Six
# runs give wide intervals, in which a figure is easily "reproduced". The command `niche reproduce`
# makes the full 100.

# %%
from niche_lib.chapters.reproduce import check_claims, show_claims

quick = ("6 of the 6", "all 6", "mean minima", "starts with", "rank rule")
show_claims(check_claims("dpna", runs=6, only=lambda c: any(words in c.text for words in quick)))

# %% [markdown]
# ### Shubert's function
#
# $$f(x, y) = \sum_{i=1}^{5} i \cos\big((i+1)x + i\big) \cdot
# \sum_{i=1}^{5} i \cos\big((i+1)y + i\big) \tag{2}$$
#
# You met this function in Chapter 3. Here it is minimised, on a smaller box with 264 minima inside
# it, 8 of them global. Nobody tells DPNA that number: the population grows to suit. The paper runs
# 50 rounds from a radius of 2, and says that it found the great majority. We carry on to 120
# rounds.

# %%
shubert = problems.shubert_minima
options = {"method": "dpna", "preset": "paper_shubert", "iterations": 120, "record": True}
long_runs = [find_optima(shubert, rng=seed, **options) for seed in range(3)]
deepest = [count_optima(run, shubert, counts="global").found for run in long_runs]
print(f"Shubert: {max(deepest)} of 8 global minima in the best of {len(long_runs)} runs")
assert max(deepest) == shubert.optima.is_global.sum() == 8 and len(shubert.wanted) == 264

# %% tags=["nbval-ignore-output"]
early = np.mean([count_optima(run.history[50].optima, shubert).peak_ratio for run in long_runs])
late = np.mean([count_optima(run, shubert).peak_ratio for run in long_runs])
print(f"All 8 global minima in {deepest.count(8)} of {len(deepest)} runs")
print(f"Peak ratio: {early:.0%} after 50 rounds, {late:.0%} after 120")
assert 0.6 < early < 0.78 and late > 0.9

stages = {"50 rounds": long_runs[0].history[50].optima, "120 rounds": long_runs[0]}
viz.show(pictures.results(stages, shubert, 4.8), "Many minima are missed at first, and few later.")

# %% [markdown]
# The paper's 50 rounds find about seven minima in ten, and 120 rounds more than nine in ten.
#
# ## Where it breaks
#
# **It is very expensive.** The paper counts rounds, never evaluations, and in every round each of
# hundreds of circles pays for its probes and samples again. Compare the simplest rival there is:
# evaluate a 100 by 100 grid, and report each point that no neighbour beats.

# %%
grid = find_optima(shubert, method="grid", max_evals=100 * 100, polish=0, shift=False)
print("Grid:", count_optima(grid, shubert).found, "minima for", grid.nfev, "evaluations")
assert count_optima(grid, shubert).found == 264
assert np.mean([run.nfev for run in long_runs]) > 100 * grid.nfev
viz.show(
    pictures.progress(long_runs, grid, shubert, paper_rounds=50),
    "A grid finds every minimum with a hundredth of the evaluations that DPNA spends.",
)

# %% [markdown]
# The grid finds all 264 for less than a hundredth of the cost. Its points are rougher than DPNA's,
# and it would be hopeless in ten dimensions, but in two it is the method to beat.
#
# **A narrow ridge fools the last detect.** The paper's third function is a product. Its first
# factor, Rosenbrock's function, has a curved trench, which is a ridge of fitness:
#
# $$f(x, y) = \big(100\,(x - y^2)^2 + (y - 1)^2\big) \cdot 100\,(x - y + 4)^2 \tag{3}$$
#
# It is zero at $(1, 1)$ and all along the line $x = y - 4$, so there is no number of peaks to
# detect. We pool the answers of three runs.

# %%
product = problems.rosenbrock_product
assert not product([[1, 1], [-4, 0], [-1, 3]]).any()  # zero at the point, and on the line

runs = [find_optima(product, method="dpna", preset="paper_shubert", rng=s) for s in range(3)]
x, y = np.vstack([run.x for run in runs]).T
on_line, on_parabola = abs(x - y + 4) < 0.1, abs(x - y**2) < 0.1
far_from_minimum = np.hypot(x - 1, y - 1) > 0.3
assert on_line.any() and (on_parabola & far_from_minimum).any()
viz.show(pictures.valleys(np.c_[x, y], product), "Points lie along a line and along a parabola.")

# %% [markdown]
# DPNA reaches both the line and the point, as the paper says. But it also reports points along the
# parabola $x = y^2$, the crest of the ridge, which is still rising towards $(1, 1)$. From a narrow
# crest nearly every direction leads down, so two random probes seldom find the way on.
#
# **The paper leaves gaps.** These are the ones that matter most.
#
# | In the text we worked from | What we do |
# |---|---|
# | It speaks of peaks, but its counts fit the functions' minima | We minimise |
# | A circle with no peak survives if "peak(A) > 5", but that counter starts at 1 and falls | We read $-5$ |
# | Local search tries "some" points | Ten, at a uniform distance |
# | Nothing on probes that leave the box | We shorten them, so that they stay straight and evenly spaced |
# | An inserted radius is kept from being "too small" | It is at least 5% of the first radius |
# | Function (3) has no bounds | We use $\pm 5$ |
#
# The literal reading, `preset="literal"`, keeps the 5, so that the first round without a peak is
# fatal, and samples uniformly.
#
# With no preset, `method="dpna"` scales the first radius to your box, and turns newcomers away
# when more circles are climbing than your budget can bring to the top.
#
# ## What to remember
#
# - Five heights in a row can prove that there is a valley. They cannot prove that there is none.
# - A radius need not be one number, fixed in advance. Splitting repairs one that is too large,
#   with the help of insertion and shrinking.
# - A detail that a paper leaves out can matter more than those it states.
# - Ask for the cost in evaluations, and compare it with a grid's.
#
# Now try the [exercises](../exercises/05_peak_detection.ipynb), where you will cure the rule's
# blind spots. Then [Chapter 6](06_showdown.ipynb) gives all five methods the same budget.
#
# **Reference.** Qiang Hua, Bin Wu and Hao Tian, *A Detecting Peak's Number Technique for
# Multimodal Function Optimization*.
