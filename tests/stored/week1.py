# %% [markdown]
# # Week 1

# %%
from niche_lib.course import Case, Code, Experiment, Measured, Question, Sheet, Written

sheet = Sheet(
    [
        Code("double", points=1, seconds=0.3, cases=[Case({"x": 2}, 4, "two and two")]),
        Experiment(
            "halve",
            points=2,
            numbers=lambda rng: {"n": int(rng.integers(1000))},
            measure=lambda n: {"half": n / 2},
            questions=[Question("half", Measured(), "Divide.")],
        ),
        Written("why", points=3, rubric=[(1, "Names a cause."), (2, "Gives `evidence`.")]),
    ]
)

# %%
sheet.student = ""  # your id

# %% [markdown] task="double" kind="implement" minutes=1
# ## Double a number


# %%
def double(x):
    # BEGIN SOLUTION
    return x + x
    # END SOLUTION


# %%
sheet.check("double", double)
# BEGIN HIDDEN TESTS
sheet.mark("double", double, [((70707,), 141414)])
# END HIDDEN TESTS

# %% [markdown] task="halve" kind="experiment" minutes=1
# ## Halve your number


# %%
def halve():
    # BEGIN SOLUTION
    return {"half": sheet.numbers("halve")["n"] / 2}
    # END SOLUTION


# %%
sheet.check("halve", halve)
# BEGIN HIDDEN TESTS
sheet.mark("halve", halve)
# END HIDDEN TESTS

# %% [markdown] task="why" kind="explain" minutes=1
# ## Why does it work?

# %% [markdown]
# BEGIN SOLUTION
# Halving undoes doubling.
# END SOLUTION
