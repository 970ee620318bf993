# %% [markdown]
# # Exercises 06: The showdown
#
# In the chapter the library did the statistics. Here you build an interval and a test from nothing
# but resampling, and mend a rigged contest. Then you give the sceptic a better way to start, find
# out whether it really helps, and beat the sceptic on rough ground.

# %%
import itertools

import numpy as np

from niche_lib import find_optima, problems
from niche_lib.course import load_sheet
from niche_lib.evaluation import count_optima

sheet = load_sheet("06")

# %% [markdown] task="by_hand" kind="predict" minutes=10
# ## Three numbers by hand
#
# Use pencil and paper, and give up to three decimals.
#
# - `effect_size`: a p-value says whether a gap is real, and an *effect size* says how large it is.
#   A simple one is the chance that a run of A beats a run of B, with a draw counted as half. A
#   found 3, 5, 5, 6 and 6 peaks in five runs, and B found 2, 3, 5 and 6 in four. What is it?
# - `running_time`: five runs had 1,000 evaluations each. Two found every peak, after 400 and 700
#   evaluations, and stopped there. The other three spent everything and failed. If you restart
#   until a run succeeds, how many evaluations should you expect to spend? This is the *expected
#   running time*: all the evaluations spent, divided by the number of successes.
# - `holm`: four tests gave the p-values 0.01, 0.02, 0.025 and 0.3. What does Holm's correction
#   make of the 0.025?
#
# Hint: Draw a table of five rows and four columns, and put 1, ½ or 0 in each cell.
#
# Hint: For Holm, correct all four in order. No corrected value may be below the one before it.


# %%
def by_hand():
    """Return {"effect_size": ..., "running_time": ..., "holm": ...}."""
    # BEGIN SOLUTION
    return {"effect_size": 0.675, "running_time": 2050, "holm": 0.06}
    # END SOLUTION


# %%
sheet.check("by_hand", by_hand)
# BEGIN HIDDEN TESTS
sheet.mark("by_hand", by_hand)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** A's runs win 1.5, 2.5, 2.5, 3.5 and 3.5 of their four meetings, which is 13.5 of
# 20, or 0.675. Equal methods would give 0.5.
#
# The five runs spent 4,100 evaluations and bought two successes, so each costs 2,050. The mean of
# the successful runs, 550, is a figure that papers often print, and it flatters a method that fails
# often.
#
# Holm multiplies by 4, 3, 2 and 1, giving 0.04, 0.06, 0.05 and 0.3. The third may not overtake the
# second, so it becomes 0.06, and only the first test stays significant.

# %% [markdown] task="bootstrap_interval" kind="implement" minutes=15
# ## An interval for anything
#
# The chapter's formula gives an interval for a mean. For a median, or an expected running time,
# there is no such handy formula. The *bootstrap* needs none. It treats your $n$ runs as if they
# were all possible runs, and repeats the study on them:
#
# 1. Draw $n$ scores from your $n$, **with replacement**, and work out the statistic.
# 2. Do that 2,000 times.
# 3. Return the 2.5th and the 97.5th percentile of the 2,000 results.
#
# `statistic` takes one flat array and returns one number, as `np.median` does.
#
# Hint: Look at `rng.choice`. One resample is as long as `scores`, and will usually hold some
# scores twice and others not at all.
#
# Hint: `np.percentile` wants numbers from 0 to 100, and `np.quantile` from 0 to 1.


# %%
def bootstrap_interval(scores, statistic, rng):
    """The 95% interval (low, high) of statistic(scores). `scores` is a flat array."""
    # BEGIN SOLUTION
    resamples = rng.choice(scores, size=(2000, len(scores)), replace=True)
    results = [statistic(resample) for resample in resamples]
    return np.percentile(results, [2.5, 97.5])
    # END SOLUTION


# %%
sheet.check("bootstrap_interval", bootstrap_interval)
# BEGIN HIDDEN TESTS
from niche_lib.course import Rule

hidden = []
for n, statistic, centre, half in [(64, np.mean, 31.5, 4.53), (400, np.sum, 79_800, 4_526)]:
    ends = np.array([centre - half, centre + half])
    near = Rule("", lambda got, *_, e=ends, h=half: np.abs(np.ravel(got) - e).max() < 0.14 * h)
    hidden.append(((np.arange(float(n)), statistic, np.random.default_rng(n)), near))
