# %% [markdown]
# # Exercises 07: Putting it together
#
# The default method chooses starts, climbs, checks that it stands on a peak, and guesses where the
# next one is. Here you write your own version of these parts, each a little different from the
# library's. Then you join them into a method that finds peaks which the library cannot.

# %%
import numpy as np

from niche_lib import find_optima, problems
from niche_lib.core import Problem
from niche_lib.course import load_sheet

sheet = load_sheet("07", edition=2)

# %% [markdown]
# Your id gives you numbers of your own for the experiment, and your own landscape for the
# challenge. Enter it before you start.

# %%
sheet.student = ""  # your student id or your name, between the quotes

# %% [markdown] task="by_hand" kind="predict" minutes=10
# ## Choose a start, screen it, take a step
#
# Use pencil and paper. A survey of a function of one variable, to be maximised, gave:
#
# | position $x$ | 0 | 1 | 3 | 7 | 9 | 14 |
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
# With a small $k$, a point on a slope passes whenever its few neighbours all happen to lie
# downhill. With a large $k$, the neighbourhood of a small hill takes in the slopes of a higher one.

# %% [markdown] task="conclusions" kind="experiment" minutes=10
# ## Look, or climb?
#
# You have 2,000 evaluations for one round on a landscape of your own, with 25 peaks. Each sample
# point costs 1, and each climb costs your own `climb_cost`. What is left after the sample pays for
# as many whole climbs as it can, from the most isolated points.
#
# `peaks_reached` below takes every climb to end on the peak nearest to its start, and gives the
# mean over five samples. Try the sample sizes 30, 100, 200, 400, 800 and 1,400. Return two lists,
# each with the peaks reached for those six sizes, in that order:
#
# - `usual`: with your cost of a climb.
# - `costly`: if a climb costs three times as much.
#
# Guess first: which size will be best in each list?
#
# Hint: `//` divides and rounds down. How many climbs can you pay for after a sample of 400?
#
# Hint: Write a function that takes the cost of a climb, and returns a list of six results.


# %%
def peaks_reached(landscape_number, sample_size, n_climbs):
    """The different peaks that lie nearest to the most isolated points of a sample."""
    problem, counts = problems.landscape(landscape_number, n_dims=2, n_peaks=25), []
    for seed in range(5):
        x = np.random.default_rng(seed).random((sample_size, 2))
        x = x[np.argsort(-problem(x))]
        isolation = [np.linalg.norm(x[:i] - x[i], axis=1).min(initial=9) for i in range(len(x))]
        starts = x[np.argsort(isolation)[::-1][:n_climbs]]
        nearest = np.linalg.norm(starts[:, None] - problem.optima.x, axis=2).argmin(axis=1)
        counts.append(len(set(nearest)))
    return np.mean(counts)


sheet.numbers("conclusions")


