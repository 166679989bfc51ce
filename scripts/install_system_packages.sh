#!/bin/sh
# Installs what pip cannot: Python's venv module and the text libraries that WeasyPrint needs for PDF.
# Without the rights to do so, prints the command to run. codend works without the libraries, but writes no PDF.
set -u
PYTHON=${PYTHON:-python3}

if "$PYTHON" -c '
import ctypes.util, importlib.util, sys
libraries = ("pango-1.0", "pangoft2-1.0", "harfbuzz-subset")
sys.exit(not (all(map(ctypes.util.find_library, libraries)) and importlib.util.find_spec("ensurepip")))'; then
    exit 0
fi

if command -v brew >/dev/null; then
    brew install pango || echo "Pango was not installed, so reports will have no PDF." >&2
    exit 0
elif command -v apt-get >/dev/null; then
    packages="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core"
    venv=$("$PYTHON" -c 'import sys; print("python3.%d-venv" % sys.version_info.minor)')
    "$PYTHON" -c 'import ensurepip' 2>/dev/null || packages="$packages $venv"
    install="apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y $packages"
elif command -v dnf >/dev/null; then
    install="dnf install -y pango harfbuzz dejavu-sans-fonts"
else
    echo "For PDF reports, install Pango and HarfBuzz (with its subset library). See docs/install.md." >&2
    exit 0
fi

if [ "$(id -u)" = 0 ]; then
    sh -c "$install" && exit 0
elif sudo -n true 2>/dev/null; then
    sudo sh -c "$install" && exit 0
fi
printf 'PDF reports need system libraries. To get them, run:\n\n    sudo sh -c "%s"\n\n' "$install" >&2