sheet.mark("bootstrap_interval", bootstrap_interval, hidden)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** Without replacement, every resample would be the same scores in another order, and
# the interval would have no width. The resamples must be as long as the study, since the doubt in
# a statistic depends on the number of runs behind it. More resamples only make the two ends
# steadier, never closer. The bootstrap cannot imagine a score that it has not seen, so with very
# few runs it is too confident: ten successes in ten give the interval from 1 to 1.

# %% [markdown] task="permutation_p" kind="implement" minutes=15
# ## A test by shuffling
#
# If two methods are really the same, then the names on their runs mean nothing, and any other way
# of dealing out the same scores was just as likely. That gives an exact test.
#
# Pool the scores. Go through **every** way of choosing `len(a)` of the pooled runs to be called A,
# the rest being B. The p-value is the share of those ways, the true one included, in which the two
# means are **at least** as far apart as they really were, in either direction. Count gaps that
# differ by less than $10^{-9}$ as equal, because rounding can split a tie.
#
# Hint: `itertools.combinations(range(n), k)` lists the ways of choosing $k$ places out of $n$.
#
# Hint: Choose places, not values: two runs with the same score are still two runs. The rest can be
# had with `np.delete`.


# %%
def permutation_p(a, b):
    """The exact two-sided p-value for the gap between the means of two short, flat arrays."""
    # BEGIN SOLUTION
    pooled = np.concatenate([a, b])
    gaps = [
        pooled[list(chosen)].mean() - np.delete(pooled, chosen).mean()
        for chosen in itertools.combinations(range(len(pooled)), len(a))
    ]
    return np.mean(np.abs(gaps) >= abs(a.mean() - b.mean()) - 1e-9)
    # END SOLUTION


# %%
sheet.check("permutation_p", permutation_p)
# BEGIN HIDDEN TESTS
hidden = []
for tenths, k in [([7, 9, 9, 6, 3, 6, 1, 4, 7], 4), ([1, 2, 2, 7, 3, 9, 8, 3], 3), ([4, 4, 4], 1)]:
    n, total = len(tenths), sum(tenths)
    sums = [abs(n * sum(some) - k * total) for some in itertools.combinations(tenths, k)]
    share = sum(each >= sums[0] for each in sums) / len(sums)
    hidden.append(((np.array(tenths[:k]) / 10, np.array(tenths[k:]) / 10), share))
sheet.mark("permutation_p", permutation_p, hidden)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** The true deal is one of the ways, so the p-value is never 0. With three runs each
# there are 20 ways, and the most lopsided result and its mirror image make two: the p-value cannot
# go below 0.1, however large the gap. That is why the chapter makes 30 runs of each
# method. Replace the scores by their ranks and this is the exact Mann-Whitney test.

# %% [markdown] task="tuned_score" kind="debug" minutes=10
# ## A rigged contest
#
# An author wants to report how well their method does once its radius is tuned. `score(radius,
# seed)` makes one run. The honest plan is to pick the radius with the best **mean** score on the
# tuning seeds, and to report that radius with its mean score on the test seeds.
#
# This code makes the method look better than it is, in **two** ways:
#
# ```python
# def tuned_score(score, radii, tuning_seeds, test_seeds):
#     def typical(radius, seeds):
#         scores = [score(radius, seed) for seed in seeds]
#         return np.mean([each for each in scores if each > 0])  # skip the runs that broke down
#
#     chosen = max(radii, key=lambda radius: typical(radius, test_seeds))
#     return chosen, typical(chosen, test_seeds)
# ```
#
# Copy its body into the cell below, run the check to see what goes wrong, and mend it.
#
# Hint: Would a user of this method be spared the runs that find nothing?
#
# Hint: One of the four arguments is never used.


# %%
def tuned_score(score, radii, tuning_seeds, test_seeds):
    """Return (the chosen radius, its mean score on the test seeds)."""

    # BEGIN SOLUTION
    def typical(radius, seeds):
        return np.mean([score(radius, seed) for seed in seeds])

    chosen = max(radii, key=lambda radius: typical(radius, tuning_seeds))
    return chosen, typical(chosen, test_seeds)
    # END SOLUTION


