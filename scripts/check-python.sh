#!/bin/sh
# Usage: check-python.sh lint|types. Keeps its tools in .venv.
set -eu
cd "$(dirname "$0")/.."

if ! cmp -s requirements-dev.txt .venv/requirements-dev.txt; then
  python3 -m venv .venv
  .venv/bin/pip install --quiet --disable-pip-version-check -r requirements-dev.txt
  cp requirements-dev.txt .venv/
fi

case "$1" in
  lint) .venv/bin/ruff check . && .venv/bin/ruff format --check . ;;
  types) .venv/bin/mypy ;;
  *) echo "usage: $0 lint|types" >&2 && exit 2 ;;
esac