# %%
def conclusions():
    """Return {"usual": [...], "costly": [...]}."""
    mine = sheet.numbers("conclusions")

    # BEGIN SOLUTION
    def results(cost):
        sizes = [30, 100, 200, 400, 800, 1400]
        return [peaks_reached(mine["landscape_number"], n, (2000 - n) // cost) for n in sizes]

    return {"usual": results(mine["climb_cost"]), "costly": results(3 * mine["climb_cost"])}
    # END SOLUTION


# %%
sheet.check("conclusions", conclusions)
# BEGIN HIDDEN TESTS
sheet.mark("conclusions", conclusions)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** The count rises with the sample, and then falls. The best size is a few hundred
# points. With costly climbs it is 100 or less, and the count is close to the number of climbs.

# %% [markdown] task="explain" kind="explain" minutes=10
# ## When is a larger sample worth its price?
#
# A friend has read the chapter, and says:
#
# > A sample is cheap and a climb is costly. So the more a climb costs, the larger my sample
# > should be.
#
# Reply in about 150 words, with your own two lists from the last task. Explain what limits the
# count at the smallest sample and at the largest, and whether your friend is right. Then say how
# the chapter's method manages without knowing the best size.

# %% [markdown]
# BEGIN SOLUTION
# With 30 points I can pay for about as many climbs as there are peaks, but many hills have no
# point and others have several. So I reach only about 17 peaks: the starts are the limit. With
# 1,400 points every start is on a hill of its own, and the count equals the few climbs that I can
# still pay for. The best size, a few hundred, gives nearly every hill a point.
#
# My friend is wrong for a fixed budget. With costly climbs I can pay for only about eight. A
# hundred points already give eight different hills, so further points improve nothing, and only
# take climbs away. The sample should grow with the number of different hills that I can afford to
# climb.
#
# The chapter's method works in rounds. Each adds a small sample, and the archive and the screen
# keep climbs off known hills. So spending moves from climbing to looking as new hills become rare.
# (The numbers differ from student to student.)
# END SOLUTION

# %% [markdown] task="is_peak" kind="debug" minutes=15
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
# saddle whose rising direction lies between the axes looks like a peak. That is why the check
# in the library can cost about $d^2/2$ evaluations and not $2d$.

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
# **Reasoning.** One flip at a time is enough, because a guess that succeeds joins the archive and
# is flipped again in the next echo round. A wrong guess costs little, so knowledge of your function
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
    peaks = np.vstack([4 * corner.optima.x * sign for sign in signs])
    problem = Problem("mirror", lambda x: corner(abs(x) / 4), [(-4, 4)] * 2, True, lambda _: peaks)
    mirror_images(np.array([[0.2, 0.3]]))  # stops here until you have written it
    both = {"max_evals": 3000, "rng": 0, "record": True}
    yours = find_optima(problem, guesses=lambda known, *_: mirror_images(known.points), **both)
    runs = {"Your guesses": yours, "The library's": find_optima(problem, **both)}
    return play_side_by_side(runs, problem)


# %% [markdown] task="find_peaks" kind="challenge" minutes=25
# ## Rings of needles
#
# Your id makes a landscape with 49 peaks on the unit square. They stand in seven rings round one
# unknown centre, and each ring has seven evenly spaced peaks of equal height. The rings' heights
# are evenly spaced too, from 1 down to 0.6.
#
# - In the highest ring, of height 1, all seven peaks are wide hills.
# - In each other ring, one peak is a wide hill. The other six are **needles**, with a radius of
#   only 0.002. Each needle stands up to 0.001 away from its exact place in the ring.
#
# **Find at least 42 peaks within 6,000 evaluations.** The wide hills are easy, so your share of the
# points is counted from 7. Grading takes the mean over three more landscapes made from your id.
#
# - `f(points)` takes shape `(n, 2)` and returns `n` values, to be maximised. `f.left` is the number
#   of evaluations that remain. Going over the budget, or outside `bounds`, ends the attempt.
# - Return at most 98 points. A point finds a peak if it lies within 0.0002 of it.
# - You may use anything in the library or in SciPy, and copy code from the chapter.
#
# To practise, `sheet.landscape()` is your function, with no budget and so no `left`. Your answer
# itself must use only its arguments.
#
# Hint: What share of the square does a needle cover? No survey will find them, so you need an echo
# round with a rule of your own. First find the 13 wide hills, and list each only once. You may
# meet a needle or two by luck. Its height tells you which ring it belongs to.
#
# Hint: The centre is the mean of the seven highest peaks. To turn a point about it by an angle $a$,
# subtract the centre, change $(u, v)$ to $(u \cos a - v \sin a,\ u \sin a + v \cos a)$, and add
# the centre again.
#
# Hint: A guess lands on a needle's side, so it still needs a climb. What first step suits a hill of
# that size? The chapter's 0.02 is ten times a needle's radius.


# %%
def find_peaks(f, bounds, budget, rng):
    """Return the peaks of f that you can find, shape (k, 2)."""

    # BEGIN SOLUTION
    def climb(x, step):
        height = f(x)
        while step > 1e-4 and f.left > 50:
            probes = np.clip(x + step * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]]), 0, 1)
            values = f(probes)
            if values.max() > height:
                x, height = probes[values.argmax()], values.max()
            else:
                step /= 2
        return x, height

    survey, hills = rng.random((2500, 2)), []
    for start in survey[local_leaders(survey, f(survey), 8)[:20]]:
        top, height = climb(start, 0.01)
        if all(np.linalg.norm(top - known) > 0.01 for known, _ in hills):
            hills.append((top, height))
    tops, heights = map(np.array, zip(*sorted(hills, key=lambda hill: -hill[1]), strict=True))
    one_of_each_ring = tops[1:][np.diff(heights) < -0.03]  # the survey may have met a needle too

    centre, needles = tops[:7].mean(axis=0), []
    for angle in 2 * np.pi * np.arange(1, 7) / 7:
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        guesses = np.clip(centre + (one_of_each_ring - centre) @ turn, 0, 1)
        needles += [climb(guess, 0.0005)[0] for guess in guesses]
    return [*tops, *needles]
    # END SOLUTION


# %%
sheet.check("find_peaks", find_peaks)
# BEGIN HIDDEN TESTS
sheet.mark("find_peaks", find_peaks, ["daisy", "aster", "thistle"])
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** A needle covers about one part in 80,000 of the square, so a survey of the whole
# budget would touch two or three of the 36. But the wide hills show where the needles are. Each
# part of the chapter has a job here. The survey and `local_leaders` give a start on each wide hill.
# The archive keeps out a second copy of a hill, which would move the centre and spoil every guess.
# The echo turns 6 known peaks into 36 guesses, and a short climb from each costs about 25
# evaluations. The library's echoes fail because they look for rows and columns, not for rings.

# %% [markdown]
# ## How far did you get?
#
# Before you hand this in, choose **Kernel > Restart Kernel and Run All Cells**, and save.

# %%
sheet.progress()
