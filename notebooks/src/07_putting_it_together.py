# %% [markdown]
# # 7. Putting it together
#
# In [Chapter 6](06_showdown.ipynb) a very simple method was hard to beat on smooth hills. It
# was *multistart*: climb from a random point, and do it again. It climbs fast, but it has no idea
# where to start.
# The methods of Chapters 1 to 5 have good ideas about where to search, but they climb slowly.
#
# In this chapter we join the two. The result is `method="auto"`, which `find_optima` uses when you
# name no method. First you build a simple version of it, in six short functions. Then you meet the
# parts that the library adds, and measure what each is worth. You need the species seeds of
# [Chapter 1](01_species_pso.ipynb), the hill-valley test of [Chapter 3](03_hill_valley.ipynb) and
# the intervals of Chapter 6.
#
# In JupyterLab, choose **Run > Run All Cells** to start the widgets.

# %%
import numpy as np

from niche_lib import find_optima, problems, viz
from niche_lib.chapters.ch07_putting_it_together import figures as pictures
from niche_lib.core import Problem
from niche_lib.evaluation import count_optima, mean

# %% [markdown]
# ## Climbing is easy
#
# We always maximise. We also work in the **unit box**, where each of the $d$ variables runs from 0
# to 1, so every length is a share of the box's side. Distances are straight-line (Euclidean) ones.
# The function `f` takes points as rows, and returns their heights. We remember the heights of
# starts and peaks, and do not pay for them again.
#
# Here is about the simplest way to climb a hill. It is called **compass search**.
#
# 1. Evaluate $2d$ **probes**: one step forwards along each axis, then one step backwards along
#    each. A coordinate that would leave the unit box is set to 0 or 1.
# 2. If the highest probe is strictly higher than where you stand, move there. (Of equal probes,
#    take the first.) If it is not, stay, and halve the step.
# 3. Repeat while the step is at least 0.0001. The first step is 0.02, and a step never grows.


# %% tags=["method"]
def climb(f, x, height, step=0.02, last_step=1e-4):
    """Walk uphill from x, whose height is known. Returns the top and its height."""
    directions = np.vstack([np.eye(len(x)), -np.eye(len(x))])
    while step >= last_step:
        probes = np.clip(x + step * directions, 0, 1)
        heights = f(probes)
        if heights.max() > height:
            x, height = probes[heights.argmax()], heights.max()
        else:
            step /= 2
    return x, height


# %% [markdown]
# Our small example has one variable, a big hill at 0.8 and a small hill at 0.3:
#
# $$f(x) = e^{-25 (x - 0.8)^2} + 0.4\, e^{-100 (x - 0.3)^2}$$
#
# on $0 \le x \le 1$. Let us climb from 0.25 with a few long steps, and print every pair of probes.


# %%
def big_and_small(x):
    return np.exp(-25 * (x[:, 0] - 0.8) ** 2) + 0.4 * np.exp(-100 * (x[:, 0] - 0.3) ** 2)


def talking(x):
    print("probes", x.ravel().round(2), "have heights", big_and_small(x).round(4))
    return big_and_small(x)


pair = Problem("two hills", big_and_small, [(0, 1)], maximize=True, locate=lambda _: [0.3, 0.8])
top, height = climb(talking, np.array([0.25]), pair(0.25)[0], step=0.04, last_step=0.01)
print(f"the climb ends at {top[0]:.2f}, at height {height:.3f}")

# %% [markdown]
# It moves to 0.29, finds nothing higher, and halves the step. In the same way it goes on to 0.31,
# and then to 0.30.
#
# ## Choosing where to climb is hard
#
# Our larger example, `hills`, has 20 peaks in the unit square:
#
# $$f(x) = \max_j \frac{h_j}{1 + \lVert A_j (x - c_j) \rVert^2}$$
#
# Hill $j$ has a random centre $c_j$ and a height $h_j$ between 0.5 and 1. The matrix $A_j$ sets
# its width and direction. We give it 20 climbs from random starts, one for each peak.

# %%
hills = problems.landscape(7, n_dims=2, n_peaks=20)


def climb_all(f, starts):
    """The starts, and where the climb from each one ends."""
    return starts, np.array([climb(f, x, f(x)[0])[0] for x in starts])


at_random = climb_all(hills, np.random.default_rng(0).random((20, 2)))
viz.show(
    pictures.climbs(hills, {"random starts": at_random}),
    "Several random starts lead to the same peak, and several peaks get no climb.",
)

# %% [markdown]
# Nothing is wrong with the climbs. But some hills are climbed several times, and others never. It
# gets worse towards the end. Suppose that all $k$ basins have the same size. When one peak is left,
# only one climb in $k$ finds it. To find them all takes, on average,
#
# $$k \left(1 + \tfrac12 + \tfrac13 + \dots + \tfrac1k\right) \tag{1}$$
#
# climbs, which is 72 for 20 peaks. One climb here costs about 100 evaluations, but a random point
# costs only one. So our plan is to **evaluate many points, and climb each hill once**.

# %% tags=["remove-cell"]
# Check the small climb, the missed peaks, equation (1) and the cost of a climb.
assert np.isclose(top[0], 0.30) and count_optima(at_random[1], hills).missed >= 3
assert round(20 * sum(1 / i for i in range(1, 21))) == 72
assert len(hills.optima) == 20 and np.allclose(hills.optima.fun[[0, -1]], [1, 0.5])


