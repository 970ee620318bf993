# %% [markdown]
# # 2. One peak at a time
#
# The species of [Chapter 1](01_species_pso.ipynb) hold every peak at once, so the population must
# grow with the number of peaks. Here is a lazier plan. A small genetic algorithm (GA) finds *one*
# peak. To find twenty, why not run it twenty times?
#
# Choose **Run > Run All Cells** to bring the widgets to life.
#
# We try it on $f(x, y) = |\sin x \cos y|$, which has 20 peaks, counting those on the edge of the
# box. Each GA hands in one point, its **winner**. For now we are generous, and say that a winner
# **occupies** the hill of its nearest peak. The options `alpha=0` and `tries=1` switch off the two
# ideas of this chapter, and `preset="phi1"` picks the paper's settings for this function. What is
# left is twenty independent GAs.

# %% tags=["nbval-ignore-output"]
import numpy as np

from niche_lib import find_optima, problems, viz
from niche_lib.chapters.ablation import plot_ablation
from niche_lib.chapters.ch02_sequential_niche import figures as pictures
from niche_lib.evaluation import count_optima, rate

hills = problems.sine_cosine
restarts = find_optima(hills, method="sequential_niche", preset="phi1", alpha=0, tries=1, rng=0)
assert len(hills.wanted) == 20
assert count_optima(restarts, hills, tolerance=np.inf).found <= 16
viz.show(
    pictures.occupied_hills(restarts, hills),
    "Twenty independent searches: several share a hill, and many hills stay empty.",
)

# %% [markdown]
# Some hills are climbed again and again while others stay empty. Each GA starts with no memory,
# so this is like collecting football stickers: the more you have, the likelier it is that the next
# packet holds one you own.
#
# The **sequential niche technique** of Beasley, Bull and Martin gives the searches a memory, by
# flattening each hill once it has been climbed. Our paper, by Boryczka and Kłosowicz, adds a
# second use for that memory: do not even *start* on a known hill. You will build both ideas,
# rerun the paper's experiment, and then discover how little its measure of success asks for. You
# need the GA of [Chapter 0](00_why_niching.ipynb).
#
# ## Flatten what you have found
#
# Call a winner $s$. Its **niche** is the ball of radius $r$ around it. To **derate** the niche is
# to multiply the fitness inside by a factor below 1:
#
# $$
# G(x, s) = \min\left(\frac{\lVert x - s \rVert}{r},\ 1\right)^{\alpha}
# $$
#
# The factor is 0 at the centre and reaches 1 at the rim. Outside the niche nothing changes. The
# power $\alpha$ shapes the crater, and the paper's $\alpha = 8$ gives it a flat floor and steep
# walls.

# %%
viz.show(
    pictures.power_laws([1, 2, 8]),
    "The derating factor rises from 0 to 1 across the niche, the later the higher the power.",
)

# %% [markdown]
# The GA never sees $f$ (which the paper calls $\Phi$). It sees a **modified fitness** $M$, which
# starts as $f$ and gains one crater after each search. We write $M_n$ for it after $n$ searches,
# and $s_n$ for the winner found on it. This is step 3 of the paper's Algorithm 1:
#
# $$
# M_0(x) = f(x), \qquad M_{n+1}(x) = M_n(x)\, G(x, s_n)
# $$
#
# Nobody stores $M$. We store the winners, and multiply their factors together when we need them.

# %%
from niche_lib.methods.sequential_niche.derating import deb_radius, derate, power_law

viz.show_source(power_law, derate)

# %% [markdown]
# Check it by eye. With one winner at 0.3 and a radius of 0.1, a point at 0.35 is half-way to the
# rim, so it keeps $(1/2)^8 = 1/256$ of its fitness.

# %%
points = np.array([[0.30], [0.35], [0.39], [0.40], [0.70]])
kept = derate(points, niches=np.array([[0.3]]), radius=0.1, alpha=8)
assert np.isclose(kept[1], 1 / 256)
print(kept.round(3))

