# %% [markdown]
# # 8. Your own problem
#
# So far every landscape came with its true optima marked. Yours will not. It will not even come as
# a landscape: it will be a machine, a set of equations or a table of measurements. Give a search
# such a problem and it returns a tidy list, and you are left with two doubts. Is everything on
# the list real? Is everything real on the list?
#
# This chapter works through three real problems. Each is small enough to be solved a second way,
# so that we can check. Then comes a template for your own function, with what to do about
# constraints and noise, and how to judge whether optima are still missing. You need
# [Chapter 0](00_why_niching.ipynb); [Chapter 7](07_putting_it_together.ipynb) explains the method
# that we use throughout, which is what `find_optima` runs unless you name another.
#
# Choose **Run > Run All Cells** to start the sliders.

# %%
import numpy as np
from scipy.optimize import brentq
from scipy.spatial.distance import cdist

from niche_lib import find_optima, problems, viz
from niche_lib.chapters.ch08_your_own_problem import figures as pictures
from niche_lib.chapters.ch08_your_own_problem import template

# %% [markdown]
# ## Every posture of a robot arm
#
# Our arm has three joints. It *turns* about an upright column. Its *shoulder* sits 0.4 m out from
# the column and lifts an upper arm of 1 m. Its *elbow* bends a forearm of 0.8 m. With the shoulder
# at angle $s$ and the elbow at angle $e$, the hand is $r$ out from the column and $z$ up:
#
# $$
# \begin{aligned}
# r &= 0.4 + \cos s + 0.8 \cos(s + e) \\
# z &= \sin s + 0.8 \sin(s + e)
# \end{aligned} \tag{1}
# $$
#
# The turn then swings the hand around the column. Each angle may cover one full circle, and those
# three ranges are our box. A choice of the three angles is a **posture**.

# %%
OFFSET, UPPER, FORE = 0.4, 1.0, 0.8


def joints(angles):
    """Column, shoulder, elbow and hand in space, shape (n, 4, 3), for n postures."""
    turn, shoulder, elbow = angles.T[:, :, None]
    # Walk along the arm, adding up how far out and how far up each piece takes us.
    slope = np.hstack([0 * turn, 0 * turn, shoulder, shoulder + elbow])
    lengths = np.array([0, OFFSET, UPPER, FORE])
    out, up = np.cumsum(lengths * np.cos(slope), 1), np.cumsum(lengths * np.sin(slope), 1)
    # Then swing the whole arm around the column.
    return np.stack([out * np.cos(turn), out * np.sin(turn), up], axis=2)


# %% [markdown]
# The useful question is the reverse: which angles put the hand *here*? This is the first of
# the chapter's recipes. **To solve equations, minimise the sum of their squared errors.** Every
# solution is then a minimum, with the value zero. `find_optima` minimises unless told otherwise,
# and `args` passes the target on to our function. That function takes a whole batch of postures
# at once, which is much faster, and `vectorized=True` says so.


# %%
def miss(angles, target):
    return ((joints(angles)[:, 3] - target) ** 2).sum(axis=1)


def arm_search(target, rng=0):
    # A full circle for each angle, in radians: turn, shoulder and elbow.
    box = [(-np.pi / 2, 3 * np.pi / 2), (-np.pi, np.pi), (-np.pi, np.pi)]
    return find_optima(miss, box, args=(target,), vectorized=True, max_evals=6000, rng=rng)


# %% tags=["nbval-ignore-output"]
target = np.array([1.0, 0.0, 0.5])
arm_search(target)

# %% [markdown]
# Each row is a posture. Read the values, under `fun`, first. Four are zero, as nearly as a computer
# can say it. The rest are far above zero, and each has an angle at the end of its range. They are
# true local minima, made by our box: the arm would get closer if the joint could turn beyond that
# **wall**, the edge of the box. But they are not solutions. **The search finds minima, and it is
# your job to say which of them answer the question.**

# %%
ZERO = 1e-10  # a squared error, so the hand is within 0.01 mm


def postures(target, rng=0):
    result = arm_search(target, rng)
    return result.x[result.fun < ZERO]