def counted(problem, work):
    """What work(f) returns, and the evaluations that it spends."""
    sizes = []
    return work(lambda x: sizes.append(len(x)) or problem(x)), sum(sizes)


anywhere = np.random.default_rng(1).random((50, 2))
assert 75 < counted(hills, lambda f: [climb(f, x, hills(x)[0]) for x in anywhere])[1] / 50 < 125

# %% [markdown]
# ## The idea: start from isolated points
#
# Evaluate some random points, which we call a **sample**. We would like to climb from the best
# point on each hill, and from no other. How can we tell which points those are? Ask each point how
# far it is from the **nearest better** point.

# %%
six = np.array([[0.17], [0.25], [0.42], [0.55], [0.70], [0.95]])
viz.show(
    pictures.arrows_to_better(pair, six),
    "Six points on two hills. The best point of the small hill has the longest arrow.",
)

# %% [markdown]
# A point on a slope usually has a better neighbour close by. The best point of the small hill must
# look across the valley to find one, so its arrow is the longest. We call this distance the
# point's **isolation**:
#
# $$\delta_i = \min_{j \text{ better than } i} \lVert x_i - x_j \rVert \tag{2}$$
#
# The best point of all has infinite isolation. In Chapter 1, a point became a species seed if no
# better seed lay within a radius, and we had to choose that radius. Now we need none. We sort the
# points by isolation, and take as many as we can pay for.
#
# ## The method, built
#
# ### Isolation
#
# List the points best first. Then "better" simply means "earlier in the list", which also settles
# ties.


# %% tags=["method"]
def nearest_better(points):
    """For points listed best first: the distance to the nearest earlier one, and its row."""
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    distances[np.triu_indices(len(points))] = np.inf  # the point itself, and later ones
    return distances.min(axis=1), distances.argmin(axis=1)


# %%
best_first = six[np.argsort(-pair(six))]
print("point    ", best_first.ravel())
print("height   ", pair(best_first).round(2))
print("isolation", nearest_better(best_first)[0].round(2))

# %% [markdown]
# These are the lengths of the arrows. Below, your function joins each point of a sample of `hills`
# to its nearest better point. The most isolated points are the starts, and their lines are thick.
#
# **Predict.** With 400 points, the 20 starts stand near most of the 20 peaks. Suppose that you can
# pay for only 40 points. If you then take 30 starts, will you do as well?

# %%
sample = np.random.default_rng(0).random((600, 2))
pictures.isolation_explorer(hills, sample, lambda points: nearest_better(points))

# %% [markdown]
# <details><summary>Answer</summary>
#
# Usually not, although you pay for ten more climbs. Many starts now stand far from any peak. With
# two points for each hill, some hills get none, and no rule can choose a start that is not there.
# The 360 points that you saved cost less than the ten climbs. A large sample is the cheap way to
# get good starts.
#
# </details>
#
# Here are 20 climbs again, this time from the most isolated of 400 points. A climb does not always
# end on the peak nearest to its start, so this count can differ from the explorer's.


# %%
def most_isolated(points, count):
    points = points[np.argsort(-hills(points))]
    return points[np.argsort(-nearest_better(points)[0])[:count]]


isolated = climb_all(hills, most_isolated(sample[:400], 20))
viz.show(
    pictures.climbs(hills, {"random starts": at_random, "isolated starts": isolated}),
    "Isolated starts lie close to different peaks, so their climbs are short and usually find more.",
)

# %% tags=["remove-cell"]
# Check the answer on 100 samples, and that isolated starts find more on 10.
served = {
    (size, count): mean(
        [
            count_optima(most_isolated(points[:size], count), hills, tolerance=np.inf).found
            for points in np.random.default_rng(2).random((100, 400, 2))
        ]
    )
    for size, count in [(400, 20), (40, 30)]
}
assert served[400, 20].low > max(served[40, 30].high, 15)
draws = np.random.default_rng(3).random((10, 400, 2))
by_chance, by_isolation = (
    mean([count_optima(climb_all(hills, pick(points, 20))[1], hills).found for points in draws])
    for pick in (lambda points, count: points[:count], most_isolated)
)
assert by_isolation.low > by_chance.high

# %% [markdown]
# ### The archive
#
# One sample can miss a hill, so we work in **rounds**, each with a new sample. The peaks found so
# far, with their heights, are kept in a list called the **archive**.
#
# To choose starts, we put the archive's peaks in front of the sample, and rank them all together.
# A point close to a known peak then has a better neighbour, and is no longer isolated. The known
# peaks themselves are never chosen.


# %% tags=["method"]
def choose_starts(sample, heights, peaks, peak_heights, count):
    """The rows of the sample's most isolated points, most isolated first."""
    order = np.argsort(-np.append(peak_heights, heights), kind="stable")
    isolation, _ = nearest_better(np.vstack([peaks, sample])[order])
    rows = order[np.argsort(-isolation, kind="stable")] - len(peaks)
    return rows[rows >= 0][:count]  # the known peaks have negative rows


