# %% [markdown]
# # 6. The showdown
#
# You now own five niching methods, and each came with a paper in which it does well. Which should
# you use? The papers cannot say. They use different test functions, count evaluations in different
# ways, and never meet one another.
#
# So let us hold a contest. Here are two methods on a landscape with 20 peaks, each allowed 3,000
# evaluations. Choose **Run > Run All Cells** to bring the widgets to life.

# %%
from dataclasses import replace

import numpy as np
import pandas as pd

from niche_lib import find_optima, problems, viz
from niche_lib.chapters.ch06_showdown import figures as pictures
from niche_lib.evaluation import count_optima, mean, rate, run_experiment, summarise

BUDGET = 3_000
smooth = replace(problems.landscape(0, n_dims=2, n_peaks=20), name="smooth")  # generated hills

# %%
tries = [find_optima(smooth, method="spso", max_evals=BUDGET, rng=seed) for seed in range(12)]
tries.sort(key=lambda result: count_optima(result, smooth).found)
assert count_optima(tries[-1], smooth).found > count_optima(tries[0], smooth).found
viz.show(
    pictures.two_answers({"Method A": tries[-1], "Method B": tries[0]}, smooth),
    "Two maps of one landscape. Method A has found more of its peaks than method B.",
)

# %% [markdown]
# A wins. But read the code: both are species PSO, with the same settings. A is its luckiest run of
# twelve, and B its unluckiest. With one run each, a method can be shown to beat even itself.
#
# In this chapter you will learn to compare methods so that neither luck nor wishful thinking picks
# the winner. You need the scores of [Chapter 0](00_why_niching.ipynb) and the gist of each method,
# but no statistics beyond the mean and the standard deviation. The pictures use the library's
# names:
#
# | Name | Chapter | The gist |
# |---|---|---|
# | `spso` | [1](01_species_pso.ipynb) | A leader for every species |
# | `sequential_niche` | [2](02_sequential_niche.ipynb) | One GA after another, derating each peak found |
# | `asnpso` | [3](03_hill_valley.ipynb) | One swarm after another, with the hill-valley test |
# | `apso` | [4](04_acceleration_pso.ipynb) | Capture, scatter, and keep out of taboo zones |
# | `dpna` | [5](05_peak_detection.ipynb) | Circles that probe and split |
#
# ## Invite the sceptic
#
# Beating four other clever methods means little if something simple beats all five. A simple method
# that is entered as a yardstick is a **baseline**. A sceptic would bring three:
#
# - **Random search** evaluates random points, and reports those that beat the points around them.
# - **A grid** spends four fifths of the budget on evenly spaced points, and the rest on climbing
#   from each point that no neighbour beats. The random seed slides the grid a little, so that it
#   cannot sit on a peak by design.
# - **Multistart** climbs from one random point after another, and lists where the climbs end.
#
# To climb, the grid and multistart feel for the slope with a tiny step along each axis, and follow
# it by BFGS, a standard method that learns the hill's curvature on the way. Those steps count as
# evaluations. Below, each method has spent up to 600. Most of multistart's points lie too close
# together to tell apart.

# %%
PAPERS = ["spso", "sequential_niche", "asnpso", "apso", "dpna"]
BASELINES = ["random", "grid", "multistart"]
METHODS = PAPERS + BASELINES

viz.show(
    pictures.footprints(BASELINES, problems.himmelblau, max_evals=600),
    "Random search scatters points, the grid lines them up, and multistart leaves trails uphill.",
)

# %% [markdown]
# ## Agree the rules first
#
# 1. **One budget, and everything counts.** An iteration means something different in each method.
#    An evaluation does not, be it a particle's move, a hill-valley sample or a probe.
# 2. **The same help for all.** Everyone runs with the library's defaults, which are the working
#    readings of the earlier chapters, repairs included. Nobody is told how many peaks there are,
#    or how far apart.
# 3. **Problems that differ.** Every method is good at something, so one problem proves little.
# 4. **Many runs, all of them reported.**
#
# We take three problems. **Smooth** is the landscape above. **Crowded** is Shubert's function,
# whose 18 highest peaks hide among 761. **Rough** has five hills in four dimensions, covered in
# fine ripples like the numerical noise of a simulation. There we want the hills, not the ripples,
# so a point counts within 0.05 of a hill's centre.

