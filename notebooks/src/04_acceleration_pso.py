# %% [markdown]
# # 4. Acceleration PSO: capture, scatter, keep away
#
# A swarm is good at finding one peak. So why not let it find one, write the answer down, and start
# again? Here are 40 fresh swarms on a version of the Foxholes, a plain with 25 narrow peaks. The
# highest is at the bottom left, and they get lower along each row and from row to row.
#
# Choose **Run > Run All Cells** to bring the widgets to life.

# %%
import numpy as np

from niche_lib import find_optima, problems, viz
from niche_lib.chapters.ablation import plot_ablation
from niche_lib.chapters.ch04_acceleration_pso import figures as pictures
from niche_lib.evaluation import count_optima, rate

foxholes = problems.foxholes_sum
ends = np.vstack([find_optima(foxholes, method="pso", iterations=20, rng=i).x for i in range(40)])
assert count_optima(ends, foxholes, tolerance=np.inf).found < 23  # some hills are never visited
viz.show(
    pictures.restart_counts(foxholes, ends),
    "Restarted swarms pile up on a few of the 25 foxholes, and none ends on many others.",
)

# %% [markdown]
# A restart has no memory, so the favourites are found again and again. The sequential niche of
# [Chapter 2](02_sequential_niche.ipynb) and the sub-swarms of [Chapter 3](03_hill_valley.ipynb)
# remember by changing the *fitness* near each peak they have found. Qiang and Gao leave the fitness
# alone and change the *physics*: each optimum that the swarm has found, or **captured**, pushes the
# particles away. They call this **acceleration PSO**, or APSO.
#
# It is a lovely idea, and as printed it does not work. That makes this chapter a detective story.
# You will build the method, find out why it fails, repair it, and then ask which of its parts
# deserves the credit. You need the particle swarm of [Chapter 0](00_why_niching.ipynb).
#
# ## Three forces
#
# Our test bench is the paper's first function: Himmelblau's, tilted so that its four optima differ
# in value. It is **minimised**, so here a peak of fitness is a pit of $f$. Darker is still better.

# %%
himmelblau = problems.modified_himmelblau
for point, value in zip(himmelblau.optima.x, himmelblau.optima.fun, strict=True):
    print(f"f({point[0]:5.2f}, {point[1]:5.2f}) = {value:.2f}")

# %% [markdown]
# Suppose that the swarm has captured the best of these, at $(3, 2)$, and is closing in on the
# second. A particle feels the two pulls that you know, towards its personal best $p_i$ and the
# leader $g$, and a push from every captured point $s_j$. The sum is its **acceleration**:
#
# $$
# a_i = c_1 u_1 (p_i - x_i) + c_2 u_2 (g - x_i) + \sum_j c_3 u_3 \, \text{push}(x_i - s_j) \tag{4}
# $$
#
# The paper takes $c_1 = 0.5$, $c_2 = 1.5$ and $c_3 = 1$. We keep its equation numbers, but it
# writes $r$ for our random numbers $u$, and $p_j$ for $s_j$. In the picture each $u$ is one half,
# and the push acts only inside the dashed circle. Its formula comes next.
#
# **Predict.** Put the particle at $(3, 2.5)$, just behind the captured point as seen from the
# leader. Is the push strong enough to turn it back?

# %%
own, leader, captured = np.array([[-2.2, 2.6], [3.6, -1.8], [3.0, 2.0]])
pictures.three_forces(himmelblau, own, leader, captured)

# %% [markdown]
# <details><summary>Answer</summary>
#
# No. The sum still points down, past the captured point. A pull is like a spring, and grows with
# distance, while the push has a ceiling. It wins only when the pulls are weak, that is, when the
# bests are themselves close by. Remember this clue.
#
# </details>
#
# ### The push, as printed
#
# In the text we worked from, the push is worked out for each coordinate separately:
#
# $$
# \text{push}(x - s) = \frac{R}{(x - s)^b + c}, \quad \text{or 0 if that is less than } e,
# $$
#
# with $R = 2$, $b = 3$, $c = 0.5$ and $e = 0.25$. But the cube of a negative number is negative.
# What the authors *describe* is a force that points away and fades with distance. To get that,
# put the distance $\lVert x - s \rVert$ in place of $x - s$, and aim the push straight away from
# $s$. We call this reading **radial**. Here are both, as the library has them.

# %%
from niche_lib.methods.apso import operators as ops

viz.show_source(ops.printed_repulsion, ops.radial_repulsion)