# %%
no_peaks, big_peak = (np.empty((0, 1)), np.empty(0)), (np.array([[0.8]]), np.array([1.0]))
print("empty archive:     ", six[choose_starts(six, pair(six), *no_peaks, count=3)].ravel())
print("0.8 in the archive:", six[choose_starts(six, pair(six), *big_peak, count=3)].ravel())

# %% [markdown]
# Once the big peak is known, the point at 0.70 is no longer a start. The one on the small hill
# comes first.
#
# ### The screen
#
# Some point is always the most isolated, even when every hill is known. So before we pay for a
# climb, we make a cheap test, the **screen**. Walk in a straight line from the start to the nearest
# known peak, and evaluate the points at 15%, 45% and 75% of the way. If the ground never goes down,
# the start is probably on that peak's hill, and we **skip** it.

# %%
viz.show(
    pictures.profiles(
        pair,
        np.array([0.8]),
        {"from 0.55, always up: skip": six[3], "from 0.17, up and down: climb": six[0]},
    ),
    "One line rises steadily to the peak. The other crosses a small hill but stays above its start.",
)

# %% [markdown]
# The squares are the five heights that we compare. Look at the right-hand picture. The hill-valley
# test of Chapter 3 asks for a point *below the start*, which is the dotted line. It finds none,
# says "same hill", and loses the small peak. Our screen skips less often, on purpose. A needless
# climb costs only some evaluations, but a wrong skip can cost an answer.
#
# The exact rule: each of the three heights must be at least the one before it, and at most the
# peak's. The test stops at the first that is not. A start that is higher than the peak is never
# skipped, and needs no test.


# %% tags=["method"]
def always_rises(f, start, height, peak, peak_height):
    """Does the ground never go down on the straight line from the start to the peak?"""
    if height > peak_height:
        return False
    for share in (0.15, 0.45, 0.75):
        here = f(np.array([start + share * (peak - start)]))[0]
        if not height <= here <= peak_height:
            return False
        height = here
    return True


# %%
for start in six[[3, 0]]:
    print("from", start, always_rises(pair, start, pair(start)[0], np.array([0.8]), 1.0))

# %% tags=["remove-cell"]
# Check that the line from 0.17 never dips below its start, and is still not skipped.
assert pair(np.linspace(0.17, 0.8, 200)).min() == pair(0.17)[0]
assert not always_rises(pair, six[0], pair(six[0])[0], np.array([0.8]), 1.0)

# %% [markdown]
# ### One round
#
# A round takes its starts one at a time: screen, climb, record. The end of a climb is a new peak if
# it is more than 0.01 from every known one. It joins the archive at once, so the next start is
# already screened against it. The function `watch` is only there to let us see what happens.


# %% tags=["method"]
def one_round(f, sample, peaks, peak_heights, starts, screen, watch):
    """Climb from the sample's best starts. Returns the archive, with any new peaks added."""
    heights = f(sample)
    watch("sample", sample)
    for i in choose_starts(sample, heights, peaks, peak_heights, starts):
        if screen and len(peaks):
            k = np.linalg.norm(peaks - sample[i], axis=1).argmin()
            if always_rises(f, sample[i], heights[i], peaks[k], peak_heights[k]):
                watch("skip", [sample[i], peaks[k]])
                continue
        top, height = climb(f, sample[i], heights[i])
        is_new = (np.linalg.norm(peaks - top, axis=1) > 0.01).all()
        if is_new:
            peaks, peak_heights = np.vstack([peaks, top]), np.append(peak_heights, height)
        watch("new peak" if is_new else "known peak", [sample[i], top])
    return peaks, peak_heights


# %% [markdown]
# Here is one whole round on our six points, with three starts and an empty archive.


# %%
def tell(event, points):
    x = np.ravel(points).round(2)
    print(f"sample {x}" if event == "sample" else f"from {x[0]:.2f} to {x[1]:.2f}: {event}")


def noting(x):
    if len(x) == 1:  # only the screen evaluates single points
        print(f"    screen: height {pair(x)[0]:.2f} at {x[0, 0]:.2f}")
    return pair(x)


peaks, peak_heights = one_round(noting, six, *no_peaks, starts=3, screen=True, watch=tell)
print("archive", peaks.ravel().round(2), "with heights", peak_heights.round(2))

# %% [markdown]
# - The first start is 0.70. The archive is empty, so there is no screen. It climbs the big hill.
# - The second is 0.25. On the way to the big peak the ground goes up, and then down. So it climbs,
#   and finds the small peak.
# - The third is 0.95. The ground rises all the way to the big peak, so three evaluations save a
#   climb.
#
# ### The whole method
#
# 1. Work in the unit box. To evaluate a point $u$, call $f$ at $\text{low} + u\,(\text{high} -
#    \text{low})$, clipped to the real box in case of rounding. Begin with an empty archive.
# 2. Draw a sample of 200 points, uniformly at random, and evaluate them. These are the method's only
#    random numbers.
# 3. List the archive's peaks, oldest first, and then the sample. Sort this list by height, best
#    first, and find each point's isolation by equation (2).
# 4. Sort again, by isolation, largest first. In both sorts, ties keep their order. The first 20
#    points that belong to the sample are this round's starts.
# 5. For each start in that order:
#    - If the archive is not empty, screen the start against the one nearest peak in it (the oldest,
#      if there is a tie). A start that is skipped is not replaced by another.
#    - If it is not skipped, climb from it by compass search.
#    - If the top is more than 0.01 from every peak in the archive, add it. Otherwise forget it.
# 6. Do steps 2 to 5 four times in all. Return the archive's peaks, oldest first, in the coordinates
#    of the real box.


