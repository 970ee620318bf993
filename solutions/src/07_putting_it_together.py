# %% [markdown]
# # Exercises 07: Putting it together
#
# The default method chooses starts, climbs, checks that it stands on a peak, and guesses where the
# next one is. Here you write your own version of these parts, each a little different from the
# library's, and then join them into a method that you can call your own.

# %%
import numpy as np

from niche_lib import find_optima, problems
from niche_lib.core import Problem
from niche_lib.course import load_sheet

sheet = load_sheet("07")

# %% [markdown] task="by_hand" kind="predict" minutes=10
# ## Choose a start, screen it, take a step
#
# Use pencil and paper. A survey of a function of one variable, to be maximised, gave:
#
# | $x$ | 0 | 1 | 3 | 7 | 9 | 14 |
# |---|---|---|---|---|---|---|
# | $f(x)$ | 4 | 9 | 5 | 6 | 7 | 1 |
#
# - `start`: leaving aside the best point, which $x$ is the most isolated?
# - `isolation`: what is its isolation?
# - `screen`: the heights on the line from some start to a known peak are 2, 5, 4, 6, 9, from start
#   to peak. Does the screen say `"climb"` or `"skip"`?
# - `newton`: elsewhere, $f(1.9) = 4.0$, $f(2.0) = 4.6$ and $f(2.1) = 4.8$. Where does one Newton
#   step from $x = 2$ land? Give two decimals.
#
# Hint: Isolation is the distance to the nearest point that is *higher*, not to the nearest point.
#
# Hint: Use equation (3) of the chapter with $h = 0.1$. The curvature comes out negative, so the
# step goes the way of the slope.


# %%
def by_hand():
    """Return {"start": ..., "isolation": ..., "screen": ..., "newton": ...}."""
    # BEGIN SOLUTION
    return {"start": 9, "isolation": 8, "screen": "climb", "newton": 2.1}
    # END SOLUTION


# %%
sheet.check("by_hand", by_hand)
# BEGIN HIDDEN TESTS
sheet.mark("by_hand", by_hand)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** The point at 14 is farthest from its neighbours, but 9 is higher and only 5 away.
# The only point above the one at 9 is at 1, so its isolation is 8. The line falls from 5 to 4, so
# it does not rise at every step and the start is climbed, although Chapter 3's test would see no
# valley. The slope is $0.8 / 0.2 = 4$ and the curvature $-0.4 / 0.01 = -40$, so the step is $+0.1$.

# %% [markdown] task="local_leaders" kind="implement" minutes=15
# ## Starts by counting neighbours
#
# Isolation ranks the samples, but does not say how many to take. Here is a rule that does: a sample
# is a start if it is strictly fitter than **each of its $k$ nearest neighbours**, by Euclidean
# distance. A point is not its own neighbour. Return the row numbers of the starts, fittest first.
# You may assume more than $k$ points, all in different places.
#
# Hint: Sort each row of the table of distances with `np.argsort`. Who always comes first?
#
# Hint: Indexing `fitness` with an `(n, k)` array of row numbers gives an `(n, k)` array of values.
#
# Hint: For thousands of points, `scipy.spatial.KDTree(points).query` finds neighbours much faster.


# %%
def local_leaders(points, fitness, k):
    """Row numbers, fittest first, of the points that beat all their k nearest neighbours."""
    # BEGIN SOLUTION
    from scipy.spatial import KDTree

    neighbours = KDTree(points).query(points, k + 1)[1][:, 1:]
    leaders = np.flatnonzero(fitness > fitness[neighbours].max(axis=1))
    return leaders[np.argsort(-fitness[leaders])]
    # END SOLUTION


