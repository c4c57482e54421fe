#!/bin/sh
# Installs the npm packages when the lock file is newer than they are, and compiles what changed.
set -eu
cd "$(dirname "$0")/.."

if [ ! -f node_modules/.package-lock.json ] || [ -n "$(find package-lock.json -newer node_modules/.package-lock.json)" ]; then
  npm ci --ignore-scripts --include=dev
fi
if [ ! -f dist/.built ] || [ -n "$(find src samples scripts/bundle-cli.ts package-lock.json -newer dist/.built | head -n 1)" ]; then
  rm -rf dist
  npm run --silent build
  touch dist/.built
fi