# %%
hills = problems.landscape(0, n_dims=4, n_peaks=5)


def rippled(x):
    return hills(x) + 0.02 * np.sin(5_000 * x).mean(axis=1)


rough = replace(hills, name="rough", func=rippled, tolerance=0.05)
crowded = replace(problems.shubert_2d, name="crowded")

wanted = {problem.name: len(problem.wanted) for problem in (smooth, crowded, rough)}
print(wanted)
assert wanted == {"smooth": 20, "crowded": 18, "rough": 5} and len(crowded.optima) == 761
viz.show(
    pictures.terrains(smooth, crowded, rough),
    "A map of smooth hills, a map crowded with small peaks, and a cut through a rippled hill.",
)

# %% [markdown]
# ## A race
#
# First watch. The clock of this race counts evaluations, so both sides have always spent the same.
#
# **Predict.** ASNPSO takes care never to climb the same hill twice. Multistart takes no care at
# all. Which has more peaks when the budget runs out?

# %%
heats = {
    name: find_optima(smooth, method=name, max_evals=BUDGET, rng=0, record=True) for name in METHODS
}
pictures.race(heats, smooth, "Two methods collect peaks side by side.", "asnpso", "multistart")

# %% [markdown]
# <details><summary>Answer</summary>
#
# Multistart, with more than twice as many. A whole swarm needs hundreds of evaluations to settle on
# one top. A climber that follows the slope needs a few dozen, so multistart can afford to climb
# many hills twice. Put other methods in the menus: who collects peaks one by one, and who works
# on many at once?
#
# </details>

# %%
found = {name: count_optima(result, smooth).found for name, result in heats.items()}
assert found["multistart"] > 2 * found["asnpso"]

# %% [markdown]
# ## Many runs, one table
#
# A race is still one run each. `run_experiment` runs every method on every problem with every
# random seed, and returns a pandas table with a row for each run (`nfev` is the evaluations that it
# spent). This takes a few seconds.

# %% tags=["nbval-ignore-output"]
table = run_experiment([smooth, crowded, rough], METHODS, runs=10, max_evals=BUDGET, progress=False)
assert len(table) == 3 * 8 * 10 and table["nfev"].max() <= BUDGET
table[["problem", "method", "seed", "nfev", "reported", "found", "peak_ratio", "precision"]].head(4)

# %% [markdown]
# We shall score a method by the mean of its ten runs. Ten other random seeds would give another
# mean. How different might it be? If $n$ runs have mean $m$ and standard deviation $\sigma$, then
# the **95% interval**
#
# $$
# m \pm 2.26\,\frac{\sigma}{\sqrt{n}} \qquad (n = 10)
# $$
#
# is built to hold the true mean, that of endless runs, in 95 studies out of 100. The factor comes
# from Student's $t$ distribution, and falls towards 1.96 as $n$ grows. Note the square root: half
# the width costs four times the runs.

# %% tags=["nbval-ignore-output"]
scores = table.query("problem == 'smooth' and method == 'spso'")["peak_ratio"]
half = 2.26 * scores.std() / np.sqrt(10)
print(f"by hand: {scores.mean():.2f} ({scores.mean() - half:.2f} to {scores.mean() + half:.2f})")
print(f"library: {mean(scores):.2f}")
assert np.isclose(mean(scores).high, scores.mean() + half, atol=1e-3)

# %% [markdown]
# Here is that mean and interval for every method on every problem.

# %%
viz.show(
    pictures.scoreboard(table, "peak_ratio"),
    "Peak ratios with intervals. The grid leads on two problems, the sequential niche on rough.",
)

# %%
ratio = table.pivot_table("peak_ratio", index="method", columns="problem")  # the means above
assert ratio["smooth"][["grid", "multistart"]].min() > ratio["smooth"][PAPERS].max()
assert ratio["crowded"].idxmax() == "grid"
assert ratio["rough"].idxmax() == "sequential_niche" and ratio["rough"]["multistart"] < 0.15