# %%
sheet.check("local_leaders", local_leaders)
# BEGIN HIDDEN TESTS
hidden = []
for n, n_dims, k in [(9, 1, 2), (40, 2, 1), (60, 3, 5)]:
    draws = np.random.default_rng(n).random((n, n_dims + 1))
    x, f = draws[:, 1:], draws[:, 0] - 2
    around = np.argsort(np.linalg.norm(x[:, None] - x, axis=2))[:, : k + 1]
    hidden.append(((x, f, k), [i for i in np.argsort(-f) if f[around[i]].argmax() == 0]))
sheet.mark("local_leaders", local_leaders, hidden)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** Each point is its own nearest neighbour, so ask for $k + 1$ and drop the first. The
# number $k$ is a radius in disguise, but a kinder one: it shrinks by itself as the sample grows.
# With a small $k$, a point on a slope passes whenever its few neighbours all happen to lie downhill.
# With a large $k$, the neighbourhood of a small hill takes in the slopes of a higher one.

# %% [markdown] task="is_peak" kind="debug" minutes=20
# ## A peak, or a saddle?
#
# A point is a round top if the slope along each axis is smaller than 0.001 in size, and the ground
# curves downwards in **every** direction. This attempt has **two** bugs, and accepts points that
# are not peaks:
#
# ```python
# def is_peak(f, x):
#     h = 1e-4
#     steps = h * np.eye(len(x))
#     slope = np.array([f(x + a) - f(x - a) for a in steps]) / (2 * h)
#     curvature = np.array([f(x + a) - 2 * f(x) + f(x - a) for a in steps]) / h**2
#     return bool(slope.max() < 1e-3 and curvature.max() < 0)
# ```
#
# Here `f` takes one point and returns one number. Mend the function. You will need the *Hessian*,
# the matrix of second derivatives. With $a$ and $b$ steps of length $h$ along axes $i$ and $j$,
#
# $$H_{ij} \approx \frac{f(x+a+b) - f(x+a-b) - f(x-a+b) + f(x-a-b)}{4h^2}.$$
#
# Hint: Try it on $f(x) = -x^2$ at $x = 1$. Which way does that slope point?
#
# Hint: $f(x, y) = 3xy - x^2 - y^2$ curves down along both axes. What does it do along $x = y$?
#
# Hint: The curvatures in the steepest and the flattest direction are the extreme eigenvalues of the
# Hessian. `np.linalg.eigvalsh` finds them.


# %%
def is_peak(f, x):
    """Whether the point x, of shape (n_dims,), is a round top of f."""
    # BEGIN SOLUTION
    h = 1e-4
    steps = h * np.eye(len(x))
    slope = np.array([f(x + a) - f(x - a) for a in steps]) / (2 * h)
    twists = [
        [f(x + a + b) - f(x + a - b) - f(x - a + b) + f(x - a - b) for b in steps] for a in steps
    ]
    bends = np.linalg.eigvalsh(twists) / (4 * h**2)
    return bool(np.abs(slope).max() < 1e-3 and bends.max() < 0)
    # END SOLUTION


# %%
sheet.check("is_peak", is_peak)
# BEGIN HIDDEN TESTS
spot = np.array([0.5, -1.0, 2.0])
hidden = [
    ((lambda x, c=c: c * (x - spot).sum() ** 2 - ((x - spot) ** 2).sum(), spot + away), verdict)
    for c, away, verdict in [(0.3, 0, True), (0.4, 0, False), (0, 0.1, False), (-2, 0, True)]
]
sheet.mark("is_peak", is_peak, hidden)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** Without `abs`, any slope that points backwards passes for level ground. The second
# bug is the instructive one. Looking along the axes sees only the diagonal of the Hessian, and a
# saddle whose rising direction lies between the axes looks like a peak. That is why a Newton step
# in the library costs about $d^2/2$ evaluations and not $2d$.