# %% [markdown]
# **Predict.** Move the target away from the column. Do the four postures vanish one by one, in
# pairs, or all together?

# %%
pictures.arm_explorer(postures, joints)

# %% [markdown]
# <details><summary>Answer</summary>
#
# In pairs. Two postures have the shoulder on the far side of the column, and reach back over it. As
# the target moves away they straighten, until elbow up and elbow down are the same posture, and
# then both are gone. The two with the shoulder in front vanish in the same way later: four, two,
# none.
#
# </details>
#
# Now the check. For this arm the law of cosines gives the elbow's angle, and the rest follows. You
# need not follow the trigonometry. We compare the formula with the search on random targets, some
# of them out of reach.


# %%
def postures_by_formula(target):
    x, y, z = target
    found = []
    for side, turn in [(1, np.arctan2(y, x)), (-1, np.arctan2(y, x) + np.pi)]:
        out = side * np.hypot(x, y) - OFFSET
        cosine = (out**2 + z**2 - UPPER**2 - FORE**2) / (2 * UPPER * FORE)
        if abs(cosine) >= 1:  # out of reach from this side of the column
            continue
        for elbow in [np.arccos(cosine), -np.arccos(cosine)]:
            lift = np.arctan2(z, out) - np.angle(UPPER + FORE * np.exp(1j * elbow))
            found.append([turn, (lift + np.pi) % (2 * np.pi) - np.pi, elbow])
    return np.reshape(found, (-1, 3))


def agree(ours, theirs, within=1e-4):
    """Are these the same points, in any order?"""
    return len(ours) == len(theirs) == (cdist(ours, theirs) < within).any(axis=0).sum()


# %% tags=["nbval-ignore-output"]
targets = np.random.default_rng(0).uniform([0.2, -1, -1], [2.2, 1, 1], (12, 3))
right = sum(agree(postures(each), postures_by_formula(each)) for each in targets)
print(f"search and formula give the same postures for {right} of {len(targets)} targets")

# %% tags=["remove-cell"]
# Check that agreement, equation 1, and the answer: four postures, then two, then none.
assert right >= 11
hand = [0.4 + np.cos(0.3) + 0.8 * np.cos(0.8), 0, np.sin(0.3) + 0.8 * np.sin(0.8)]
assert np.allclose(joints(np.array([[0, 0.3, 0.5]]))[0, 3], hand)
assert [len(postures(np.array([out, 0, 0.5]))) for out in (1.0, 1.7, 2.3)] == [4, 2, 0]

# %% [markdown]
# Add a tilted joint or a bent link and that formula is useless. The search would need only a new
# `joints`.
#
# ## Every steady state of a reactor
#
# A chemical flows through a stirred tank, where it reacts and gives off heat. Heat speeds the
# reaction, which gives off more heat. The same tank, with the same **feed** (what flows in), may
# therefore stay cold or become hot, and whoever runs it wants to know of both.
#
# Let $x$ be the **conversion**, the share of the chemical that has reacted. The feed arrives with a
# conversion $x_\text{in}$ and a temperature $T_\text{in}$, both 0 when it is fresh. In scaled units
# the temperature is $T = T_\text{in} + 7\,(x - x_\text{in})$, and the reaction's rate is
# $k = \mathrm{Da}\; e^{T}$, where the Damköhler number $\mathrm{Da}$ is its speed when cold
# (`speed` in the code). The tank is **steady** when the conversion that this rate sustains is the
# conversion that it has:
#
# $$
# \frac{x_\text{in} + k}{1 + k} - x = 0 \tag{2}
# $$
#
# Call the left side of equation 2 the *imbalance*. The box is $x$ from 0 to 1. For one tank we can
# draw the imbalance, and find its zeros the classic way: look along a fine grid for changes of
# sign, and locate each precisely with SciPy's `brentq`.


# %%
def imbalance(x, speed, x_in=0.0, heat_in=0.0):
    k = speed * np.exp(heat_in + 7 * (x - x_in))
    return (x_in + k) / (1 + k) - x


