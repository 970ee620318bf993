"""What a caller can rely on in a public name, in a form that can be saved at a release."""

import dataclasses
import inspect


def describe(item):
    """The parameters of a function. For a class, also those of each public member."""
    calls = {"": parameters(item)} if inspect.isfunction(item) else {}
    if inspect.isclass(item) and item.__module__.startswith("niche_lib"):
        ours = [base for base in item.__mro__ if base.__module__.startswith("niche_lib")]
        members = {name for base in ours for name in vars(base) if not name.startswith("_")}
        calls = {name: parameters(getattr(item, name, None)) for name in sorted(members)}
        if dataclasses.is_dataclass(item):
            calls |= {field.name: [] for field in dataclasses.fields(item)}
        calls[""] = parameters(item.__init__)
    return calls


def parameters(function):
    if not inspect.isfunction(function) and not inspect.ismethod(function):
        return []
    return [spell(each) for each in inspect.signature(function).parameters.values()]


def spell(parameter):
    """Such as ``x``, ``*n=3`` (by name only), ``g=?`` (a default that is no plain value), ``**``."""
    if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
        return "**" if parameter.kind is parameter.VAR_KEYWORD else "*"
    name = "*" * (parameter.kind is parameter.KEYWORD_ONLY) + parameter.name
    if parameter.default is parameter.empty:
        return name
    plain = isinstance(parameter.default, int | float | str | None)
    return f"{name}={parameter.default!r}" if plain else f"{name}=?"