# %% [markdown]
# To see the idea without the GA's noise, use a perfect search: one that tries every point of a
# fine grid on a line, and takes the highest. The whole technique is then one short loop.

# %%
peaks = problems.decreasing_peaks
line = np.linspace(0, 1, 2001)[:, None]


def perfect_search(rounds, radius, alpha=8):
    winners = np.empty((0, 1))
    for _ in range(rounds):
        modified = peaks(line) * derate(line, winners, radius, alpha)
        winners = np.vstack([winners, line[modified.argmax()]])
    return winners


winners = perfect_search(rounds=5, radius=0.1)
print(count_optima(winners, peaks))
assert count_optima(winners, peaks).found == 5
viz.show(
    pictures.derating_rounds(peaks, winners, radius=0.1, alpha=8),
    "Each search takes the highest peak left, and that hill is flat for the next search.",
)

# %% [markdown]
# The peaks come out one by one, highest first. But the radius of 0.1 was exactly half the gap
# between them, and in real life nobody tells you the gap.
#
# **Predict.** With a radius of 0.03, a crater is narrower than its hill. What is left of the hill?
# Will five searches still find five peaks?

# %%
pictures.derating_explorer(
    peaks,
    perfect_search,
    "Narrow craters leave a false peak on each rim, and one of them is the highest point left.",
)

# %% [markdown]
# <details><summary>Answer</summary>
#
# The hill's shoulders are left, and each now ends in a point on the crater's rim. These are
# **false peaks**: peaks of $M$ that are mere slopes of $f$. The first three searches go well. Then
# the shoulders of the first hill stand higher than the true peaks that remain, and they win the
# next two searches.
#
# Now try a radius of 0.25. Each crater swallows the neighbouring peak too, and the first three
# searches skip every other hill. A perfect search can still dig up the bumps that remain, but a
# real one will hardly notice them. Too small a radius invents peaks, and too large a one buries
# them.
#
# </details>

# %%
# The answer, checked: narrow craters first, then wide ones.
assert count_optima(perfect_search(3, radius=0.03), peaks).found == 3
assert count_optima(perfect_search(5, radius=0.03), peaks).false == 2
assert np.allclose(perfect_search(3, radius=0.25).ravel(), [0.1, 0.5, 0.9], atol=0.01)

# %% [markdown]
# The technique has two defences against a badly chosen radius. The first is a **solution
# threshold**, which weeds out false peaks: a winner whose $f$ is below it gets derated like any
# other, but is not reported. That helps only if you know how high the peaks you want are, and the
# paper sets it to $-\infty$.
#
# The second is a rule for the radius, due to Deb. Rescale the box to a unit cube, in which all this
# chapter's radii are measured: a radius of 0.1 is a tenth of the box's width. Guess that there are
# $p$ peaks, evenly spread over $d$ dimensions (the paper's $k$). Cut the cube into $p$ equal cells,
# and take half a cell's diagonal:
#
# $$
# r = \frac{\sqrt{d}}{2\, p^{1/d}}
# $$

# %%
assert np.isclose(deb_radius(n_peaks=5, n_dims=1), 0.1)
for p in (16, 20, 25):
    print(f"{p} peaks in the plane: r = {deb_radius(p, n_dims=2):.4f}")

# %% [markdown]
# For five peaks on a line the rule gives the 0.1 that worked so well. It has not removed the
# guess, though, only turned it into a guess at the number of peaks.
#
# ## The GA inside
#
# A grid is too dear in more than a few dimensions, so the real search is a small GA: 20
# individuals, roulette on $M$, crossover for 90% of pairs, and mutation for 1% of coordinates. It
# stops when its mean fitness has set no record for five generations (its `patience`), and the best
# of the last generation is the winner.
#
# Back on our 20 hills, we record a whole **run**, which is 20 GAs one after another, and look at
# the first GA.