# %%
offsets = np.array([[-1.0], [-0.5], [0.5], [1.0], [2.0]])
print("offset    ", offsets.ravel())
print("as printed", ops.printed_repulsion(offsets).ravel().round(2))
print("radial    ", ops.radial_repulsion(offsets).ravel().round(2))

assert ops.printed_repulsion(offsets).min() == 0  # never to the left
assert round(-(0.5 ** (1 / 3)), 2) == -0.79  # where the printed denominator is zero
assert round(ops.REACH, 2) == 1.96  # where the push has faded to e
viz.show(pictures.push_profiles(), "The printed push is one-sided. The radial one is symmetric.")

# %% [markdown]
# The printed push only ever points right. A particle just left of the captured point is shoved
# *towards* it, and at an offset of $-0.79$ the formula divides by zero. The radial push points
# away on both sides, and ends at a distance of 1.96, its **reach**.
#
# **Predict.** In two dimensions the radial push fills a disc. What shape does the printed one
# fill, given that the push along $x$ never looks at $y$?

# %%
pictures.push_fields(himmelblau)

# %% [markdown]
# <details><summary>Answer</summary>
#
# A cross of two stripes, each as long as the box. Look at what lies in them. Capturing the first
# minimum puts a steady wind over two of the other three, and a swarm in a wind cannot settle.
#
# </details>

# %%
# The printed push blows over two of the other minima, and the radial push over none.
to_others = himmelblau.optima.x[1:] - captured
assert ops.printed_repulsion(to_others).any(axis=1).sum() == 2
assert not ops.radial_repulsion(to_others).any()

# And the first prediction: just behind the captured point, the pulls win.
behind = np.array([3, 2.5])
total = 0.5 * (own - behind) + 1.5 * (leader - behind) + ops.radial_repulsion(behind - captured)
assert total[1] < 0

# %% [markdown]
# ## From force to motion
#
# The acceleration changes the velocity, and then both change the position:
#
# $$
# v_i \leftarrow w\,v_i + a_i \tag{5}
# $$
#
# $$
# x_i \leftarrow x_i + v_i + \tfrac12 a_i \tag{6}
# $$
#
# The inertia $w$ falls from 0.9 to 0.4 over the run. The last term, which we call the **kick**, is
# borrowed from Newton's $x + vt + \frac12 at^2$. But Newton's $v$ is the velocity *before* the
# step, and Eq. 6 uses the one after it, which already includes the whole of $a_i$. To agree with
# Newton the kick would have to be $-\frac12 a_i$. Should we correct it? Try one particle on a
# spring: its leader stays at 0, and its acceleration is $-x$.

# %%
viz.show_source(ops.move)


# %%
def swing(kick):
    x, v, path = np.array([1.0]), np.array([0.0]), [1.0]
    for _ in range(25):
        x, v = ops.move(x, v, acceleration=-x, inertia=0.9, kick=kick, limit=np.inf)
        path.append(x[0])
    return np.array(path)


paths = {
    "Eq. 6: kick ½": swing(0.5),
    "Plain PSO: no kick": swing(0),
    "Newton: kick −½": swing(-0.5),
}
printed, plain, newton = (np.abs(path[-5:]).max() for path in paths.values())  # the last swings
assert printed < 0.001 and 0.1 < plain < 1 < newton
viz.show(pictures.swings(paths), "With the kick a swing dies fast. With Newton's rule it grows.")

# %% [markdown]
# The "mistake" is a brake. It stops a particle from overshooting, and a swarm that must settle
# four times in 100 steps needs to settle fast. We keep Eq. 6 as printed.
#
# ## When is a peak captured?
#
# The swarm cannot know that it stands on a peak, but it can notice that it has stopped getting
# anywhere. The leader is **captured** when two things hold at once:
#
# 1. It has not been updated for $T = 5$ steps.
# 2. The swarm has huddled: its **diversity** is below $\varepsilon = 0.05$.
#
# Diversity is the particles' mean distance from their centre $\bar x$, as a share of the box's
# diagonal $L$:
#
# $$
# \text{Div} = \frac{1}{N L} \sum_{i=1}^{N} \lVert x_i - \bar x \rVert \tag{7}
# $$
#
# Check it on four particles in a square of side 1. In the corners, each is half a diagonal from
# the centre. Shrink the pattern twenty times, and the swarm counts as huddled.

# %%
viz.show_source(ops.diversity)
corners = np.array([[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]])
print(f"spread out: {ops.diversity(corners):.3f}   huddled: {ops.diversity(corners / 20):.3f}")

