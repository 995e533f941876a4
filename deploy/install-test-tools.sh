#!/bin/sh
# Installs what the whole test suite needs and this machine lacks: Java, Maven, Kafka's jars,
# Prometheus with promtool, Docker Compose, Chromium and Firefox. For Debian and Ubuntu, as root.
# It starts no service, and a second run changes nothing.
#
# Tests look for a tool on PATH, then in $AIRSIDE_CACHE/bin (by default ~/.cache/airside/bin).
# axe-core needs no step here, since it comes with the `dev` extra.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
cache=${AIRSIDE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/airside}
mkdir -p "$cache/bin"
cache=$(cd "$cache" && pwd)
PATH=$PATH:$cache/bin
export DEBIAN_FRONTEND=noninteractive
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

has() { command -v "$1" >/dev/null 2>&1; }

update_once() {
    if ! has apt-get; then
        echo "error: $1 is missing, and there is no apt-get to install it with" >&2
        exit 1
    fi
    [ -e "$scratch/updated" ] || apt-get update -qq
    touch "$scratch/updated"
}

apt_install() {
    update_once "$1"
    echo "Installing $1"
    apt-get install -y -qq --no-install-recommends "$1" >/dev/null
}

# Installing Prometheus's package would start it as a service, so only its programs are taken.
unpack() {
    update_once "$1"
    echo "Unpacking $1"
    (cd "$scratch" && apt-get download -qq -o APT::Sandbox::User="$(id -un)" "$1")
    dpkg-deb -x "$scratch/$1"_*.deb "$scratch/$1"
    cp "$scratch/$1"/usr/bin/* "$cache/bin/"
}

has java || apt_install default-jre-headless
has mvn || apt_install maven
has chromium || apt_install chromium
has firefox-esr || has firefox || apt_install firefox-esr
has prometheus || unpack prometheus
has promtool || unpack promtool # a package of its own from Debian 13

if ! has docker-compose; then
    if has micromamba; then
        echo "Installing docker-compose"
        micromamba create -y -q -p "$cache/compose" -c conda-forge docker-compose >/dev/null
        ln -sf "$cache/compose/bin/docker-compose" "$cache/bin/"
    else
        apt_install docker-compose
    fi
fi

python3 "$here/kafka.py" --fetch
echo "The test tools are ready."
