#!/bin/sh
# Installs what pip cannot: Python's venv module and the text libraries that WeasyPrint needs for PDF.
# Without the rights to do so, prints the command to run and fails.
set -eu
PYTHON=${PYTHON:-python3}

if ! "$PYTHON" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    echo "codend needs Python 3.11 or later. Name one with: make PYTHON=python3.11" >&2
    exit 1
fi

if "$PYTHON" -c '
import ctypes.util, importlib.util, sys
libraries = ("pango-1.0", "pangoft2-1.0", "harfbuzz-subset")
sys.exit(not (all(map(ctypes.util.find_library, libraries)) and importlib.util.find_spec("ensurepip")))'; then
    exit 0
fi

if command -v brew >/dev/null; then
    exec brew install pango
elif command -v apt-get >/dev/null; then
    packages="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core"
    "$PYTHON" -c 'import ensurepip' 2>/dev/null || packages="$packages python3-venv"
    install="apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y $packages"
elif command -v dnf >/dev/null; then
    install="dnf install -y pango harfbuzz dejavu-sans-fonts"
else
    echo "Install Pango and HarfBuzz (with its subset library) through your package manager, then run make again." >&2
    exit 1
fi

if [ "$(id -u)" = 0 ]; then
    sh -c "$install"
elif sudo -n true 2>/dev/null; then
    sudo sh -c "$install"
else
    printf 'PDF reports need system libraries. Run this, then run make again:\n\n    sudo sh -c "%s"\n\n' "$install" >&2
    exit 1
fi
