"""Where the shipped configs and data are."""

from pathlib import Path


def bundled(*parts: str) -> Path:
    """The path of `configs/…` or `data/…`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "_bundled"
    return (in_wheel if in_wheel.is_dir() else package.parent).joinpath(*parts)
