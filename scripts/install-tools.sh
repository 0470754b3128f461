#!/bin/sh
# Installs the programs that the tests drive, where they are missing and apt is at hand.
set -eu

missing=
for pair in cc:gcc cc:libc6-dev make:make clang:clang chromium:chromium parallel:parallel git:git ps:procps; do
  command -v "${pair%:*}" >/dev/null || missing="$missing ${pair#*:}"
done
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null; then
  echo "The tests that need these packages will fail until you install them:$missing" >&2
  exit 0
fi

echo "Installing for the tests:$missing" >&2
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $missing
