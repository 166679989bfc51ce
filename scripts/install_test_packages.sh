#!/bin/sh
# Installs Java for Spark, Chromium for the browser and Poppler for pages as pictures. Where it cannot, their tests skip.
set -u
packages=""
command -v java >/dev/null || packages="default-jre-headless"
command -v chromium >/dev/null || command -v google-chrome >/dev/null || packages="$packages chromium"
command -v pdftoppm >/dev/null || packages="$packages poppler-utils"
[ -n "$packages" ] || exit 0

install="apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $packages"
if command -v apt-get >/dev/null && [ "$(id -u)" = 0 ]; then
    sh -c "$install" >/dev/null && exit 0
elif command -v apt-get >/dev/null && sudo -n true 2>/dev/null; then
    sudo sh -c "$install" >/dev/null && exit 0
fi
echo "Some tests will skip. To run them, install: $packages" >&2