# %% tags=["method"]
def simple_auto(f, bounds, rng, rounds=4, samples=200, starts=20, screen=True, watch=None):
    """The peaks of f in the box, as rows."""
    low, high = bounds.T

    def to_box(u):
        return np.clip(low + u * (high - low), low, high)

    def unit_f(u):
        return f(to_box(u))

    watch = watch or (lambda event, points: None)
    peaks, heights = np.empty((0, len(bounds))), np.empty(0)
    for _ in range(rounds):
        sample = rng.random((samples, len(bounds)))
        peaks, heights = one_round(unit_f, sample, peaks, heights, starts, screen, watch)
    return to_box(peaks)


# %% [markdown]
# ## Watch it run
#
# This is your code on `hills`, one start in each frame. The small squares are the points that this
# start has cost: at most three for a skip, and many for a climb. The first round is mostly climbs.
# The last is mostly skips.

# %%
pictures.start_player(simple_auto, hills)

# %% [markdown]
# Each setting of the explorer below is a run of your code.
#
# **Predict.** Switch the screen off. Will the run cost 10% more
# evaluations, three times as many, or ten times as many?

# %%
pictures.method_explorer(lambda *args, **settings: simple_auto(*args, **settings), hills)

# %% [markdown]
# <details><summary>Answer</summary>
#
# The peaks hardly change. The evaluations rise to about three times as many, because all 80 starts
# are now climbed, and most climbs end on a known peak. There are still no duplicates, since the
# archive keeps them out. The screen does not make the answer better. It makes it cheaper.
#
# </details>
#
# **Change the code** in JupyterLab. In `climb`, change `last_step=1e-4` to `last_step=0.02`, run
# that cell, and move the explorer's random seed. Each climb is now much cheaper, but many stop
# short of the top, and false peaks appear as crosses. Change it back before you go on.
#
# ### What it costs
#
# The samples cost $4 \times 200 = 800$ evaluations. The screen costs at most 3 for each of the 80
# starts. The rest goes on climbs: a little more than one for each peak, where equation (1) gave 72
# in all. On `hills` the total is below 3,500. Besides evaluations, a round with $n$ points computes
# $n^2$ distances, so a very large sample is slow.


# %% tags=["remove-cell"]
# Check the player's text, the answer, the edit and the cost, on 8 runs each.
def watched(seed, **settings):
    """A run's tally, its evaluations, and what became of each start."""
    events, rng = [], np.random.default_rng(seed)
    settings["watch"] = lambda event, _: events.append(event)
    x, spent = counted(hills, lambda f: simple_auto(f, np.array(hills.bounds), rng, **settings))
    tally, skips = count_optima(x, hills), np.array(events).reshape(4, 21) == "skip"
    return (
        tally.found,
        tally.duplicate,
        tally.false,
        spent,
        skips[0].sum(),
        skips[3].sum(),
        skips.sum(),
    )


on, off = (np.mean([watched(seed, screen=s) for seed in range(8)], axis=0) for s in (True, False))
assert on[0] >= 19 and abs(on[0] - off[0]) <= 1 and on[1] == off[1] == 0
assert on[3] < 3500 and 2.5 < off[3] / on[3] < 3.5
assert on[4] < 10 < on[5] and on[0] < 80 - on[6] < 1.4 * on[0]
as_written, climb.__defaults__ = climb.__defaults__, (0.02, 0.02)
edited = np.mean([watched(seed) for seed in range(8)], axis=0)
climb.__defaults__ = as_written
assert edited[2] >= 3 and edited[3] < on[3]

# %% [markdown]
# ## The library's version
#
# The library's `auto` has the same rounds, the same isolation, the same test along a line and an
# archive. Do the two find the same peaks? We try the two hills, and two functions that this chapter
# has not used:
#
# - Himmelblau's, $200 - (x^2 + y - 11)^2 - (x + y^2 - 7)^2$, on $[-6, 6]^2$, with 4 peaks;
# - waves, $\sin x + \cos 2y$, on $[0, 16] \times [-1, 4]$, with 6 peaks.
#
# `find_optima` takes your function as a method, just as it takes a name.

# %%
waves = Problem(
    "waves",
    lambda x: np.sin(x[:, 0]) + np.cos(2 * x[:, 1]),
    [(0, 16), (-1, 4)],
    maximize=True,
    locate=lambda _: np.pi * np.array([(x, y) for x in (0.5, 2.5, 4.5) for y in (0, 1)]),
)
for problem in (pair, problems.himmelblau, waves):
    for name, method in (("yours", simple_auto), ("library", "auto")):
        result = find_optima(problem, method=method, max_evals=5000, rng=0)
        print(f"{problem.name:12}{name:9}{count_optima(result, problem)}")