# %% [markdown]
# The papers' methods are above the grey rule, and the sceptic's are below. **On the smooth and the
# crowded problem, a plain grid beats all five papers.** On the smooth one so does multistart, and
# even random search beats most or all of them.
#
# The rough problem turns the tables. Multistart feels the slope of a ripple, climbs that and stops.
# The grid's climbs do the same, from points that are now far apart. A swarm compares points across
# a whole hill, so ripples hardly mislead it. The sequential niche does best of all.
#
# But is that the paper's doing? The library ends each of its GAs with a climb that the paper does
# not have, and which feels for the slope with long steps at first. Before giving credit, take the
# winner apart with an ablation. Settings follow a method's name, after colons.

# %% tags=["nbval-ignore-output"]
parts = {
    "without the climb": "sequential_niche:polish=False",
    # The best of two random points, with no breeding, no derating and no redrawing:
    "the climb alone": "sequential_niche:population=2:patience=0:alpha=0:tries=1",
}
ablation = summarise(run_experiment(rough, parts, runs=8, max_evals=BUDGET, progress=False))
assert ablation["mean"][0] < 0.3 and ablation["mean"][1] > 0.4
ablation[["method", "mean", "low", "high"]].round(2)

# %% [markdown]
# Without the climb, almost nothing is found. With no breeding and no derating, the climb alone
# keeps most of the score. So the lesson of the rough problem is less "use a GA" than "take steps
# that are longer than the ripples".
#
# ## Three scores, three questions
#
# The peak ratio asks how much of the truth you got. It has a loophole: report a million points, and
# some will lie on every peak. Precision closes it, by asking what share of the reported points are
# distinct true optima.

# %%
precision = table.pivot_table("precision", index="method", columns="problem")
assert precision["crowded"]["grid"] < 0.6 < 0.9 < precision["crowded"]["multistart"]
viz.show(
    pictures.scoreboard(table, "precision"),
    "Precision with intervals. On the crowded problem the grid's list holds many false points.",
)

# %% [markdown]
# Here is the price of the grid's win on the crowded problem. It has the budget to climb only from
# its best points, so much of its long list is not on a peak. (A true peak that we did not ask for,
# such as one of Shubert's lower ones, does not count as a mistake.) Precision has a loophole too:
# report one sure peak and stop. So always give both, or their **F1 score**, which is twice their
# product divided by their sum. It is high only if both are. (It is no relation of Chapter 1's
# function F1.)
#
# The success rate asks the sternest question: how often is the list complete? Each run answers yes
# or no, and if all ten agree then $\sigma = 0$ and the formula above claims certainty. Rates
# therefore get **Wilson's interval**, which holds every true rate that could plausibly have given
# our count.

# %%
print(f"10 successes in 10 runs: {rate([True] * 10):.0%}")
print(f" 0 successes in 10 runs: {rate([False] * 10):.0%}")
assert round(rate([True] * 10).low, 2) == 0.72
viz.show(
    pictures.scoreboard(table, "success"),
    "Success rates. Most are zero, and every interval is wide.",
)

# %% [markdown]
# Ten out of ten is still consistent with a method that succeeds only 72% of the time. And most
# entries here are zero, whether the method missed one peak or nearly all. A success rate needs many
# runs, and tells methods apart only where success is within their reach.
#
# All three scores hang on one more choice: how near is near enough? The explorer counts the eight
# answers from the race again, with a tolerance of your choosing. On this problem it has so far been
# $10^{-2}$.
#
# **Predict.** The answers stay exactly as they are. Can the tolerance alone change the ranking?

# %%
pictures.ruler(heats, smooth, "A bar for the peaks that each method finds, at a strict tolerance.")

# %% [markdown]
# <details><summary>Answer</summary>
#
# Yes. At $10^{-1}$ random search is among the leaders, and by $10^{-4}$ it has next to nothing. A
# loose tolerance rewards spreading out, and a tight one rewards climbing. Choose the tolerance that
# your application needs, choose it before you see the results, and state it.
#
# </details>

# %%
blind = heats["random"]
assert count_optima(blind, smooth, tolerance=0.1).found > max(found["apso"], found["dpna"]) + 3
assert count_optima(blind, smooth, tolerance=1e-4).found <= 1