# %%
sheet.check("tuned_score", tuned_score)
# BEGIN HIDDEN TESTS
hidden = []
for number in range(4):
    rng = np.random.default_rng(number)
    sheet_of_scores = rng.random((6, 9)) * (rng.random((6, 9)) < 0.6)
    tests = [number, 4]
    winner = sheet_of_scores[:, 5:].sum(axis=1).argmax()
    inputs = (lambda r, s, t=sheet_of_scores: t[r - 1, s], [1, 2, 3, 4, 5, 6], [5, 6, 7, 8], tests)
    hidden.append((inputs, (winner + 1, sheet_of_scores[winner, tests].mean())))
sheet.mark("tuned_score", tuned_score, hidden)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** A run that finds nothing is a result, and dropping it rewards the settings that
# fail most often. The second fault is the chapter's opening trick in disguise. The best of several
# noisy means is best partly by luck, and reporting that same mean reports the luck too. Fresh seeds
# leave the luck behind. Even when mended, this is fair only if the rivals get as much tuning.

# %% [markdown] task="halton" kind="implement" minutes=15
# ## A better sceptic
#
# Random starts clump, so multistart climbs some hills many times and others never. A grid does not
# clump, but must know in advance how many points there will be. *Halton's sequence* keeps filling
# the largest gaps for as long as you like.
#
# To get a coordinate of point number $k$, write $k$ in some base, reverse its digits, and put "0."
# in front. In base 2, the number 6 is 110, which becomes 0.011, or $0/2 + 1/4 + 1/8 = 0.375$. The
# first coordinate uses base 2, and the next ones 3, 5, 7, 11 and 13. Six dimensions are enough.
#
# Hint: Write a helper for one number and one base. `divmod(k, base)` peels off the last digit.
#
# Hint: The first digit peeled off is worth `1 / base`, the next `1 / base**2`, and so on, until
# nothing is left of the number.


# %%
def halton(numbers, n_dims):
    """The Halton points with these whole numbers, shape (len(numbers), n_dims)."""

    # BEGIN SOLUTION
    def mirrored(k, base):
        value, worth = 0.0, 1 / base
        while k > 0:
            k, digit = divmod(k, base)
            value, worth = value + digit * worth, worth / base
        return value

    bases = [2, 3, 5, 7, 11, 13][:n_dims]
    return np.array([[mirrored(k, base) for base in bases] for k in numbers])
    # END SOLUTION


# %%
sheet.check("halton", halton)
# BEGIN HIDDEN TESTS
hidden = []
for ks, d in [([9, 100, 31], 3), ([1000], 6), ([17, 64, 81, 12], 2)]:
    columns = [
        [int(np.base_repr(k, p)[::-1], p) / p ** len(np.base_repr(k, p)) for k in ks]
        for p in (2, 3, 5, 7, 11, 13)
    ]
    hidden.append(((np.array(ks), d), np.transpose(columns[:d])))
sheet.mark("halton", halton, hidden)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** The last digit of $k$ changes fastest, and mirroring makes it the most important.
# So successive points jump between the halves of the axis, then between its quarters, and so on.
# The bases must share no factor, or the coordinates would move in step: with 2 for both, every
# point would lie on the diagonal.

# %% [markdown]
# Multistart asks a function, `starts`, where its next climbs should begin. Give it yours.


# %%
def multistart(landscape_number, seed, with_halton, record=False):
    """One run with 800 evaluations on a landscape with 12 peaks. Returns (result, problem)."""
    problem = problems.landscape(landscape_number, n_dims=2, n_peaks=12)
    options = {"max_evals": 800, "rng": seed, "record": record}
    if with_halton:
        options["starts"] = lambda numbers, n_dims, rng: halton(numbers, n_dims)
    return find_optima(problem, method="multistart", **options), problem


@sheet.watch
def halton_in_multistart():
    from niche_lib.viz import play_side_by_side

    yours, problem = multistart(0, 0, with_halton=True, record=True)
    plain, _ = multistart(0, 0, with_halton=False, record=True)
    return play_side_by_side({"Your Halton starts": yours, "Random starts": plain}, problem)


