"""The public names with their parameters, and the commands with their flags."""

import inspect
from importlib import import_module

import typer

import semunseen
from semunseen import histogram
from semunseen.cli.main import COMMANDS


def signatures():
    """Each parameter as "name", "*name" where it is keyword-only, with a final "=" where it is optional."""
    things = {f"{m.__name__}.{name}": getattr(m, name) for m in (semunseen, histogram) for name in m.__all__}
    for key, thing in list(things.items()):
        names = set(dir(thing)) - {*dir(tuple), *dir(Exception)} if inspect.isclass(thing) else ()
        things |= {f"{key}.{name}": getattr(thing, name) for name in names if not name.startswith("_")}
    return {key: _parameters(things[key]) for key in sorted(things)}


def _parameters(thing):
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return []
    return [
        "*" * (each.kind is each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)
        for each in inspect.signature(thing).parameters.values()
    ]


def flags():
    found = {}
    for name in COMMANDS:
        app = typer.Typer(add_completion=False)
        app.command()(import_module(f"semunseen.cli.{name}").command)
        options = (option for each in typer.main.get_command(app).params for option in each.opts)
        found[name] = sorted(option for option in options if option.startswith("-"))
    return found