# %% [markdown]
# ## Is the difference real?
#
# Some gaps on the scoreboard are huge, and others might be luck. A **test** settles this by
# supposing that two methods are really the same, and asking how surprising our runs would then be.
#
# The **Mann-Whitney test** lets every run of one method meet every run of the other, and counts
# the wins, a draw being half. Ten runs each make 100 meetings, and equal methods should win about
# 50. The **p-value** is the chance that equal methods would give a count at least as lopsided as
# ours, in either direction. Only the order of the scores matters, which suits peak ratios: they
# come in steps and pile up at 0 and 1, nothing like a bell curve.

# %% tags=["nbval-ignore-output"]
from scipy.stats import mannwhitneyu

on_smooth = table.query("problem == 'smooth'").pivot(index="seed", columns="method")["peak_ratio"]
a, b = on_smooth["grid"].to_numpy(), on_smooth["sequential_niche"].to_numpy()
wins = (a[:, None] > b).sum() + 0.5 * (a[:, None] == b).sum()
test = mannwhitneyu(a, b)
print(f"the grid wins {wins:g} of 100 meetings; p = {test.pvalue:.5f}")
assert wins == test.statistic and test.pvalue < 0.001

# %% [markdown]
# By custom a p-value below 0.05 is called **significant**. That accepts being fooled once in twenty
# times when there is nothing to find. But eight methods make 28 pairs, and each pair is another
# chance to be fooled. Let us simulate studies in which all the methods are the same: every score
# is just a random number.
#
# **Predict.** Of 100 such studies with eight methods, how many find some significant difference?

# %%
from niche_lib.evaluation import holm


def false_alarms(n_methods, corrected, n_studies=100):
    """For each study, whether any pair of its identical methods seems to differ."""
    scores = np.random.default_rng(0).random((n_studies, n_methods, 10))
    first, second = np.triu_indices(n_methods, 1)  # every pair
    p = mannwhitneyu(scores[:, first], scores[:, second], axis=2).pvalue
    if corrected:
        p = np.array([holm(study) for study in p])
    return (p < 0.05).any(axis=1)


pictures.luck(false_alarms, "A hundred studies of identical methods, with the fooled ones crossed.")

# %% [markdown]
# <details><summary>Answer</summary>
#
# Nearly half. Test enough pairs and you will always have a discovery to announce. Now tick the box,
# and the false alarms fall to about 5 in 100 or fewer, however many methods there are.
#
# </details>
#
# The box applies **Holm's correction**. Of $k$ p-values, it multiplies the smallest by $k$, the
# next by $k - 1$, and so on, never letting one fall below the one before. Then the chance of even
# one false discovery in the whole study is at most 5%.

# %%
assert 0.35 < false_alarms(8, False).mean() < 0.65 and false_alarms(8, True).mean() <= 0.05
viz.show_source(holm)

# %% [markdown]
# `compare` tests every pair on every problem, 84 tests in all, and corrects them together. Read
# along a method's row to see whom it beats.

# %%
from niche_lib.evaluation import compare

pairs = compare(table, "peak_ratio")
viz.show(pictures.verdicts(pairs), "For each problem, a grid of which method beats which.")

# %%
# The correction withdraws some verdicts, but not the headlines.
assert len(pairs) == 84 and (pairs["p_holm"] < 0.05).sum() < (pairs["p"] < 0.05).sum()


def beaten_by(method, problem):
    won = pairs[(pairs["problem"] == problem) & (pairs["higher"] == method)]
    return {*won["first"], *won["second"]} - {method}


assert beaten_by("grid", "smooth") >= {*PAPERS} and beaten_by("grid", "crowded") >= {*PAPERS}
assert beaten_by("sequential_niche", "rough") >= {"random", "multistart"}