# %% tags=["nbval-ignore-output"]
run = find_optima(hills, method="sequential_niche", preset="phi1", rng=0, record=True)
first_ga = [step for step in run.history if step.run == 0]  # `step.run` numbers the GAs
means = [step.modified.mean() for step in first_ga]
assert np.argmax(means) == len(means) - 6  # five generations follow the last record
assert len(first_ga[0].population) == 20
viz.show(
    pictures.one_ga(first_ga, patience=5),
    "A population's mean fitness rises, and the GA stops five generations after its last record.",
)

# %% [markdown]
# Watch the grey dots thin out. Selection fills the population with copies, and with so little
# mutation hardly anything new arrives. This GA mostly *chooses among* the coordinates it was dealt
# at the start. So the start matters, and the start is what our paper improves.
#
# ## Do not start where you have been
#
# Late in a run, niches cover most of the box. An individual born in one has almost no fitness and
# dies childless, so a population of 20 may have only one or two useful members.
#
# The cure, **initialisation with repetitions**, is to draw such an individual again. Since the
# niches might cover everything, it gets at most $T$ tries, and the last one stands. With $T = 1$ we
# have the ordinary random start. (In the code, ignore `stack`. It is empty for one population, and
# lets us do many runs at once later.)

# %%
from niche_lib.methods.sequential_niche.derating import start_with_repetitions

viz.show_source(start_with_repetitions)

# %% [markdown]
# A rejected draw costs a few distances and *no evaluation* of $f$. When evaluations are what you
# pay for, the idea is free.
#
# **Predict.** Suppose that niches cover 90% of the box. Of 20 individuals, how many start in a
# niche with $T = 1$? With $T = 5$? With $T = 25$?

# %%
in_order = np.array([step.winner for step in run.history if step.winner is not None])
pictures.repetitions_explorer(
    hills,
    in_order[:19],
    0.1768,  # the paper's radius for this function
    "Draws that land in known niches are rejected, so most individuals start in the gaps.",
)

# %% [markdown]
# <details><summary>Answer</summary>
#
# About 18, 12 and 1. An individual starts in a niche only if all $T$ of its draws land in one. If
# niches cover a share $c$ of the box, the chance of that is $c^T$. Slide the known niches up to
# 19: the gaps shrink to slivers, and it takes many tries to hit them.
#
# </details>
#
# The formula is easy to test. One niche of radius 0.45 in the middle of a line covers 90% of it.

# %% tags=["nbval-ignore-output"]
rng, middle = np.random.default_rng(0), np.array([[0.5]])
for tries, about in [(1, 18), (5, 12), (25, 1)]:
    starts = start_with_repetitions(20_000, middle, 0.45, tries, rng)
    inside = (np.linalg.norm(starts - middle, axis=1) < 0.45).mean()
    print(f"T = {tries:2}: {20 * inside:4.1f} of 20; the formula says {20 * 0.9**tries:4.1f}")
    assert abs(inside - 0.9**tries) < 0.02 and round(20 * 0.9**tries) == about

# %% [markdown]
# ## The whole run
#
# Here is the recorded run, with $T = 25$, on the landscape *as the GA sees it*. Each GA starts in
# the gaps, gathers on a hill and names a winner. Then that hill turns white. The circles are a little
# wider than the hills, so hardly any shoulder is left to make a false peak. Notice too that the
# winners are seldom quite on the tops. We shall come back to that.

# %%
pictures.play_run(
    run, hills, 8, "Derated hills have vanished, and a new population starts on those that remain."
)

# %% [markdown]
# **Predict.** The paper's radius here is about 0.18. Which will leave more hills empty, a radius
# of 0.06 or one of 0.3? Can more tries rescue the worse of the two?

# %%
pictures.radius_explorer(
    hills, "phi1", "With small niches, several winners share a hill and other hills stay empty."
)