def zeros(func, *args):
    x = np.linspace(0, 1, 2001)
    sign = np.sign(func(x, *args))
    return [brentq(func, x[i], x[i + 1], args) for i in np.flatnonzero(sign[:-1] != sign[1:])]


one_tank = np.array(zeros(imbalance, 0.05))
viz.show(
    pictures.tank_balance(lambda x: imbalance(x, 0.05), one_tank),
    "The imbalance crosses zero three times, and its square has a minimum at each crossing.",
)

# %% [markdown]
# Three steady states: a cold one, a hot one, and between them an unstable one, which the tank
# leaves after the smallest disturbance. Now pipe the first tank into a second, through a cooler
# that leaves 30% of the heat. That makes two equations in two unknowns, and our recipe applies.


# %%
def imbalances(points, speed):
    first, second = points.T
    return np.c_[imbalance(first, speed), imbalance(second, speed, first, 0.3 * 7 * first)]


def reactor_search(speed, rng=0):
    def error(points):
        return (imbalances(points, speed) ** 2).sum(axis=1)

    return find_optima(error, [(0, 1), (0, 1)], vectorized=True, max_evals=6000, rng=rng)


# %% [markdown]
# In the picture, the first tank is steady on the upright lines, and the second on the dashed
# curves. The steady states of the pair are where they cross.
#
# **Predict.** As you raise $\mathrm{Da}$ to 0.06, the curves slide apart and crossings vanish. What
# will the search report where two curves come close without touching?

# %%
pictures.reactor_explorer(imbalances, reactor_search, ZERO)

# %% [markdown]
# <details><summary>Answer</summary>
#
# A minimum above zero, marked with a cross. The equations are *almost* satisfied there, so the
# squared error has a dip. It is no steady state, and the test against `ZERO` throws it out. It is
# still worth a look: it warns you that a small change of speed would create a pair of real ones.
#
# </details>
#
# The check uses something that the search does not know: the first tank is not affected by the
# second. So we can solve the first alone, and then the second for each of the first's states.


# %%
def states_tank_by_tank(speed):
    pairs = []
    for first in zeros(imbalance, speed):
        pairs += [(first, second) for second in zeros(imbalance, speed, first, 0.3 * 7 * first)]
    return np.array(pairs)


for speed in [0.01, 0.03, 0.05]:
    truth = states_tank_by_tank(speed)
    runs = [reactor_search(speed, seed) for seed in range(3)]
    right = sum(agree(run.x[run.fun < ZERO], truth) for run in runs)
    verdict = "find them all" if right >= 2 else "miss some"
    print(f"Da = {speed}: steady states: {len(truth)}, and most runs of the search {verdict}")

# %% tags=["remove-cell"]
# Check the three states of one tank, and the answer at Da = 0.06.
runs = [reactor_search(0.06, seed) for seed in range(3)]
assert len(one_tank) == 3 and len(states_tank_by_tank(0.06)) == 3
assert sum(agree(run.x[run.fun < ZERO], states_tank_by_tank(0.06)) for run in runs) >= 2
assert sum((run.fun > ZERO).any() for run in runs) >= 2

# %% [markdown]
# Pipe some of the output back to the inlet and the tanks can no longer be solved one by one. The
# search would work as before.
#
# ## Every period that fits the data
#
# A star's brightness rises and falls. We measure it on twelve nights, within minutes of midnight,
# since that is when it is high in the sky. What is its period? We make the data ourselves, so
# that we know: 3.2 days.

# %%
rng = np.random.default_rng(0)
days = np.array([-7, -6, -5, -4, -2, -1, 0, 2, 3, 5, 6, 7]) + rng.uniform(-0.005, 0.005, 12)
brightness = np.sin(2 * np.pi * days / 3.2 + 0.5) + rng.normal(0, 0.15, 12)
viz.show(pictures.observations(days, brightness), "Twelve measurements, about a day apart.")

