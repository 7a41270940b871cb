"""From a `_target_` and its arguments to a checked part."""

import inspect
from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any, get_args, get_type_hints

from pydantic import PositiveInt

from semunseen.config.schema import validated
from semunseen.errors import InputError, unknown
from semunseen.plugins.component import HINTS, Part
from semunseen.plugins.contracts import CONTRACTS, broken
from semunseen.records import Need


def build(group: str, config: Mapping[str, Any], *, key: str = "", offered: Mapping[str, Any] = {}) -> Part:
    """`key` is where the settings stand, if not under `group`. `offered` go to a class that takes them."""
    key = key or group
    arguments = dict(config)
    factory = _import(key, arguments.pop("_target_", None))
    parameters = inspect.signature(factory).parameters
    named = {
        name: parameter
        for name, parameter in parameters.items()
        if parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD)
    }
    arguments = {name: value for name, value in offered.items() if name in named} | arguments
    hints = {}
    if group in ("model", "judge", "embedder", "grader") and not factory.__module__.startswith("semunseen."):
        hints = {
            name: validated(PositiveInt, arguments[name], f"{key}.{name}")
            for name in HINTS
            if name in arguments
        }
        arguments = {name: value for name, value in arguments.items() if name in named or name not in hints}
    if all(parameter.kind != parameter.VAR_KEYWORD for parameter in parameters.values()):
        for name in arguments:
            if name not in named:
                raise unknown("key", f"{key}.{name}", [f"{key}.{each}" for each in named])
    for name, parameter in named.items():
        if parameter.default is parameter.empty and name not in arguments:
            raise InputError(f"{key}.{name} must be given, as in {key}.{name}=...")
    part = Part(group, factory, arguments, hints)
    if part.built_in:
        types = get_type_hints(factory.__init__, include_extras=True)
        part.arguments = {
            name: validated(types.get(name, Any), value, f"{key}.{name}") for name, value in arguments.items()
        }
    return checked(part)


def checked(part: Part) -> Part:
    """Refuse, before any work, a part that lacks its method or asks for what there is not."""
    method = CONTRACTS[part.group].partition("(")[0]
    if not callable(part.attribute(method, None)):
        raise broken(part, f"has no method {method}")
    if part.group == "model" and inspect.isclass(part.factory):
        _check_generate(part)
    if part.group in ("estimator", "labeller"):
        needs = getattr(part.instance, "needs", ())
        if not isinstance(needs, tuple | list | set | frozenset) or not set(needs) <= set(get_args(Need)):
            raise broken(part, f"needs {needs!r}, which is not a tuple of: {', '.join(get_args(Need))}")
    if part.group == "estimator" and part.offers("fit") and not part.offers("with_state"):
        raise broken(part, "has fit, but no with_state to take what fit returns")
    if part.group == "labeller" and not isinstance(getattr(part.instance, "kind", None), str):
        raise broken(part, "has no `kind`")
    return part


def _check_generate(part: Part) -> None:
    generate = inspect.getattr_static(part.factory, "generate", None)
    if inspect.iscoroutinefunction(generate):
        raise broken(part, "has an async generate; make it a plain method, and set `concurrency` for threads")
    try:
        if inspect.isfunction(generate):
            inspect.signature(generate).bind("self", "prompt", n=1, temperature=1.0, seed=0)
    except TypeError as error:
        raise broken(part, f"has a generate that cannot be called so: {error}") from error


def _import(key: str, target: object) -> Any:
    if not isinstance(target, str):
        raise InputError(f"{key}._target_ must name a class, as in {key}._target_=my_package.MyClass.")
    try:
        factory = resolve_name(target)
    except Exception as error:
        raise InputError(
            f"Cannot import {key}._target_={target}: {type(error).__name__}: {error}. Check the name, and "
            "that its module is installed, on PYTHONPATH or in the working folder."
        ) from error
    if not (inspect.isclass(factory) or inspect.isfunction(factory)):
        raise InputError(f"{key}._target_={target} is not a class. Name one, as in my_package.MyClass.")
    return factory