# %% [markdown]
# The first of the two conditions hides a trap. A huddled swarm goes on improving its leader, in the
# fourth decimal place, then the fifth, then the sixth. If each of those is an update, the count to
# five keeps starting over. So in our reading a gain of 0.001 or less is no update.
#
# After a capture the swarm **scatters**: new positions, new velocities, no memories. Here is one
# run with the paper's 40 particles and 100 steps. (The preset `"paper"` has the paper's numbers
# and our repairs, the last of which comes next. The preset `"literal"` has no repairs.)


# %%
def apso(problem, seed, preset="paper", **options):
    return find_optima(problem, method="apso", preset=preset, rng=seed, **options)


run = apso(himmelblau, 0, record=True)
viz.show(
    pictures.timeline(run, himmelblau),
    "Diversity falls and the stall count rises until a capture, and then both start again.",
)

# %% [markdown]
# Read it as a heartbeat. The diversity falls (bottom), the leader levels off (top), and the count
# of steps without an update climbs (middle). When the count has reached its dashed line *and* the
# diversity is under its own, there is a capture.
#
# The small bumps in the diversity are the work of two mutations, each of which strikes about one
# particle in a step. **Uniform mutation** (Eqs. 8 and 9) throws a particle anywhere in the box.
# **Gauss mutation** (Eq. 10) nudges one of the best quarter by a few per cent of its coordinates.
#
# Look again at the top panel. The four true minima all lie below 8, so any capture far above that
# is false. We shall come back to those.
#
# ## A push moves the body, not the memory
#
# Now our clue, that pulls beat pushes, pays off. A particle flies across a captured minimum and
# evaluates $f$ there. It is a superb value, so it becomes a personal best, and then the leader. Now
# the whole swarm is pulled towards the very spot that pushes it away, and it quivers there. Pushing
# particles is not enough. Something must **guard the bests**.
#
# The authors saw this. They call a move a **dangerous fly** if the particle gets nearer to a
# captured point and fitter, or farther and less fit. Either suggests that it is on that point's
# hill. Follow a particle on a curve whose peak at 0.1 has been captured.

# %%
curve, peak = problems.decreasing_peaks, np.array([[0.1]])
path = np.array([[0.53], [0.33], [0.25], [0.16], [0.135], [0.115]])
fitness = curve.fitness(path)
dangerous = ops.dangerous_fly(path[:-1], fitness[:-1], path[1:], fitness[1:], peak)
print("dangerous moves end at stops", np.flatnonzero(dangerous) + 1)
assert dangerous.tolist() == [True, False, False, True, True]
assert fitness[:4].argmax() == 1  # without stops 4 and 5, the best is stop 1
viz.show(
    pictures.flight(curve, path, dangerous, peak),
    "A particle hops across two hills, and then climbs the captured peak in dangerous moves.",
)

# %% [markdown]
# Stop 5 is now the particle's personal best, and it is on the captured hill. The paper's cure is
# **reselection**. Whenever its push is stronger than its pulls, a particle strikes out its latest
# unbroken run of dangerous moves, and picks its personal best from what is left. Here stops 4 and 5
# go, and the best falls back to stop 1, on a new hill. Just what we wanted!
#
# But the rule leaks. The first move was called dangerous, though it came nowhere near the captured
# hill. Worse, a particle that lands on the captured hill from somewhere better is called safe, as at
# stop 3, and so is one that starts there after a scatter. Nothing is struck out until the push
# wins. And one bad memory among 40 is enough to lead everyone.
#
# So we add a blunter guard, which is **ours and not the paper's**. Round each captured point lies a
# square **taboo zone**, which extends a radius $r$ each way. We set $r$ to the reach of the push.
# Particles may fly through a zone, but no point in it may become a personal best or the leader.

# %%
viz.show_source(ops.dangerous_fly, ops.in_taboo_zone)

# %% [markdown]
# ## The whole run
#
# That makes three repairs: a radial push, ignoring tiny gains, and taboo zones. Press play, and
# watch the swarm gather, capture and scatter. The shaded squares are the zones.

# %%
pictures.replay(run, himmelblau)

# %% [markdown]
# And here is the same random seed without the repairs. After its first capture the printed method
# is typically smeared out along the wind of a stripe, and cannot huddle again. The repaired one has
# steps to spare, and spends them on false captures: the stars with no ring.

# %%
viz.play_side_by_side(
    {"As printed": apso(himmelblau, 0, "literal", record=True), "Repaired": run},
    himmelblau,
    "After 100 steps the printed method has captured far fewer minima than the repaired one.",
)