# %% [markdown]
# The model is a wave in the time $t$:
#
# $$
# a \cos 2\pi\nu t + b \sin 2\pi\nu t \tag{3}
# $$
#
# It has three unknowns. The frequency $\nu$ is one over the period, and we allow 0.05 to 1.45
# cycles a day. The numbers $a$ and $b$, each from −2 to 2, set the wave's size and its timing. The
# second recipe is like the first. **To fit a model, minimise the sum of its squared errors on the
# data.** This time no minimum will be zero, since the data are noisy. The function takes one point
# at a time, as most people's functions do.


# %%
def wave(parameters, t):
    frequency, a, b = parameters
    return a * np.cos(2 * np.pi * frequency * t) + b * np.sin(2 * np.pi * frequency * t)


def misfit(parameters):
    return ((wave(parameters, days) - brightness) ** 2).sum()


fits = find_optima(misfit, [(0.05, 1.45), (-2, 2), (-2, 2)], max_evals=30_000, rng=0)

# %% [markdown]
# For the check, note that at a fixed frequency the best $a$ and $b$ come from linear least
# squares. So we can scan the frequency alone, as astronomers do in a *periodogram*.

# %%
frequencies = np.linspace(0.05, 1.45, 1401)
phases = 2 * np.pi * frequencies[:, None] * days
errors = np.array([np.linalg.lstsq(np.c_[np.cos(p), np.sin(p)], brightness)[1][0] for p in phases])
viz.show(
    pictures.periodogram(frequencies, errors, fits),
    "The search's fits sit in the dips of the scan. Three dips are almost equally deep.",
)

# %% [markdown]
# The search's fits sit in the dips, the shallow ones too. The two thin downward spikes, at a half
# and at one cycle a day, are fits that need an enormous $a$ or $b$. Our box excludes those, and
# the scan does not.
#
# Three fits are almost equally good, though their periods are about 3.2, 1.45 and 0.76 days. Which
# of them comes first depends on the noise. An ordinary optimiser would have returned one, with no
# hint of the other two. The list tells you something that no single answer can: *these data cannot
# decide*.
#
# **Predict.** We have no measurement for three of the nights, marked below by dotted lines. Would
# measuring at those three midnights decide between the fits? Step through fits 0, 1 and 2. (Fit 0
# is the best fit, so it hides the dashed curve.)

# %%
missing = np.array([-3, 1, 4])
pictures.fit_explorer(days, brightness, wave, fits, marked=missing)

# %% [markdown]
# <details><summary>Answer</summary>
#
# No. The three waves meet on the dotted lines too, as they do at every midnight. From one midnight
# to the next, the true wave advances by a fraction of a cycle. A wave that advances by a whole
# cycle *plus* that fraction looks just the same at the moments when we look, and so can one that
# advances by a whole cycle *minus* it. Such false periods are called **aliases**. To decide,
# measure a few hours before or after midnight, when the three waves disagree.
#
# </details>

# %% tags=["remove-cell"]
# Check that the three best fits are the deepest dips, nearly level, and alike only at midnight.
dips = 1 + np.flatnonzero((errors[1:-1] < errors[:-2]) & (errors[1:-1] < errors[2:]))
deepest = dips[np.argsort(errors[dips])[:3]]
assert agree(fits.x[:3, :1], frequencies[deepest, None], within=1e-3)
assert np.allclose(np.sort(1 / fits.x[:3, 0]), [0.76, 1.45, 3.2], rtol=0.03)
assert fits.fun[2] < 1.5 * fits.fun[0] and fits.fun[3] > 5 * fits.fun[0]
gaps = [np.ptp([wave(fit, missing + late) for fit in fits.x[:3]], axis=0) for late in (0, 4 / 24)]
assert gaps[0].max() < 0.05 and gaps[1].min() > 0.5

# %% [markdown]
# ## Two complications
#
# ### Constraints
#
# `find_optima` knows only boxes. If some points in the box are not allowed, make their values
# worse by a **penalty**. Take Himmelblau's function from Chapter 0, with $x$ and $y$ from −6 to 6,
# and allow only points within 3.8 of the origin. A point's *excess* $c$ is how far it lies outside
# that disc, or 0 if it is inside. We choose a *weight* $w$, and maximise
#
# $$
# \begin{aligned}
# 200 &- (x^2 + y - 11)^2 \\
# &- (x + y^2 - 7)^2 - w\,c^2
# \end{aligned} \tag{4}
# $$


