#!/bin/sh
# Installs SWI-Prolog if it is missing, and says so first.
set -eu

command -v swipl >/dev/null 2>&1 && exit 0

if command -v apt-get >/dev/null 2>&1; then
    as_root=""
    [ "$(id -u)" -eq 0 ] || as_root="sudo"
    echo "SWI-Prolog is missing. Installing it: $as_root apt-get install swi-prolog-nox"
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq swi-prolog-nox
elif command -v brew >/dev/null 2>&1; then
    echo "SWI-Prolog is missing. Installing it: brew install swi-prolog"
    brew install swi-prolog
else
    echo "SWI-Prolog is missing. Install version 9 from www.swi-prolog.org, then run this again." >&2
    exit 1
fi
