"""Finds the packages, which pyproject.toml cannot do for folders that install under another name."""

import tomllib
from pathlib import Path

from setuptools import find_packages, setup

folders = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["package-dir"]
inner = [f"{package}.{name}" for package, folder in folders.items() for name in find_packages(folder)]
setup(packages=[*folders, *inner])