# %% [markdown]
# <details><summary>Answer</summary>
#
# The small radius is far worse, and tries cannot rescue it: a hill's shoulders lie outside the
# niche, so starting there is allowed, and they are high enough to win. The large radius still
# pushes the winners apart, so most hills get one. But look at where they stand: many have been
# pushed well off the tops. One run is only an anecdote, so try a few random seeds. We check this
# on batches below.
#
# </details>
#
# ## The paper's experiment
#
# The paper has five test functions. We can rebuild four of them, and our 20 hills are the first.
#
# | Name | Landscape | Peaks, $p$ |
# |---|---|---|
# | Φ1 | $\lvert \sin x \cos y \rvert$ | 20 |
# | Φ2 | the same, with its middle cut away | 14 |
# | Φ3 | Shekel's foxholes: flat-topped towers on a plain | 25 |
# | Φ5 | Rastrigin's function, maximised; peaks on the edge do not count | 16 |

# %%
from niche_lib.chapters.ch02_sequential_niche.claims import FUNCTIONS, TRIES, measures

names = ["Φ1", "Φ2", "Φ3", "Φ5"]
viz.show(
    pictures.maps({name: FUNCTIONS[name][0] for name in names}),
    "Four maps with their peaks ringed. Three are regular grids, and one has a hollow.",
)

# %% [markdown]
# A run gets exactly $p$ GAs, so every wasted GA leaves a niche empty. We call a run **complete** if
# it occupies all $p$ hills. The paper measures four things:
#
# - **EN**, empty niches: the percentage of hills that a run leaves empty.
# - **AMI**, all maxima of interest: the percentage of runs that are complete.
# - **SAMI**: the sum of the winners' values in a complete run. It shows how well they climbed.
# - **CT**, convergence time: the number of generations that a GA takes.
#
# It makes 1,000 runs for each $T$, and we make 50. `run_in_lockstep` saves time by sending a whole
# stack of runs through the method's operators together.

# %%
from niche_lib.chapters.ch02_sequential_niche.lockstep import run_in_lockstep


def batch(name, runs=50, **options):
    problem, preset = FUNCTIONS[name]
    return measures(problem, *run_in_lockstep(problem, runs, rng, preset, **options))


batches = {name: {t: batch(name, tries=t) for t in TRIES} for name in names}
viz.show(
    pictures.beside_the_paper(batches),
    "Complete runs rise steeply with the number of tries, in the paper and in our runs alike.",
)

# %% [markdown]
# The paper's effect is real, and large, though on Φ5 we tend to need more tries than it does. With
# $T = 25$, can a run occupy every hill? Here is the best run on each function, and then the share
# of runs that are complete.

# %%
for name, expected in zip(names, [20, 14, 25, 16], strict=True):
    total = len(FUNCTIONS[name][0].wanted)
    most = round(total * (1 - batches[name][25]["EN"].min() / 100))
    print(f"{name}: {most} of {total} hills")
    assert most == total == expected

# %% tags=["nbval-ignore-output"]
for name, least in zip(names, [0.85, 0.25, 0.9, 0.65], strict=True):
    plain, repeated = rate(batches[name][1]["AMI"]), rate(batches[name][25]["AMI"])
    print(f"{name} is complete in {repeated:.0%} of runs; with T = 1, in {plain:.0%}")
    assert repeated.value >= least and repeated.value > plain.value

# More tries do not rescue Φ2, and every batch takes 8 to 25 generations for a GA.
assert np.mean([batches["Φ2"][t]["AMI"] for t in (10, 25, 50)]) < 0.7
assert all(8 < batches[name][t]["CT"].mean() < 25 for name in names for t in TRIES)

# %% [markdown]
# Φ2 stays far below 100% however many tries it gets. Repetitions steer the population towards
# ground that is *unvisited*, and on Φ2 much of that ground is the hollow and the low slopes,
# where there is no peak to find.
#
# A batch also settles the earlier question, whether a radius of 0.06 or of 0.3 does more harm:

# %% tags=["nbval-ignore-output"]
small, large = batch("Φ1", 20, radius=0.06, tries=50), batch("Φ1", 20, radius=0.3)
print(f"hills left empty: {small['EN'].mean():.0f}% at 0.06, {large['EN'].mean():.0f}% at 0.3")
assert small["EN"].mean() > 2 * large["EN"].mean()