# %% [markdown] task="mirror_images" kind="implement" minutes=15
# ## Echoes in a mirror
#
# Many real functions do not change when a variable changes sign, so their peaks come in mirror
# pairs. In the unit cube, the mirror image of a point along axis $j$ has $x_j$ replaced by
# $1 - x_j$. Return the images of every peak along every single axis, in any order. Leave out an
# image that lies within 0.01 (Euclidean) of one of the given peaks, since that is no news.
#
# Hint: Loop over the axes. For each, copy `peaks` and change one column of the copy.
#
# Hint: A table of distances from images to peaks has shape `(n_images, n_peaks)`. Which images have
# a large minimum?


# %%
def mirror_images(peaks):
    """New guesses, shape (k, n_dims), from peaks of shape (n, n_dims) in the unit cube."""
    # BEGIN SOLUTION
    flips = np.eye(peaks.shape[1], dtype=bool)
    images = np.vstack([np.where(flip, 1 - peaks, peaks) for flip in flips])
    gaps = np.linalg.norm(images[:, None] - peaks, axis=2)
    return images[gaps.min(axis=1) > 0.01]
    # END SOLUTION


# %%
sheet.check("mirror_images", mirror_images)
# BEGIN HIDDEN TESTS
hidden = [
    ((np.array([[0.1], [0.3], [0.895]]),), [[0.7]]),
    ((np.array([[0.2, 0.5, 0.9]]),), [[0.8, 0.5, 0.9], [0.2, 0.5, 0.1]]),
    ((np.array([[0.1, 0.4], [0.1, 0.6]]),), [[0.9, 0.4], [0.9, 0.6]]),
]
sheet.mark("mirror_images", mirror_images, hidden)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** One flip at a time is enough, because a guess that succeeds joins the archive and is
# flipped again in the next echo round. A wrong guess costs little, so knowledge of your function
# is best put in as guesses: the method still checks each one, and still surveys for the rest.

# %% [markdown]
# The default method takes your function as its `guesses` option. The landscape below is one corner
# of random hills, mirrored in both axes. Does your rule get there sooner than the library's, which
# knows nothing of the symmetry?


# %%
@sheet.watch
def mirrors_in_the_method():
    from niche_lib.viz import play_side_by_side

    corner = problems.landscape(1, n_dims=2, n_peaks=10)
    signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    peaks = np.vstack([corner.optima.x * sign for sign in signs])
    problem = Problem("mirrored", lambda x: corner(np.abs(x)), [(-1, 1)] * 2, True, lambda _: peaks)
    mirror_images(np.array([[0.2, 0.3]]))  # stops here until you have written it
    both = {"max_evals": 3000, "rng": 0, "record": True}
    yours = find_optima(problem, guesses=lambda known, *_: mirror_images(known.points), **both)
    return play_side_by_side({"Yours": yours, "Reference": find_optima(problem, **both)}, problem)


# %% [markdown] task="conclusions" kind="experiment" minutes=15
# ## An ablation of your own
#
# `trial` below runs the default method on one of two problems, with one part switched off, and
# returns the tally. Try the parts `"newton"`, `"screen"`, `"echo"` and `"broad"`, with the random
# seeds 0 to 4, and find out:
#
# - `smooth_needs`: on `"smooth"`, the loss of which part costs most peaks?
# - `creased_needs_it`: does losing that same part cost `"creased"` more than a quarter of its
#   peaks? Answer `"yes"` or `"no"`.
# - `junk_without_screen`: on `"smooth"` without the screen, how many false points and duplicates
#   are reported, in all five runs together?
#
# Guess first. Experiment in new cells, and return only your conclusions.
#
# Hint: `trial("smooth", "echo", seed=0).found` is one run. Sum it over the seeds, for each part.
#
# Hint: A tally also has `.false` and `.duplicate`. Ask yourself whether it is the screen or the
# archive that keeps duplicates out.


# %%
def trial(name, part, seed):
    """The tally of one run on "smooth" or "creased", without that part."""
    from niche_lib.evaluation import count_optima

    def creases(x):
        return np.abs(np.abs(x) - 1).sum(axis=1)

    if name == "smooth":
        problem, budget = problems.landscape(3, n_dims=2, n_peaks=20), 2000
    else:
        corners = [[1, 1], [1, -1], [-1, 1], [-1, -1]]
        problem, budget = Problem("creased", creases, [(-2, 2)] * 2, locate=lambda _: corners), 8000
    return count_optima(find_optima(problem, max_evals=budget, rng=seed, **{part: False}), problem)