# %% [markdown]
# ## Who does the work?
#
# The method now has many parts, and we have a story for each. Stories are cheap. An ablation will
# test them. Each change below makes ten runs: the map shows the first, and the bars show all ten.
#
# **Predict.** Which costs more: switching off the push, which is the paper's main idea, or
# switching off the guard on the bests?

# %%
pictures.switchboard(himmelblau)

# %% [markdown]
# <details><summary>Answer</summary>
#
# Without the guard the method collapses. Without the push you will hardly see a difference. Now
# try both off, which leaves plain restarts. That is *better* than the push alone! A swarm that
# returns to an old minimum with no push captures it again and moves on. With the push it quivers
# there, and the steps run out.
#
# </details>
#
# Ten runs give an impression. Here are 30 of each variant, with intervals.

# %%
variants = {
    "repaired": {},
    "no push": {"push": 0},
    "no mutation": {"uniform_mutation": "none", "gauss_mutation": "none"},
    "no guard and no push (restarts)": {"guard": "none", "push": 0},
    "dangerous fly as the guard": {"guard": "dangerous_fly"},
    "no guard": {"guard": "none"},
    "every tiny gain counts": {"min_gain": 0},
    "the printed push": {"repulsion": ops.printed_repulsion},
    "all as printed": {"preset": "literal"},
}


def minima_found(runs, **options):
    results = [apso(himmelblau, seed, **options) for seed in range(runs)]
    return np.array([count_optima(result, himmelblau).found for result in results])


found = {name: minima_found(30, **options) for name, options in variants.items()}
viz.show(
    plot_ablation({"minima found, of 4": found}),
    "Removing the push or mutation costs almost nothing. Undoing any repair costs a great deal.",
)

# %%
means = [counts.mean() for counts in found.values()]
assert min(means[:3]) > 3.6  # the top three bars are nearly full
assert max(means[3:]) < 3.4 and means[-1] < 1.6  # the rest fall short
assert found["no guard and no push (restarts)"].mean() > found["no guard"].mean()

# %% [markdown]
# The case is closed. Undo any one of the three repairs and the method fails. Yet repairing the push
# only stops it from doing harm: with no push at all the result is as good. **The taboo zones do the
# work**, helped by a capture test that does not dawdle. Dangerous fly is better than no guard, but
# only about as good as plain restarts.
#
# ## The paper's experiments
#
# The paper shows one run on each of two functions. Its Figure 4 follows the particles as they
# capture Himmelblau's minima one after another. Here is our run at its first captures. Most of the
# swarm is hidden under the newest star.

# %%
viz.show(pictures.capture_moments(run, himmelblau), "The swarm huddles on one minimum at a time.")

# %% [markdown]
# Its Figures 5 and 6 show all 25 foxholes found in 500 steps. A foxhole's top is very flat, so we
# count a point within 1 of its centre. On Himmelblau we ask for 0.1.

# %%
tallies = [count_optima(apso(foxholes, seed, iterations=500), foxholes) for seed in range(10)]
found_in = {"Himmelblau": found["repaired"], "Foxholes": np.array([t.found for t in tallies])}
for name, expected in {"Himmelblau": 4, "Foxholes": 25}.items():
    print(f"{name}: expected {expected} optima, best run found {found_in[name].max()}")
    assert found_in[name].max() == expected
viz.show(
    viz.plot_result(tallies[0].points, foxholes),
    "One run finds all or nearly all 25 foxholes, with false finds beside some of them.",
)

# %% [markdown]
# A best run proves that it *can* be done, which is all that a single figure in a paper proves. How
# often is it done?

# %% tags=["nbval-ignore-output"]
for name, counts in found_in.items():
    full = rate(counts == counts.max())
    print(f"{name}: mean {counts.mean():.2f}, all found in {full:.0%} of {len(counts)} runs")
assert (found_in["Himmelblau"] == 4).mean() > 0.75 and found_in["Foxholes"].mean() > 23.5

# %% [markdown]
# The paper says that a single run captures every optimum. We read that kindly, as "more than half
# of all runs do", and test it on fresh random seeds. For a claim like this, *partly* means that our
# estimate is above half but its interval is not, which with only six runs is likely. In the table,
# "working" is our repaired method. Eq. 11 is the paper's formula for the tilted Himmelblau, which
# has a misprint, and Eq. 12 is its Foxholes.

# %%
from niche_lib.chapters.reproduce import check_claims, show_claims