# %% [markdown]
# As in Chapter 1, a figure of the paper's is *reproduced* if it lies in our 95% interval, and
# *partly* if ours is within 20% of it. Here are its claims on Φ1 at $T = 1$ and $T = 25$. With so
# few runs the intervals are wide and agreement is easy; the command `niche reproduce` makes all
# 1,000, and is stricter.

# %%
from niche_lib.chapters.reproduce import check_claims, show_claims

wanted = ("Table 2, Φ1, T = 1:", "Table 2, Φ1, T = 25:", "Φ1:")
show_claims(
    check_claims("sequential_niche", runs=50, only=lambda claim: claim.text.startswith(wanted))
)

# %% [markdown]
# The rows that start with "Φ1" are claims that the paper makes in words, so they ask only that a
# change lie on one side of a bound. The first two are its main point, and they hold.
#
# ## Which part does the work?
#
# An **ablation** switches off one part at a time. Our method has three: derating, repetitions and
# the GA. With `patience=0` no generation is ever bred, and the winner is simply the best of the 20
# starting points. Before you look, guess how much worse that is.

# %%
variants = {
    "everything": batches["Φ1"][25],
    "no repetitions": batches["Φ1"][1],
    "no derating": batch("Φ1", alpha=0),
    "neither: plain restarts": batch("Φ1", alpha=0, tries=1),
    "no breeding": batch("Φ1", runs=200, patience=0),
}
empty = {name: runs["EN"] for name, runs in variants.items()}
complete = {name: runs["AMI"] == 1 for name, runs in variants.items()}
viz.show(
    plot_ablation({"empty niches (EN, %)": empty, "complete, AMI": complete}),
    "Without derating almost no run is complete. Without breeding nearly all still are.",
)

# %%
assert variants["no derating"]["AMI"].mean() < 0.1 and variants["no breeding"]["AMI"].mean() > 0.9
assert 40 < variants["neither: plain restarts"]["EN"].mean() < 52

# %% [markdown]
# On average, plain restarts leave nearly half the hills empty. Derating does most of the mending,
# and repetitions close the last gaps. Repetitions alone are not enough, because crossover carries
# children back into known niches, where nothing holds them back.
#
# The surprise is the last row. **With no evolution at all, more than nine runs in ten are still
# complete.** How can the optimiser not matter?
#
# Because of our generous counting. A winner occupies a hill by being *nearer to its peak than to
# any other*. Twenty points that keep their distance from one another, on a regular grid of twenty
# hills, can hardly fail to land one on each. The measure rewards spreading out, not climbing. So
# let us count as in the other chapters, where a point must lie within 1% of the box's width of
# the peak.

# %% tags=["nbval-ignore-output"]
rough = [count_optima(x, hills).found for x in run_in_lockstep(hills, 50, rng, "phi1")[0]]
polished = [find_optima(hills, method="sequential_niche", max_evals=8000, rng=s) for s in range(5)]
found = [count_optima(result, hills).found for result in polished]
print(f"peaks found by the paper's settings: {np.mean(rough):.1f} on average, {max(rough)} at best")
print(f"peaks found by the library's defaults: {found}")
assert 2.8 < np.mean(rough) < 5 and max(rough) < 20 and np.median(found) == 20
# The paper's cost: 20 GAs of 20 individuals, each evaluated at the start and in CT generations.
assert 7000 < 20 * 20 * (batches["Φ1"][25]["CT"].mean() + 1) < 9000
viz.show(
    pictures.rough_and_polished({"paper": run, "defaults": polished[0]}, hills),
    "The paper's winners lie near the peaks but mostly not on them. Polished winners are on them.",
)