# %% [markdown]
# They agree. On smooth functions with a few wide hills, your version is enough. The library differs
# in some small ways, which we shall not measure:
#
# - It makes rounds until the budget is spent, and chooses their sizes itself.
# - Its samples come from a *Sobol sequence*, a pattern that leaves fewer gaps than random points.
# - All the climbs of a round move together, so that your function gets large batches of points.
# - It screens a start against the nearest better point and *two* known peaks.
# - It tells close peaks apart with the hill-valley test.
#
# Two differences matter more, since they let you trust its answer. First, it takes no climb's word
# for a peak. A **check** probes the ground all round, and only then is the row *confirmed*. Second,
# the screen can be wrong, so some rounds are plain multistart: random starts, none skipped. These
# are the **restart** rounds. They are the library's only evidence that no peak is missing.
#
# Its larger parts each have a switch: `newton`, `echo`, `screen`, `stop_early`, `broad` and
# `repel`.
#
# ## What is each part worth?
#
# We make an **ablation**: run the library with a part and without it, on the same budget, and count
# the peaks found. Each number is a mean over many runs, with its 95% interval. We speak of a gain
# or a loss only if the two intervals do not overlap. The budgets are small on purpose, since with a
# large one most versions find everything.

# %%
from functools import cache

results = {}


@cache
def peaks_found(problem, budget, target, runs, off):
    """The mean over the runs, with the parts in `off` switched off."""
    options = {"max_evals": budget, "target": target} | dict.fromkeys(off, False)
    answers = [find_optima(problem, rng=seed, **options) for seed in range(runs)]
    return mean([count_optima(answer, problem).found for answer in answers])


def ablate(label, part, problem, budget, target="all", runs=24, also_off=()):
    """Print the peaks found with a part and without it, and keep them for a picture."""
    on = peaks_found(problem, budget, target, runs, frozenset(also_off))
    off = peaks_found(problem, budget, target, runs, frozenset([*also_off, part]))
    results[f"{part}: {label}"] = len(problem.optima), on, off
    print(f"{label}: {len(problem.optima)} peaks to find, {runs} runs of {budget:,} evaluations")
    print(f"    with {part}: {on:.1f}    without: {off:.1f}")


# %% [markdown]
# ### `newton`: a fast climb, and a robust one
#
# Compass search has two faults. Each further digit of accuracy costs it several more moves. Worse,
# it can stop where there is no peak. This hill has a **crease**, a sharp ridge. On the unit
# square, with $u = x - 0.75$ and $v = y - 0.75$, it is
#
# $$f(x, y) = -\lvert 2u + v \rvert - 5 \lvert u - 2v \rvert$$
#
# Its only peak is at (0.75, 0.75). But from a point on the crease, every step along an axis goes
# down. Here are the ends of 20 of your climbs, from random starts.


# %%
def creased_hill(x):
    u, v = (x - 0.75).T
    return -np.abs(2 * u + v) - 5 * np.abs(u - 2 * v)


creased = Problem("crease", creased_hill, [(0, 1)] * 2, True, locate=lambda _: [[0.75, 0.75]])
_, stuck = climb_all(creased, np.random.default_rng(0).random((20, 2)))
viz.show(viz.plot_result(stuck, creased), "Compass search stops at false peaks on the crease.")

# %% [markdown]
# So the library replaces compass search with two other climbs.
#
# **The robust climb** is an **evolution strategy**. In each generation it draws some points, the
# **offspring**, from a Gaussian (a normal distribution). It moves the Gaussian's centre to a
# weighted mean of the better half. It also stretches the Gaussian in the directions in which those
# points lay, and narrows it in the directions of the worse half. The Gaussian grows while its moves
# point the same way, and shrinks when they cancel out. In this way it learns the direction of the
# crease. (This is a form of CMA-ES, the *covariance matrix adaptation evolution strategy*.)

# %%
pictures.gaussian_player(creased, pictures.evolution(creased, start=(0.2, 0.3)))

# %% [markdown]
# **The fast climb** is **Newton's method**. Near its top, a smooth hill looks like a parabola.
# Probe a short distance $h$ to each side of $x$. That gives the slope $f'$ and the curvature $f''$,
# and so you can jump straight to the top of the parabola:
#
# $$
# \begin{aligned}
# f' &\approx \frac{f(x+h) - f(x-h)}{2h} \\
# f'' &\approx \frac{f(x+h) - 2f(x) + f(x-h)}{h^2} \\
# x &\leftarrow x - f' / f''
# \end{aligned} \tag{3}
# $$
#
# Watch the error on $\sin x$, whose top is at $\pi/2$.

# %%
x, h = 0.7, 1e-4
for step in range(1, 4):
    behind, here, ahead = np.sin([x - h, x, x + h])
    slope, curvature = (ahead - behind) / (2 * h), (ahead - 2 * here + behind) / h**2
    x -= slope / curvature
    print(f"step {step}: {abs(x - np.pi / 2):.0e} from the top")

# %% [markdown]
# With $d$ variables the curvature is a matrix, and measuring it costs about $d^2/2$ evaluations. So
# the library measures only the slope at each step, and learns the curvature from how the slope
# changes. That is a *quasi*-Newton method, named BFGS. The curvature is measured once, by the check:
# at a smooth peak there is no slope, and the ground curves down in every direction.
#
# On a crease there is no parabola, and this climb gives up. So it goes first, and hands its failures
# to the evolution strategy. The check then asks something else: do two more climbs, from nearby,
# come back to the same place? With `newton=False`, the evolution strategy makes every climb.