# %% [markdown]
# Both headlines survive: the grid beats every paper's method on the first two problems, and the
# sequential niche beats multistart on the third. Several smaller gaps, significant on their own,
# do not.
#
# A dot does not mean that two methods are equal, only that ten runs could not tell them apart. Nor
# does a triangle mean that a gap is large: with enough runs any gap is significant, so read the
# size from the scoreboard. And the test speaks of these three problems alone. More random seeds say
# nothing about a fourth.
#
# ## What if the budget were different?
#
# We chose 3,000 evaluations, which is far less than these methods were designed for. So run the
# smooth problem with other budgets. Each is a fresh run, not a snapshot of a longer one, because
# methods plan by their budget: half of a fine grid is not a coarse grid.
#
# To keep the chapter quick, the next three pictures use only three runs for each point, and shade
# from the worst to the best. Trust their large gaps, and ignore the small ones.

# %%
quick = {"runs": 3, "progress": False}
budgets = run_experiment(smooth, METHODS, max_evals=[1_000, 7_000, 18_000], **quick)
budgets = pd.concat([budgets, table.query("problem == 'smooth' and seed < 3")])

viz.show(
    pictures.curves(budgets, "max_evals", "evaluations allowed"),
    "Peak ratio against budget. All curves rise, and those of the grid and multistart rise first.",
)

# %%
# Every paper's method gains from the larger budget, and ASNPSO and DPNA lag.
growth = budgets.pivot_table("peak_ratio", index="method", columns="max_evals")
assert (growth[18_000][PAPERS] > growth[3_000][PAPERS] + 0.15).all()
assert growth[18_000][["spso", "sequential_niche"]].min() > 0.75
assert growth[18_000][["asnpso", "dpna"]].mean() < growth[18_000][["spso", "apso"]].mean()

# %% [markdown]
# The papers' methods are not failing. They are slow, and given more evaluations they close the gap.
# With a large enough budget everyone would score 1 and the contest would tell us nothing. So a
# ranking without its budget is meaningless, and it is often better to read such a picture sideways:
# how many evaluations does each method need to reach the score that you want?
#
# ## What if the radius is wrong?
#
# Four of the five methods have a radius. A paper can choose it with the answer in view, and you
# cannot. So a method's **sensitivity**, how much a bad guess costs, matters as much as its best
# score. We use a landscape with only six peaks, so that the budget is less of a limit, and score by
# F1, since a small radius may pad the list.

# %%
six = problems.landscape(0, n_dims=2, n_peaks=6)
WITH_RADIUS = ["spso", "sequential_niche", "apso", "dpna"]

radii = pd.concat(
    run_experiment(
        six, {name: {"radius": r} for name in WITH_RADIUS}, max_evals=BUDGET, **quick
    ).assign(radius=r)
    for r in (0.01, 0.1, 0.3, 0.9)
)
viz.show(
    pictures.curves(radii, "radius", "radius, as a share of the box's side", "f1"),
    "F1 against radius for four methods. Species PSO has a hump in the middle.",
)

# %%
# SPSO suffers at both ends, APSO at the large one, DPNA at the small one.
f1 = radii.pivot_table("f1", index="method", columns="radius")
assert f1.loc["spso", [0.1, 0.3]].mean() > f1.loc["spso", [0.01, 0.9]].mean() + 0.1
assert f1[0.9]["apso"] < f1[0.1]["apso"] and f1[0.01]["dpna"] < f1[0.1]["dpna"]
assert f1.min(axis=1).idxmax() == "sequential_niche"

# %% [markdown]
# Species PSO needs a radius near the size of a hill. Too small, and the swarm splits into species
# too small to climb; too large, and one species covers several peaks. APSO suffers when its taboo
# zones swallow neighbouring peaks, and DPNA when its first circles are tiny. The sequential niche
# cares least, since its climb works on the real landscape, where nothing is derated. ASNPSO is
# missing because it has no radius to get wrong, which is what its hill-valley samples pay for.
#
# ## What if there are more variables?
#
# A grid of 2,400 points has about 49 along each axis in two dimensions, 7 in four, and fewer than 3
# in eight. This is the **curse of dimensionality**: the room in a box grows exponentially with the
# number of variables. We keep six smooth hills and the same budget, and add variables.

# %%
assert [round(2_400 ** (1 / d), 1) for d in (2, 4, 8)] == [49.0, 7.0, 2.6]
dimensions = pd.concat(
    run_experiment(problems.landscape(0, d, 6), METHODS, max_evals=BUDGET, **quick).assign(d=d)
    for d in (2, 4, 8)
)
viz.show(
    pictures.curves(dimensions, "d", "number of variables"),
    "Peak ratio against dimension. Every curve falls; the climbers stay ahead.",
)