# %% [markdown]
# By that standard the paper's settings find about four peaks of the twenty, for some 8,000
# evaluations. This does not undo its claim, which is about what repetitions add. It does show why
# you should try a method that does nothing clever on any measure before you trust the measure.
#
# The right-hand picture has the same budget. It is what you get from `method="sequential_niche"`
# with no preset, which departs from the paper in four ways:
#
# - Each GA is cut short, and its winner is **polished**: a local search climbs from it to the top
#   of its hill, on $f$ itself. A false peak then slides up to a known top, and is not reported.
# - It needs no $p$. It goes on until the budget ends, and the radius shrinks as niches pile up.
# - It measures fitness up from the worst of each GA's first generation. The next section shows why.
# - It reports at most 100 tops of one height, since a ridge would yield them without end.
#
# ## Where it breaks
#
# **Multiplying needs a true zero.** Derating pulls fitness towards 0. If $f$ is negative, that is a
# *reward*, and the crater becomes the best place on the map:

# %%
sunken = peaks(line) - 2
modified = sunken * derate(line, np.array([[0.1]]), radius=0.1, alpha=8)
assert np.isclose(line[modified.argmax(), 0], 0.1)
fig, ax = viz.figure(size=(6.4, 2.7))
ax.plot(line, sunken, ":", color=viz.COLORS["grey"], label="f, lowered by 2")
ax.plot(line, modified, color=viz.COLORS["blue"], label="after derating the peak at 0.1")
ax.set(xlabel="x", ylabel="fitness")
ax.legend(frameon=False)
viz.show(fig, "On a negative function, derating raises the known peak far above all the others.")

# %% [markdown]
# **One radius must fit all.** Peaks that are closer than $r$ bury each other, and hills wider than
# $r$ sprout false peaks. If a landscape has both kinds, no radius is right.
#
# **The paper leaves gaps.** In the text we worked from, which is a scan:
#
# - Φ1 and Φ2 lack their absolute-value bars, and Φ3 a reciprocal. We use the forms that have the
#   stated numbers of peaks.
# - Φ4 gives ten numbers for ten centres in the plane, so its table cannot be checked.
# - The radii are said to be Deb's, but are his for 16 or 25 peaks, whatever $p$ is. We use them as
#   printed.
# - Crossover and mutation are not described. We swap coordinates, and nudge by Gaussian noise.
# - The mean must improve, but on what? We say on its record, not just on the previous generation.
# - The winner is the best found (Algorithm 1) or the best of the last generation (the text). We
#   follow the text.
# - It does not say when a peak counts as found. We say when it is some winner's nearest.
#
# We chose the last four *because* they match the paper's tables, so our agreement with those tables
# is weaker evidence than it looks. The preset `"literal"` takes the other side on stopping and on
# the winner. Its GAs run about three times as long as the paper reports, and climb higher.

# %% tags=["nbval-ignore-output"]
# These two options are what the preset "literal" changes.
ours, literal = batches["Φ1"][25], batch("Φ1", runs=10, better_than="previous", winner="ever")
for label, result in [("paper", ours), ("literal", literal)]:
    print(f"{label:8} CT {result['CT'].mean():4.1f}   SAMI {np.nanmean(result['SAMI']):.2f}")
assert 2.3 < literal["CT"].mean() / ours["CT"].mean() < 3.9
assert np.nanmean(literal["SAMI"]) > np.nanmean(ours["SAMI"])

# %% [markdown]
# ## What to remember
#
# - A sequential method turns any one-peak optimiser into a niching method, by remembering winners.
# - Derating flattens a known niche. Too small a radius leaves false peaks on the rim, and too large
#   a radius buries the neighbours.
# - Redrawing a start that falls in a known niche costs no evaluations, and helps most at the end,
#   when little ground is left.
# - Being on the right hill is not being on its top. Ask what a measure of success would give to a
#   method that does nothing.
#
# In the [exercises](../exercises/02_sequential_niche.ipynb) you will write another derating
# function, another way to select and another way to start. Both methods so far have needed a
# radius. [Chapter 3](03_hill_valley.ipynb) does without one, by asking the landscape itself whether
# two points are on the same hill.
#
# **The paper.** Urszula Boryczka and Leszek Kłosowicz, "Initialization with Repetitions Method for
# Sequential Niche Techniques". It builds on David Beasley, David R. Bull and Ralph R. Martin, "A
# sequential niche technique for multimodal function optimization", *Evolutionary Computation* 1(2),
# 1993.