# %% tags=["nbval-ignore-output"]
print(
    "the library on the crease:", count_optima(find_optima(creased, max_evals=8000, rng=0), creased)
)
ablate("hills", "newton", hills, 1000)

# %% [markdown]
# The library is not fooled by the crease. But that robust climb is very costly. On smooth hills,
# without Newton's method, the whole budget pays for about two peaks. With it we get about 14.
#
# This compares the library's two climbs. It says nothing against your version, which finds nearly
# all the peaks of `hills` in about 3,000 evaluations. But yours gives about four digits, and trusts
# any place where it stops.


# %% tags=["remove-cell"]
# Check both methods on the crease, and the gain from Newton's method.
def gains(name):
    _, on, off = results[name]
    return on.low > off.high


assert count_optima(stuck, creased).false >= 15 and abs(x - np.pi / 2) < 1e-6
tally = count_optima(find_optima(creased, max_evals=8000, rng=0), creased)
assert (tally.found, tally.false) == (1, 0)
assert np.allclose(pictures.evolution(creased, start=(0.2, 0.3))[-1][0], 0.75, atol=0.01)
assert abs(results["newton: hills"][1].value - 14) < 1.2 and results["newton: hills"][2].value < 2.6
assert gains("newton: hills")

# %% [markdown]
# ### `echo`: guess from the peaks that you know
#
# Some hills are so small that a sample seldom hits them. But peaks often form a pattern. An **echo
# round** uses guesses in place of a random sample. A guess may take some coordinates from one known
# peak, and the rest from another. Or it may repeat the step between two neighbouring peaks, or
# simply lie near a known peak. The guesses are then ranked and screened like any sample.
#
# Vincent's function has such a pattern:
#
# $$f(x) = \frac1d \sum_{i=1}^{d} \sin(10 \ln x_i)$$
#
# on $[0.25, 10]^d$. Its $6^d$ peaks lie on a grid, and their hills become very small towards one
# corner. Each frame below is one round of the library, with two variables. An ordinary round, like
# yours, is called a **survey**. We switch the `broad` rounds off in this player, and come to them
# later.

# %%
from itertools import product


def vincent_in(d):
    def f(x):
        return np.sin(10 * np.log(x)).mean(axis=1)

    crests = np.exp((np.pi / 2 + 2 * np.pi * np.arange(-2, 4)) / 10)
    return Problem("vincent", f, [(0.25, 10)] * d, True, lambda _: list(product(crests, repeat=d)))


vincent = vincent_in(2)
run = find_optima(vincent, max_evals=8000, rng=0, record=True, broad=False)
key = {"rejected": "sample or guess", "leader": "start", "particle": "end of a climb"}
echo = [i for i, step in enumerate(run.history) if step.kind == "echo"][2]
alt = "Round by round, surveys and restarts find the large hills, and echoes fill in the grid of small ones."
viz.play(run, vincent, alt, overlay=pictures.round_overlay(vincent), key=key, still=echo)

# %% [markdown]
# We measure with three variables, where the small hills are even harder to hit.

# %% tags=["nbval-ignore-output"]
ablate("Vincent, 3 variables", "echo", vincent_in(3), 10_000, runs=12)
ablate("hills", "echo", hills, 1000)

# %% [markdown]
# On Vincent's function, echoes add more than 20 peaks. The peaks of `hills` have no pattern. There
# the guesses use up evaluations, and bring **no gain**.
#
# ### `screen`: do not start on a known hill
#
# You have built this part. In your version it saved evaluations. The library spends what it saves
# on more rounds, so here the saving should turn into peaks. We return to Vincent's function in two
# variables. Echoes are off on both sides, so that they cannot find the small hills for us.

# %% tags=["nbval-ignore-output"]
ablate("Vincent, no echo", "screen", vincent, 4000, also_off=["echo"])
ablate("hills", "screen", hills, 1000)

# %% [markdown]
# On Vincent's function the screen adds two or three peaks. The large hills are found early, and
# most later starts stand on them.
#
# On `hills` the screen shows **no gain**, and its mean is even a little lower. Those runs end when
# many peaks are still unknown, so there is little to skip, and the tests are not free. The screen is
# for the later part of a search.
#
# ### `stop_early`: do not finish a useless climb
#
# Your `climb` goes all the way to the top, and only then learns that the peak is known. The library
# stops a climb as soon as it is clearly about to reach a known peak. (A restart is never stopped
# like this, or it would be no evidence.) The screen prevents the same waste, and could hide the
# gain, so we switch it off on both sides.

# %% tags=["nbval-ignore-output"]
ablate("Vincent, no echo, no screen", "stop_early", vincent, 4000, also_off=["echo", "screen"])

