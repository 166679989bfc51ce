"""Starts Python processes that end when their parent does, so that a killed run leaves none writing."""

import os
import sys

# dbt and the PDF layout keep millions of objects, which the garbage collector would scan over and over.
_START = """
import gc, os, runpy, sys, threading, time
def watch():
    while os.getppid() == {parent}:
        time.sleep(0.05)
    os._exit(1)
if os.name == "posix":
    threading.Thread(target=watch, daemon=True).start()
gc.set_threshold(500_000)
"""


def python_command(code: str, *arguments: object) -> list[str]:
    return [sys.executable, "-P", "-c", _START.format(parent=os.getpid()) + code, *map(str, arguments)]


def module_command(module: str, *arguments: object) -> list[str]:
    return python_command(f"runpy.run_module({module!r}, run_name='__main__')", *arguments)