claims = check_claims("apso", runs=6, only=lambda c: "Eq." in c.text or "% of runs" in c.text)
assert (claims[claims.claim.str.contains("as printed")].verdict == "not reproduced").all()
show_claims(claims)

# %% [markdown]
# ## Where it breaks
#
# ### False captures on the rim
#
# You saw crosses on the Foxholes map. The ground just outside a peak's taboo zone can be
# better than most of what a fresh swarm sees. The swarm climbs to the fence, stalls, huddles, and
# captures a point on a slope. These are cousins of the false peaks that derating made in Chapter 2.
#
# A cheap check exposes them. Evaluate a few neighbours of each capture, half a radius away and
# taboo or not, and report it only if none is clearly better. The option `confirm=True` does this. A
# rejected capture keeps its zone, so the swarm does not fall for it twice. Here is one corner of
# the box, close up.

# %%
both = {
    name: apso(foxholes, 0, iterations=500, confirm=confirm, record=True)
    for name, confirm in {"Every capture": False, "Confirmed captures": True}.items()
}
plain, checked = (count_optima(result, foxholes) for result in both.values())
assert checked.false < plain.false and checked.found >= plain.found - 2
viz.show(
    pictures.rims(both, foxholes, view=[(-39, 7), (-39, 7)]),
    "False captures sit on the edges of taboo zones. Confirmation removes them.",
)

# %% [markdown]
# ### The radius, again
#
# The paper never speaks of a niche radius, but $R$, $b$, $c$ and $e$ add up to one, and our zones
# inherit it. The closest two minima, those on the right, are 3.82 apart along $y$ and less along
# $x$.
#
# **Predict.** What goes wrong with a radius above 3.82? And with a tiny one, such as 0.2?

# %%
pictures.radius_explorer(himmelblau)

# %% [markdown]
# <details><summary>Answer</summary>
#
# With a large radius, whichever of the pair is captured first hides the other for ever. No number
# of steps will help. With a tiny radius the rim of a deep minimum beats the bottom of a shallow
# one, so the swarm spends its steps tiling the same pit with false captures.
#
# </details>

# %% tags=["nbval-ignore-output"]
gap = np.abs(himmelblau.optima.x[0] - himmelblau.optima.x[1])  # along x and along y
assert round(gap.max(), 2) == 3.82

small, large = minima_found(15, radius=0.2), minima_found(15, radius=4.2)
print(f"mean found with radius 0.2: {small.mean():.1f}; with radius 4.2: {large.mean():.1f}")
assert small.mean() < 3.5 and large.max() < 4

# %% [markdown]
# Nor does APSO know when it has finished: with every peak captured, it goes on capturing rims. On
# your own function, `method="apso"` with no preset therefore confirms its captures, and scales the
# radius to the box and the smallest gain to the function's values.
#
# ### Misprints and silences
#
# The text we worked from is a scan, so some of these may not be the authors' doing.
#
# | In the text | What we do |
# |---|---|
# | Eq. 4 pushes one way, along stripes | Push radially |
# | Any gain is an update | Ignore gains of 0.001 or less |
# | Dangerous fly guards the bests | Use taboo zones; the paper's rule is `guard="dangerous_fly"` |
# | Eq. 9 draws only positive velocities | Draw both signs |
# | Eq. 10 mutates the "highest" quarter, which is the worst when minimising | Mutate the best |
# | Eq. 11 lacks a square, so its four listed minima are wrong | Restore the square |
# | Eq. 12 says "min", and gives no box | Maximise, on ±65.536 |
# | No speed limit is stated | A fifth of the box's side |
# | It is unclear whether bests survive a scatter | Clear them |
#
# We chose these readings because they come close to the paper's results. That does not show that
# they are what the authors ran.
#
# ## What to remember
#
# - One swarm can find many optima in turn: stall, capture, scatter.
# - A swarm follows its memories. To keep it off a peak, guard the bests; pushing the particles is
#   not enough.
# - Draw a formula before you trust it. One picture showed what was wrong with Eq. 4.
# - Ablate before you explain. The part that a method is known for may not be the part that works.
# - Every fence has a size and a rim: too large hides peaks, and too small breeds false ones.
#
# In the [exercises](../exercises/04_acceleration_pso.ipynb) you write a push, a diversity measure
# and taboo zones of your own. [Chapter 5](05_peak_detection.ipynb) stops waiting for a population
# to stall, and probes the ground to ask whether a peak is there.
#
# **Reference.** Ning Qiang and Jie Gao, "A new acceleration particle swarm optimization for the
# sequential capture of multiple local optima of multimodal functions" (accepted in 2015).