# %% [markdown]
# It shows **no gain**. Look again at the errors of Newton's method above. Once a climb is clearly
# near a top, it has only a step or two to go, so there is little to save.
#
# ### `broad`: see past ripples
#
# Sometimes you want only the highest peaks. Then say `target="global"`, and the library reports
# only those that tie for best. (`stop_early` then also stops a climb that clearly cannot get so
# high.)
#
# The hard case is a **funnel**: a large hill that is covered in ripples. The ripples make many small
# peaks, and Newton's method goes to the nearest one. Our example has three funnels in five
# variables, on $[-5, 5]^5$:
#
# $$
# \begin{aligned}
# f(x) &= -\min_j \sum_{i=1}^{5} g_j(x_i - c_{ji}) \\
# g_j(z) &= w_j z^2 + 0.15\,(1 - \cos 8 \pi z)
# \end{aligned}
# $$
#
# The widest funnel has steepness $w_j = 0.5$, and every coordinate of its centre $c_j$ is $-1.5$.
# The others have $w_j = 1.5$, and centres $(3, 3, 3, 3, 3)$ and $(3, -3, 3, -3, 3)$. The three
# centres are the global peaks, all of height 0.

# %%
centres = np.array([[-1.5] * 5, [3] * 5, [3, -3, 3, -3, 3]])
steepness = np.array([[0.5], [1.5], [1.5]])


def rippled_funnels(x):
    z = x[:, None] - centres
    return -(steepness * z**2 + 0.15 * (1 - np.cos(8 * np.pi * z))).sum(axis=2).min(axis=1)


funnels = Problem("funnels", rippled_funnels, [(-5, 5)] * 5, True, locate=lambda _: centres)
viz.show(
    pictures.funnel_slice(funnels, centres[0], reach=1.5),
    "A cut through one funnel: a wide hill, with many small peaks on both sides of its top.",
)

# %% [markdown]
# A **broad round** starts with the evolution strategy, and with a Gaussian that can be wider than
# the ripples. The ripples then average out, and the climb follows the funnel. There are two kinds.
# A *sweep* starts from the isolated points of a new sample. A *deepening* starts from a high,
# isolated peak in the archive, with many more offspring than usual.

# %% tags=["nbval-ignore-output"]
ablate("funnels", "broad", funnels, 10_000, target="global")

# %% [markdown]
# With broad rounds the method usually finds all three tops. Without them it finds, on average,
# about one.
#
# ### `repel`: keep broad climbs away from known peaks
#
# A wide Gaussian tends to move to the widest funnel, even if its top is known. So in a broad round
# each known top gets a **taboo radius**. An offspring inside that radius is ranked last, and is not
# evaluated. The aim is that of derating in [Chapter 2](02_sequential_niche.ipynb). Nobody has to
# choose the radius: each sweep draws a new one, scaled by the distances between known tops. One of
# our funnels is wider than the others, so this part should help here.

# %% tags=["nbval-ignore-output"]
ablate("funnels", "repel", funnels, 10_000, target="global")

# %% [markdown]
# It shows **no gain**: the method does as well without it. That does not prove it useless, since
# we tried one problem. But a good argument is not evidence, and here we have only the argument.
#
# ### All the parts together

# %%
viz.show(
    pictures.with_and_without(results),
    "Newton, echoes, the screen and broad rounds each gain in one row. The other two parts do not.",
)

# %% [markdown]
# Four of the six parts gain somewhere. The two of those that we tried on a second problem showed no
# gain there. Remember that we chose each part's first problem to suit it, so these are not typical
# gains. A default method carries many parts because it does not know which function you will bring.

# %% tags=["remove-cell"]
# Check every gain, its size, and every "no gain".
sizes = {
    "echo: Vincent, 3 variables": (20, 36),
    "screen: Vincent, no echo": (1.2, 3.6),
    "broad: funnels": (1.2, 2.6),
}
for name, (low, high) in sizes.items():
    assert gains(name) and low < results[name][1].value - results[name][2].value < high, name
assert [name for name in results if gains(name)] == ["newton: hills", *sizes]
assert results["broad: funnels"][1].value > 2.3 and results["broad: funnels"][2].value < 1.4
assert len(vincent.optima) == 36 and np.allclose(funnels.optima.fun, 0)

# %% [markdown]
# ## Beside other methods
#
# The field's standard test is the niching suite of the 2013 Congress on Evolutionary Computation,
# **CEC 2013**. It has 20 problems in 1 to 20 variables, with fixed budgets, and only global optima
# count. A run takes minutes, so we read the peak ratios (the share of those optima found) from a
# stored table. They include entries to the competitions and other Python packages. The SciPy bar is
# a multistart. Chapters 1 to 5 are, in order, `spso`, `sequential_niche`, `asnpso`, `apso` and
# `dpna`.

# %%
peak_ratios = pictures.cec_peak_ratios()
viz.show(
    pictures.league(peak_ratios, ours="auto"),
    "Methods in order of peak ratio. The default method is near the top, a little below the best.",
)

# %% [markdown]
# The default method is a little below the best result. Read this with care. We could look at the
# suite while we designed the method, and several of its problems have their optima on a grid, which
# suits the echoes. Half are rippled, which is why SciPy's multistart is so low here.
# Some bars rest on only three runs. [The method's page](../docs/default-method.md)
# gives the source of each bar, our interval, and the commands that repeat the measurement. It also
# has a second test: turned and stretched problems of ours, which decide which changes stay.
#
# Few of the ideas are new. Isolation is from Preuss's nearest-better clustering. Hill-valley tests
# before a strong climb are the centre of HillVallEA, by Maree and others. Taboo radii come from
# RS-CMSA, by Ahrari and others, and mixing the coordinates of peaks from Fieldsend's NMMSO.
#
# ## Where it breaks, and how you would know
#
# No method can promise to find every peak. But it can report whether it was *still finding new
# peaks*, or only meeting the old ones again, and `result.message` does. Here are a short run and
# a long one, on a landscape like `hills` with 60 peaks. The curves count the peaks after each round,
# so they rise in steps.

