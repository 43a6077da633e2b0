#!/bin/sh
# Installs the programs that the tests drive, if they are missing and we may; otherwise says what to install.
set -eu
PATH="$PATH:/usr/sbin"
has() { command -v "$1" >/dev/null 2>&1; }

missing=""
has chromium || has chromium-browser || has google-chrome || missing="$missing chromium"
has chromedriver || missing="$missing chromium-driver"
# The tests that need nginx, TeX, Firefox or xppaut are skipped without them, so they are installed only where that is easy.
if has apt-get && [ "$(id -u)" = 0 ]; then
    has nginx || missing="$missing nginx-light"
    has pdflatex || missing="$missing texlive-latex-base texlive-latex-recommended"
    has firefox-esr || has firefox || missing="$missing firefox-esr"
    has xppaut || missing="$missing xppaut"
fi
[ -n "$missing" ] || exit 0

if has apt-get && [ "$(id -u)" = 0 ]; then
    as_root="env"
elif has apt-get && has sudo && sudo -n true 2>/dev/null; then
    as_root="sudo -n env"
else
    echo "The tests need these programs on the PATH:$missing" >&2
    echo "On Debian: sudo apt-get install$missing" >&2
    exit 1
fi
echo "Installing:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing fonts-dejavu-core >/dev/null