# %%
def within_reach(weight):
    def penalised(points):
        excess = np.maximum(0, np.linalg.norm(points, axis=1) - 3.8)
        return problems.himmelblau(points) - weight * excess**2

    box = problems.himmelblau.bounds
    return find_optima(penalised, box, maximize=True, vectorized=True, max_evals=5000, rng=0)


# %% [markdown]
# **Predict.** Three of the four peaks are outside the allowed disc. Do they disappear when you
# raise the weight to 1,000?

# %%
pictures.penalty_explorer(problems.himmelblau, within_reach, 3.8)

# %% [markdown]
# <details><summary>Answer</summary>
#
# No, they move to the edge, each to the best allowed point on its own hill. They stop just outside
# it, because a squared penalty is almost nothing for a tiny excess. At 10,000, ten times the
# weight, about a tenth of the excess is left. So raise the weight until what is left does not
# matter, or put the limit a little inside the real one, and test the answers against the real one.
#
# </details>

# %% tags=["remove-cell"]
# Check that three of four optima lie just outside, ten times less so at the higher weight.
radii = [np.linalg.norm(within_reach(weight).x, axis=1) for weight in (1000, 10_000)]
assert [len(each) for each in radii] == [4, 4] and (radii[1] > 3.8).sum() == 3
assert 8 < (radii[0].max() - 3.8) / (radii[1].max() - 3.8) < 12

# %% [markdown]
# Where your function cannot be computed at all, return `np.nan`. Such points count as the worst
# possible and are never reported. A penalty is better when you have the choice, since its slope
# shows the way back.
#
# ### Noise
#
# A simulation that draws fresh random numbers gives a different value each time, even at the same
# point. The search then cannot tell a shallow valley from an unlucky draw. The cure is to **draw
# the random numbers once**, and use the same ones for every point.
#
# Here is a process with one setting $x$, from 0.05 to 0.95. The **yield** of one batch, the amount
# of product that it makes, is
#
# $$
# q\,(1 + 0.1 \sin^2 5\pi x) \tag{5}
# $$
#
# where $q$, the quality of the raw material, is random, with mean 1 and standard deviation 0.3.
# There are five best settings: 0.1, 0.3, 0.5, 0.7 and 0.9. We simulate 50 batches, and take the
# mean.


# %%
def mean_yield(points, quality):
    return (quality * (1 + 0.1 * np.sin(5 * np.pi * points) ** 2)).mean(axis=1)


rng = np.random.default_rng(0)
same_draws = rng.normal(1, 0.3, 50)
simulations = {
    "fresh draws": lambda points: mean_yield(points, rng.normal(1, 0.3, (len(points), 50))),
    "the same draws": lambda points: mean_yield(points, same_draws),
}
search = {"bounds": (0.05, 0.95), "maximize": True, "vectorized": True, "max_evals": 5000}
cases = {name: (func, find_optima(func, rng=0, **search)) for name, func in simulations.items()}
viz.show(
    pictures.noisy_curves(cases, truth=lambda x: mean_yield(x[:, None], 1)),
    "With fresh draws, noise hides most of five peaks. With the same draws, all five are found.",
)

# %% tags=["remove-cell"]
# Check both halves of the picture, and the warning.
noisy, frozen = cases["fresh draws"][1], cases["the same draws"][1]
assert agree(frozen.x, np.array([[0.1], [0.3], [0.5], [0.7], [0.9]]))
assert np.allclose(frozen.fun, 1.1 * same_draws.mean())
assert len(noisy.x) <= 3 and "noisy" in noisy.message