# %%
def conclusions():
    """Return a dict with the three keys above."""
    # BEGIN SOLUTION
    # Read off `sum(trial(name, part, seed).found for seed in range(5))` for each case.
    return {"smooth_needs": "newton", "creased_needs_it": "no", "junk_without_screen": 0}
    # END SOLUTION


# %%
sheet.check("conclusions", conclusions)
# BEGIN HIDDEN TESTS
sheet.mark("conclusions", conclusions)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** On smooth hills the budget goes on climbing, so the fast climber matters most. On
# the creases Newton's method gives up anyway, and the evolution strategy finishes every climb. An
# ablation on that problem alone would have thrown out the most valuable part of the method.
#
# Without the screen some hills are climbed twice, but the archive merges the two records. The screen
# saves evaluations; the answer's correctness does not rest on it.

# %% [markdown] task="find_peaks" kind="challenge" minutes=25
# ## Your own default method
#
# Your id generates a landscape with 30 peaks in the unit cube, in three dimensions. **Find at least
# 24 within 8,000 evaluations** for full marks; fewer earn their share. Grading takes the mean over
# three more landscapes made from your id.
#
# - `f(points)` takes shape `(n, 3)` and returns `n` values, to be maximised. `f.left` is the number
#   of evaluations that remain. Going over the budget, or outside `bounds`, ends the attempt.
# - Return at most 60 points. A point finds a peak if it lies within 0.01 of it.
# - The default method and its parts, `"multistart"` and the papers' methods may not call `f`.
#
# Hint: Spend about half the budget on one survey, and give it to `local_leaders`. Try a few values
# of `k`, and count the starts.
#
# Hint: An accuracy of 0.01 needs no Newton. Try a step to either side along each axis, move to the
# best of them if it is higher, and otherwise halve the step.
#
# Hint: Work out how many such moves each start can have before you begin, and clip each probe to
# the box.

# %%
sheet.student = ""  # your student id or your name, between the quotes


# %%
def find_peaks(f, bounds, budget, rng):
    """Return the peaks of f that you can find, shape (k, 3)."""
    # BEGIN SOLUTION
    survey = rng.random((budget // 2, 3))
    fitness = f(survey)
    leaders = local_leaders(survey, fitness, 12)[:50]
    tops, heights = survey[leaders], fitness[leaders]
    rows, stride = np.arange(len(tops)), np.full(len(tops), 0.03)
    compass = np.vstack([np.eye(3), -np.eye(3)])
    while f.left >= 6 * len(tops):
        probes = np.clip(tops[:, None] + stride[:, None, None] * compass, 0, 1)
        values = f(probes.reshape(-1, 3)).reshape(-1, 6)
        best = values.argmax(axis=1)
        higher = values[rows, best] > heights
        tops[higher], heights[higher] = probes[rows, best][higher], values[rows, best][higher]
        stride[~higher] /= 2
    return tops
    # END SOLUTION


# %%
sheet.check("find_peaks", find_peaks)
# BEGIN HIDDEN TESTS
sheet.mark("find_peaks", find_peaks, ["bracken", "tarn", "corrie"])
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** This is the chapter in miniature: look a lot, and climb each hill once. Four
# thousand samples put one close to nearly every peak, so the climbs are short and a crude compass
# search can finish them. The leaders come fittest first, so cutting the list at 50 drops the chance
# leaders of the low plains. All the climbers move in lock-step, with one call of `f` for each move.

# %% [markdown]
# ## How far did you get?
#
# Before you hand this in, choose **Kernel > Restart Kernel and Run All Cells**, and save.

# %%
sheet.progress()
