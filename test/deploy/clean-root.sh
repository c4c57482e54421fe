#!/bin/sh
# Usage: clean-root.sh provision ROOT [FLAG...] | clean-root.sh run ROOT COMMAND...
# `provision` makes a minimal Debian 12 in ROOT and runs scripts/provision.sh in it, with the host's network.
# `run` runs a command in ROOT with a network of its own that has only loopback.
# Either way the mounts and processes end with the command. Needs root and debootstrap.
set -eu
action=$1 root=$2
shift 2
checkout=$(cd "$(dirname "$0")/../.." && pwd)

enter() {
  network=$1
  shift
  # shellcheck disable=SC2016,SC2086
  exec unshare --mount --pid --fork --kill-child $network sh -euc '
    root=$1 checkout=$2 network=$3
    shift 3
    [ -z "$network" ] || ip link set lo up
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    mount --bind -o ro "$checkout" "$root/source"
    chroot "$root" env -i PATH=/usr/local/bin:/usr/bin:/usr/sbin HOME=/root LANG=C.UTF-8 "$@"
  ' sh "$root" "$checkout" "$network" "$@"
}

if [ "$action" = run ]; then enter --net "$@"; fi

if [ ! -d "$root/source" ]; then
  debootstrap --variant=minbase --include=systemd bookworm "$root"
  mkdir -p "$root/source" "$root/usr/local/share/ca-certificates"
  cp /etc/hosts "$root/etc/"
  # Behind a proxy that inspects TLS, the new system must trust what the host trusts.
  find /usr/local/share/ca-certificates -name '*.crt' -exec cp {} "$root/usr/local/share/ca-certificates/" \;
fi
bundle=/etc/ssl/certs/ca-certificates.crt
enter '' PIP_CERT=$bundle NODE_EXTRA_CA_CERTS=$bundle sh /source/scripts/provision.sh --systemd --bind 0.0.0.0 "$@"