# %% [markdown]
# With fresh draws the noise is as large as the valleys, and the search misses peaks. (Its
# `message` warns that the function is noisy.) With the same draws it finds all five. Their heights
# are still wrong, but all by the same factor, so points are compared fairly. In other simulations
# the draws can move the peaks too: repeat with another 50, and trust the peaks that do not move.
# If the noise comes from a real instrument, fit a smooth model to your measurements and search
# that.
#
# ## The template
#
# Replace the next cell with your own function and box, and run the cells from there. The example
# is a function that you cannot draw, since it has four variables.


# %% tags=["template"]
def my_function(x):
    """One point in, one number out."""
    a, b, c, d = x
    return np.sin(a) * np.cos(b) + 0.1 * (a - c) ** 2 + (d * d - 1) ** 2 + 0.05 * b + 0.1 * d


my_bounds = [(-3, 6), (-2, 5), (-4, 7), (-2, 2)]
my_names = ["a", "b", "c", "d"]
my_options = {"maximize": False, "max_evals": 20_000, "vectorized": False, "args": ()}

# %% [markdown]
# **The function.** If it takes a batch of points, as the arm's did, set `vectorized` to `True`. If
# it needs more arguments after the point, put them in `args`.
#
# **The box.** Make it as small as you safely can, since doubling any one range doubles the volume
# to be searched. Units do not matter, as each side is rescaled. But if a variable ranges over
# powers of ten, search over its logarithm, or nearly all the effort goes to its largest values.
# To hold a variable still, give it equal bounds. If swapping two variables changes nothing,
# expect every optimum twice.
#
# **The budget.** Time one evaluation, decide how long you will wait, and divide. By default
# `max_evals` is 25,000 for each variable. If an evaluation takes more than a few hundredths of a
# second, add `"workers": -1` to use every core; the answer stays the same. If only the best value
# matters, and you want every point that attains it, add `"target": "global"`.
#
# **Stopping.** Press the notebook's stop button once. You get the optima found so far, with a note
# that the search was cut short, and the cells below are not run.

# %% tags=["template", "nbval-ignore-output"]
mine = find_optima(my_function, my_bounds, rng=0, record=True, **my_options)
template.list_optima(mine, my_names)
template.halt_if_stopped(mine)

# %% [markdown]
# ### Seeing the optima
#
# With one variable the next cell draws a curve, and with two a map. That takes up to 2,500 more
# evaluations, so skip it if your function is slow.
#
# With more variables there is no map. Instead, each variable gets an upright axis, and each optimum
# is a line across them. The six best are coloured, with the better ones drawn wider so that they
# show beneath the others. Where the lines meet, the optima agree. Where they spread, you have a
# choice. A line that touches the top or the bottom is on a wall of your box, so ask whether that
# wall is real or only your guess.

# %% tags=["template"]
viz.show(
    template.overview(my_function, mine, my_bounds, my_names, **my_options),
    "Every optimum that the search found, and its place in the box.",
)

# %% [markdown]
# To see the ground round one optimum, cut through it along each variable. Each cut has its own
# vertical scale, so read the numbers before you compare them. A narrow dip means that the variable
# must be set with care. A flat cut means that it hardly matters, and that your optimum may be just
# one point of a long valley floor.

# %% tags=["template"]
calling = {key: my_options[key] for key in ("args", "vectorized") if key in my_options}
for best in mine.x[:1]:  # use [:3] to see the best three
    cuts = viz.plot_slices(my_function, best, my_bounds, my_names, **calling)
    viz.show(cuts, "A cut through one optimum along each variable.")

# %% [markdown]
# ### Is anything missing?
#
# No search that only asks for values can prove that it has found everything: a narrow enough peak
# can hide between any points that you have tried. But you can gather evidence, in two ways.
#
# The first is the **discovery curve**: the optima found so far, against the evaluations spent. If
# it was still rising when the budget ended, there is more to find. If it has been flat for most of
# the run, whatever is left probably has a much smaller basin than anything you have.
# `mine.message` says which, in words.

# %% tags=["template"]
viz.show(viz.plot_discovery(mine), "The count of optima found, against the evaluations spent.")

