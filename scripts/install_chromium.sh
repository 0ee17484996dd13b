#!/bin/sh
# Installs Chromium and its driver for the browser tests if they are missing, and says so first.
set -eu

command -v chromium >/dev/null 2>&1 && command -v chromedriver >/dev/null 2>&1 && exit 0

if ! grep -qs '^ID=debian' /etc/os-release; then
    echo "The browser tests will be skipped until chromium and chromedriver are on the path." >&2
    exit 0
fi
as_root=""
[ "$(id -u)" -eq 0 ] || as_root="sudo"
echo "Chromium is missing. Installing it: $as_root apt-get install chromium chromium-driver"
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends chromium chromium-driver fonts-dejavu-core