# %% [markdown] task="conclusions" kind="experiment" minutes=15
# ## Does it really help?
#
# One race proves nothing. The function `peaks` below counts the peaks found in one run. Find out:
#
# - `different_scores`: on landscape 0 with Halton starts, how many different scores do the random
#   seeds 0 to 9 give?
# - `vary`: to learn whether Halton starts help on landscapes of this kind, what must change from
#   run to run: the `"seed"` alone, or the `"landscape"` too?
# - `mean_gain`: take the landscapes 0 to 29, each with its own number as the seed, and run both
#   kinds of start on each. On average, how many more peaks do Halton starts find?
# - `verdict`: put your bootstrap interval round that mean. Are Halton starts `"better"` or
#   `"worse"`, or is it `"unclear"` because the interval holds 0?
#
# Guess all four first. Experiment in new cells, and return only your conclusions.
#
# Hint: Does anything in your `halton` depend on the random seed?
#
# Hint: Make one array of 30 differences, Halton less random, and bootstrap that. Taking differences
# landscape by landscape is called *pairing*, and cancels how hard each landscape is.


# %%
def peaks(landscape_number, seed, with_halton):
    return count_optima(*multistart(landscape_number, seed, with_halton)).found


# %%
def conclusions():
    """Return a dict with the four keys above."""
    # BEGIN SOLUTION
    # From `gains = np.array([peaks(k, k, True) - peaks(k, k, False) for k in range(30)])`.
    return {"different_scores": 1, "vary": "landscape", "mean_gain": 1.0, "verdict": "better"}
    # END SOLUTION


# %%
sheet.check("conclusions", conclusions)
# BEGIN HIDDEN TESTS
sheet.mark("conclusions", conclusions)
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** With Halton starts nothing is random, so ten seeds are one run counted ten times.
# They would give an interval of no width round a score that may be pure luck on that landscape. A
# claim about a kind of landscape needs a sample of landscapes. Across thirty, even starts gain
# about one peak in twelve, and the interval stays clear of 0. The gain is modest, but it is free.

# %% [markdown] task="find_peaks" kind="challenge" minutes=20
# ## Beat the sceptic on rough ground
#
# Your id generates a landscape with 8 hills in the unit cube, in **three** dimensions, covered in
# fine ripples up to 0.02 high. The hills are from 0.5 to 1 high. Everyone's have the same heights
# and widths, in different places. **Find at least 7 within 4,000 evaluations** for full marks;
# fewer earn their share. The library's grid finds about three, and multistart about one. Grading
# takes the mean over three more landscapes made from your id.
#
# - `f(points)` takes shape `(n, 3)` and returns `n` values, to be maximised. `f.left` is the number
#   of evaluations that remain. Going over the budget, or outside `bounds`, ends the attempt.
# - Return at most 16 points. A point finds a hill if it lies within 0.02 of its centre.
# - The library's niching methods and the sceptic's three are barred.
#
# Hint: Work in two phases. Survey the cube with part of the budget, and keep the best few points
# that have no better one nearby. Then climb from each.
#
# Hint: A slope taken from a tiny step belongs to a ripple. Sample a cloud that is much wider than
# the ripples, move to the mean of its best points, shrink the cloud, and repeat.

# %%
sheet.student = ""  # your student id or your name, between the quotes


# %%
def find_peaks(f, bounds, budget, rng):
    """Return the hilltops of f that you can find, shape (k, 3)."""
    # BEGIN SOLUTION
    survey = rng.random((1500, 3))
    best = survey[np.argsort(-f(survey))[:500]]
    close = np.linalg.norm(best[:, None] - best, axis=2) < 0.12
    centres = best[~np.tril(close, -1).any(axis=1)][:16]
    size = f.left // (10 * len(centres))
    for width in np.geomspace(0.06, 0.01, 10):
        for i, centre in enumerate(centres):
            cloud = np.clip(rng.normal(centre, width, (size, 3)), 0, 1)
            centres[i] = cloud[np.argsort(-f(cloud))[: size // 4]].mean(axis=0)
    return centres
    # END SOLUTION


# %%
sheet.check("find_peaks", find_peaks)
# BEGIN HIDDEN TESTS
sheet.mark("find_peaks", find_peaks, ["gravel", "tussock", "boulder"])
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# **Reasoning.** The survey puts points on every hill. The rows of `best` are in order of fitness,
# so the lower triangle of `close` says whether a better point is near, and those with none lead
# their hills. Some lead only a ripple on the plain, but they rank last. The climb never trusts one
# value: ripples lift some points of a cloud and lower others, and the mean of the best quarter
# follows the hill beneath. The cloud shrinks, but stays wider than the ripples to the end.

# %% [markdown]
# ## How far did you get?
#
# Before you hand this in, choose **Kernel > Restart Kernel and Run All Cells**, and save.

# %%
sheet.progress()