# %% tags=["nbval-ignore-output"]
crowded = problems.landscape(7, n_dims=2, n_peaks=60)
short, long = (find_optima(crowded, max_evals=n, rng=0, record=True) for n in (2000, 100_000))
for result in (short, long):
    print(count_optima(result, crowded), result.message, sep="\n", end="\n\n")
viz.show(viz.plot_discovery(short, long), "The short run ends still rising; the long one is level.")

# %% [markdown]
# A curve that still rises is strong evidence of more peaks. A level curve is only weak evidence
# that there are none, so the message also says how small a hill could still be hidden.
#
# Here is a wide hill on $[-1, 1]^2$, with a needle at $c = (0.6, 0.6)$:
#
# $$f(x) = -\lVert x \rVert^2 + 10\, e^{-10^8 \lVert x - c \rVert^2}$$
#
# The needle is by far the highest peak, but it is only about 0.0001 of the box wide.


# %% tags=["nbval-ignore-output"]
def hill_with_needle(x):
    return -(x**2).sum(axis=1) + 10 * np.exp(-(((x - 0.6) / 1e-4) ** 2).sum(axis=1))


needle = Problem("needle", hill_with_needle, [(-1, 1)] * 2, True, lambda _: [[0, 0], [0.6, 0.6]])
fooled = find_optima(needle, max_evals=5000, rng=0)
print(count_optima(fooled, needle), fooled.message, sep="\n")

# %% tags=["remove-cell"]
# Check the record, the two messages and the needle.
assert "auto" in sorted(peak_ratios, key=peak_ratios.get)[-4:]
assert 0 < max(peak_ratios.values()) - peak_ratios["auto"] < 0.02
assert count_optima(short, crowded).missed and "probably missing" in short.message
assert count_optima(long, crowded).found >= 59
assert len(fooled.x) == 1 and fooled.fun[0] < 1

# %% [markdown]
# Three more limits are worth knowing.
#
# - A crease needs the costly climb. If a peak lies on one, as it can when your function uses `abs`
#   or `max`, give a larger budget.
# - On a crease that is also curved, every climb is very slow, and may stop short.
# - An unfinished climb is not reported, unless it holds the best point seen. That row is marked
#   as *unconfirmed*.
#
# ## What to remember
#
# - A sample is cheap and a climb is costly. Evaluate many points, and climb each hill once.
# - Isolation, the distance to the nearest better point, ranks starts without a radius.
# - The screen saves evaluations. The archive keeps duplicates out.
# - A climb that has stopped is not yet a peak. Check it.
# - Newton's method is fast on smooth hills. An evolution strategy is slow, but copes with creases
#   and ripples.
# - Measure a part before you believe in it, and on more than one kind of function.
# - Read the message. If some peaks were found only once, raise `max_evals`.
#
# ## Every setting
#
# Your `simple_auto`, with lengths in the unit box:
#
# | Setting | Default | Meaning |
# |---|---|---|
# | `rounds` | 4 | The number of rounds |
# | `samples` | 200 | The random points in each round |
# | `starts` | 20 | The starts in each round, counting those that are skipped |
# | `screen` | `True` | Whether to screen the starts |
# | `watch` | `None` | A function that is told of each sample, skip and climb |
# | `step`, in `climb` | 0.02 | The first step of a climb |
# | `last_step`, in `climb` | 0.0001 | A climb ends when its step is shorter than this |
# | In `always_rises` | 0.15, 0.45, 0.75 | Where the screen looks, from start to peak |
# | In `one_round` | 0.01 | A top within this distance of a known peak is not new |
#
# The library's `auto`, besides the budget `max_evals`:
#
# | Setting | Default | Meaning |
# |---|---|---|
# | `target` | `"all"` | Every peak, or with `"global"` only those that tie for best |
# | `newton`, `echo`, `screen`, `stop_early`, `broad`, `repel` | `True` | The switches for ablations |
# | `guesses` | The rules above | Your own function to make the guesses of an echo round |
#
# In the [exercises](../exercises/07_putting_it_together.ipynb) you write other versions of these
# parts, and join them. [Chapter 8](08_your_own_problem.ipynb) takes the method to real problems.
#
# **References.** M. Preuss, "Niching the CMA-ES via nearest-better clustering" (2010). H.-G. Beyer
# and B. Sendhoff, "Simplify your covariance matrix adaptation evolution strategy" (2017).
# A. Ahrari, K. Deb and M. Preuss, "Multimodal optimization by covariance matrix self-adaptation
# evolution strategy with repelling subpopulations" (2017). S. Maree, D. Thierens, T. Alderliesten
# and P. Bosman, "Two-phase real-valued multimodal optimization with the hill-valley evolutionary
# algorithm" (2021). J. Fieldsend, "Running up those hills: multi-modal search with the niching
# migratory multi-swarm optimiser".