# %% [markdown]
# The second is how ecologists count fish. Catch some and tag them, then catch again. If nearly all
# of the second catch wear tags, you have seen most of the pond. For us a catch is a run with a new
# random seed. With $n_1$ optima in one run, $n_2$ in the other and $m$ in both, a share $m / n_2$
# of the second catch is tagged. If the $n_1$ tagged fish are the same share of the pond, it holds
# about $n_1 n_2 / m$.


# %% tags=["template"]
def compare_runs(first, second, bounds):
    if "interrupted" in (first.status, second.status):
        print("A search was cut short, so the two cannot be compared. Let both finish.")
        return np.nan
    side = np.ptp(np.array(bounds, dtype=float, ndmin=2), axis=1)
    scale = np.where(side > 0, side, 1)
    # Two optima are the same if they are within a thousandth of the box of each other.
    both = (cdist(first.x / scale, second.x / scale) < 1e-3).any(axis=1).sum()
    estimate = len(first.x) * len(second.x) / both if both else np.inf
    print(f"{len(first.x)} and {len(second.x)} optima, {both} in both: about {estimate:.0f} in all")
    return estimate


# %% tags=["template", "nbval-ignore-output"]
again = find_optima(my_function, my_bounds, rng=1, **my_options)
template.halt_if_stopped(again)
estimate = compare_runs(mine, again, my_bounds)

# %% [markdown]
# When the two runs agree, you are probably done. To see the warning sign, give the search too small
# a budget on a function where we know the truth. Rastrigin's function, with $x$ and $y$ from −5.12
# to 5.12, has 121 minima:
#
# $$
# \begin{aligned}
# f(x, y) = 20 &+ x^2 - 10 \cos 2\pi x \\
# &+ y^2 - 10 \cos 2\pi y
# \end{aligned} \tag{6}
# $$

# %% tags=["nbval-ignore-output"]
rastrigin = problems.rastrigin(2)
short = [find_optima(rastrigin, max_evals=3000, rng=seed, record=True) for seed in (0, 1)]
long = find_optima(rastrigin, max_evals=30_000, rng=0, record=True)
estimate = compare_runs(*short, rastrigin.bounds)
viz.show(
    viz.plot_discovery(long, short[0]),
    "A short run stops while its curve still rises. A longer one levels off.",
)

# %% tags=["remove-cell"]
# Check equation 6, the count of minima, and that only the long run finds nearly all.
xy = np.random.default_rng(0).uniform(-5, 5, (20, 2))
assert np.allclose(rastrigin(xy), 20 + (xy**2 - 10 * np.cos(2 * np.pi * xy)).sum(axis=1))
assert np.array_equal(rastrigin.bounds, [(-5.12, 5.12)] * 2) and len(rastrigin.optima) == 121
assert len(short[0].x) < estimate and len(long.x) >= 119

# %% [markdown]
# The two short runs disagree, and the estimate says that there is more. It is only a rough guide.
# When few optima are in both runs, luck can move it far either way. And when some are much easier
# than others it is too low, because both runs find the same easy ones. The remedy is to double
# the budget until the curve is flat and two runs agree.
#
# ## Where it breaks
#
# - **Whole numbers and categories.** The method needs slopes. Search the continuous variables
#   once for each choice of the others.
# - **Many variables.** The box grows faster than any budget. With tens of variables, expect good
#   optima rather than all of them.
# - **More unknowns than equations.** A fourth joint would give our arm a continuous family of
#   postures, which no list can hold. Add a preference, such as little bending, to choose among them.
# - **Very costly functions.** Each optimum takes tens to hundreds of evaluations to locate. If
#   you can afford only a few hundred in all, fit a model to them and search the model.
#
# ## What to remember
#
# - Equations and fits become landscapes through a sum of squared errors.
# - Read the values: a minimum need not be a solution, and one on a wall may be caused by the box.
# - Several equally good answers are a finding. They tell you what your model cannot decide.
# - Before you trust a list, look for a flat discovery curve and two runs that agree. Where you
#   can, check a small case another way.
#
# That is the end of the course. The last [exercises](../exercises/08_your_own_problem.ipynb) give
# you practice in posing problems. After that, the function is yours.
