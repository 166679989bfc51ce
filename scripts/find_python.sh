#!/bin/sh
# Prints the first interpreter on which codend works. With PYTHON set, only that one is tried.
# The range is that of requires-python in pyproject.toml.
for python in ${PYTHON:+"$PYTHON"} $([ -n "${PYTHON:-}" ] || echo python3 python3.13 python3.12 python3.11 python); do
    if "$python" -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))' 2>/dev/null; then
        echo "$python"
        exit 0
    fi
done
if [ -z "${PYTHON:-}" ] && uv python find --system '>=3.11,<3.14' 2>/dev/null; then
    exit 0
fi
echo "codend needs Python 3.11, 3.12 or 3.13: dbt does not run on 3.14. Install one, and if it is not on the PATH," >&2
echo "name it with: make PYTHON=/path/to/python3.13" >&2
exit 1