# %%
# By eight variables the grid has faded, and the climbers are ahead of the rest.
decline = dimensions.pivot_table("peak_ratio", index="method", columns="d")
assert decline[4]["grid"] > 0.5 and decline[8]["grid"] < 0.7 and decline[8]["random"] == 0
assert decline[8][["multistart", "sequential_niche", "grid"]].mean() > 0.33
assert decline[8][["spso", "asnpso", "apso", "dpna"]].mean() < 0.3

# %% [markdown]
# Everyone suffers. Random search goes first, since it must hit a peak by chance. The three methods
# that climb (multistart, the grid and the sequential niche) stay ahead, because a slope costs only
# one or two more evaluations for each new variable. The grid is still useful in four dimensions,
# where one point on a hill is enough to start a climb. By eight it has lost its lead, and most of
# its budget goes on points that it never uses.
#
# ## Which one when
#
# The advice should follow from the measurements, so let the tables speak first. For each situation,
# here is the best mean score, and every method that comes within 0.1 of it.

# %% tags=["nbval-ignore-output"]
situations = {
    "smooth, 2 variables": ratio["smooth"],
    "smooth, 4 variables": decline[4],
    "smooth, 8 variables": decline[8],
    "the best few of many peaks": ratio["crowded"],
    "rough": ratio["rough"],
    "smooth, a large budget": growth[18_000],
    "the worst guess of a radius": f1.min(axis=1),
}
for situation, means in situations.items():
    leaders = means[means >= means.max() - 0.1].sort_values(ascending=False)
    print(f"{situation:28} {means.max():.2f}  {', '.join(leaders.index)}")

# %% [markdown]
# | Your problem | Try first | Watch for |
# |---|---|---|
# | Smooth, very few variables | **A grid**, or multistart | Peaks narrower than a cell |
# | The best few of hundreds of peaks, two variables | **A grid** | False points low in its list |
# | Smooth, four variables or more | Multistart, or the sequential niche | Peaks with small basins |
# | Rough or rippled | The sequential niche, with its climb | Slopes taken from tiny steps |
# | No idea how far apart the peaks are | The sequential niche, or a baseline | One radius for all |
# | Cheap, so a large budget | Nearly any; species PSO is simple | ASNPSO and DPNA still lagging |
#
# Plainly: with two variables and no ripples, a grid is the method to beat, and at 3,000 evaluations
# none of the five papers does. ASNPSO, APSO and DPNA lead nowhere on that budget. That does not
# make their ideas worthless. A test for "same hill", a memory of where you have been, and a probe
# that checks a peak are all things that multistart lacks, and it pays by climbing the same hills
# again and again.
#
# Hold this table lightly. It rests on a handful of landscapes, all but one from a single
# generator, and on our readings and defaults. Your own problem outranks it, and the same runner
# will take that. For a longer study, use a terminal. This command saves each run as it finishes,
# and picks up where it stopped if you give it again:
#
# ```text
# niche benchmark --problems himmelblau,foxholes --methods spso,grid --runs 40 --out runs.csv
# ```
#
# ## What to remember
#
# - One run proves nothing. Report many, with intervals.
# - Give everyone the same budget and the same help, count every evaluation, and enter the simple
#   methods too.
# - Give peak ratio and precision together. State the budget and the tolerance, since either can
#   change the ranking.
# - Many tests need a correction. "Significant" does not mean large, and "not significant" does not
#   mean equal.
# - Take a winner apart before you explain why it won.
#
# In the [exercises](../exercises/06_showdown.ipynb) you build an interval and a test from nothing
# but resampling, and mend a rigged contest. Then
# [Chapter 7](07_putting_it_together.ipynb) gives the sceptic's climber the papers' best ideas.
#
# **References.** Mann and Whitney, "On a Test of Whether one of Two Random Variables is
# Stochastically Larger than the Other", 1947. Holm, "A Simple Sequentially Rejective Multiple Test
# Procedure", 1979.
