# %% [markdown]
# # One task of each kind

# %%
from functools import partial

import numpy as np

from niche_lib import course, problems

sheet = course.Sheet(
    [
        course.Quiz(
            "by_hand",
            points=1,
            questions=[
                course.Question(key, course.seal(7, 0), "Count.") for key in ("low", "high")
            ],
        ),
        course.Code("scaled", points=2.5, cases=[course.Case({"x": 2}, 6, "three twos")]),
        course.Experiment(
            "conclusions",
            points=2,
            numbers=lambda rng: {"n": int(rng.integers(10**6))},
            measure=lambda n: {"half": n / 2, "next": n + 1},
            questions=[
                course.Question("half", course.Measured(within=0.5), "Divide."),
                course.Question("next", course.Measured(), "Add."),
            ],
        ),
        course.Challenge(
            "find_peaks",
            points=2,
            landscape=partial(problems.landscape, n_dims=3, n_peaks=1),
            budget=2000,
            goal=1,
        ),
        course.Written("explain", points=3, rubric=[(1, "Names a cause."), (2, "Gives evidence.")]),
    ]
)

# %%
sheet.student = ""  # your id

# %% [markdown] task="by_hand" kind="predict" minutes=1
# ## Days in a week


# %%
def by_hand():
    # BEGIN SOLUTION
    return {"low": 7, "high": 7}
    # END SOLUTION


# %%
sheet.check("by_hand", by_hand)
# BEGIN HIDDEN TESTS
sheet.mark("by_hand", by_hand)
# END HIDDEN TESTS

# %% [markdown] task="scaled" kind="implement" minutes=1
# ## Three times a number


# %%
def scaled(x):
    # BEGIN SOLUTION
    return x + x + x
    # END SOLUTION


# %%
sheet.check("scaled", scaled)
# BEGIN HIDDEN TESTS
sheet.mark("scaled", scaled, [((70707,), 212121)])
# END HIDDEN TESTS

# %% [markdown] task="conclusions" kind="experiment" minutes=1
# ## Your own number


# %%
def conclusions():
    # BEGIN SOLUTION
    n = sheet.numbers("conclusions")["n"]
    return {"half": n / 2, "next": n + 1}
    # END SOLUTION


# %%
sheet.check("conclusions", conclusions)
# BEGIN HIDDEN TESTS
sheet.mark("conclusions", conclusions)
# END HIDDEN TESTS

# %% [markdown] task="find_peaks" kind="challenge" minutes=1
# ## One peak


# %%
def find_peaks(f, bounds, budget, rng):
    # BEGIN SOLUTION
    best = bounds.mean(axis=1)
    for reach in np.geomspace(0.5, 1e-4, 20):
        near = np.clip(best + rng.uniform(-reach, reach, (99, 3)), *bounds.T)
        best = near[f(near).argmax()]
    return [best]
    # END SOLUTION


# %%
sheet.check("find_peaks", find_peaks)
# BEGIN HIDDEN TESTS
sheet.mark("find_peaks", find_peaks, ["wren", "robin"])
# END HIDDEN TESTS

# %% [markdown] task="explain" kind="explain" minutes=1
# ## Why does it work?
#
# Say why.

# %% [markdown]
# BEGIN SOLUTION
# The landscape has a single hill, so that every step up leads to its top.
# END SOLUTION

# %% [markdown]
# ## How far did you get?

# %%
sheet.progress()
