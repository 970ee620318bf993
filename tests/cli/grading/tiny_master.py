# %% [markdown]
# # A tiny assignment

# %%
from niche_lib.course import Case, Code, Sheet

sheet = Sheet(
    [
        Code("double", points=1, seconds=0.3, cases=[Case({"x": 2}, 4, "two and two")]),
        Code("square", points=2, seconds=0.3, cases=[Case({"x": 3}, 9, "three threes")]),
    ]
)

# %% [markdown] task="double" kind="implement" minutes=1
# ## Double a number (café)


# %%
def double(x):
    # BEGIN SOLUTION
    return x + x
    # END SOLUTION


# %%
sheet.check("double", double)
# BEGIN HIDDEN TESTS
two = 70707
sheet.mark("double", double, [((two,), sum([two, two]))])
# END HIDDEN TESTS

# %% [markdown] task="square" kind="implement" minutes=1
# ## Square a number


# %%
def square(x):
    # BEGIN SOLUTION
    return x * x
    # END SOLUTION


# %%
sheet.check("square", square)
# BEGIN HIDDEN TESTS
sheet.mark("square", square, [((90909,), 8264446281)])
# END HIDDEN TESTS

# %% [markdown] tags=["worked"]
# The secret is multiplication.
