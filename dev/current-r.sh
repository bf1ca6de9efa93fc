#!/bin/sh
# Runs a command on today's R: in a chroot of Debian's testing release, made on first use and kept in the user's cache.
# Usage, as root and in the checkout: dev/current-r.sh COMMAND...
# The command runs in a copy of the checkout. Delete the cache folder to get newer versions.
set -eu

suite=forky
cache="${COHORTCAST_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/cohortcast}"
root="$cache/$suite"

fail() { printf '%s\n' "$@" >&2; exit 1; }

debian_mirror() {
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | head -n 1
}

make_root() {
  [ ! -e "$root/.complete" ] || return 0
  mirror="${COHORTCAST_MIRROR:-$(debian_mirror)}"
  [ -n "$mirror" ] || fail "apt knows no mirror of Debian. Run apt-get update, or name one in COHORTCAST_MIRROR."
  echo "About to install Debian $suite into $root"
  rm -rf --one-file-system "$root"
  # An older debootstrap has no script by the release's name. That of sid serves every release.
  debootstrap --force-check-gpg --variant=minbase "$suite" "$root" "$mirror" sid
  touch "$root/.complete"
}

# mount_at SOURCE TARGET [OPTION]
mount_at() {
  mkdir -p "$root$2"
  mount --bind -o "${3:-rw}" "$1" "$root$2"
}

# A background job ignores the signal that the tests of Ctrl-C send, unless its default is restored.
in_root() {
  chroot "$root" env -i -C /build/cohortcast --default-signal=INT HOME=/root LANG=C.UTF-8 TZ=UTC \
    DEBIAN_FRONTEND=noninteractive PATH=/root/.cargo/bin:/usr/sbin:/usr/bin CARGO_NET_OFFLINE=true "$@"
}

# Installs from the package lists that debootstrap verified, so that the versions stay those of one day.
provide_packages() {
  wanted="r-base-dev r-recommended pandoc qpdf devscripts git procps tzdata"
  for package in $(sed -n '/^Imports:/,/^VignetteBuilder:/s/^  *\([A-Za-z0-9.]*\).*/\1/p' DESCRIPTION); do
    case "$package" in
      grDevices | parallel | stats | tools | utils) ;;
      *) wanted="$wanted r-cran-$(echo "$package" | tr '[:upper:]' '[:lower:]')" ;;
    esac
  done
  [ "$wanted" != "$(cat "$root/.packages" 2>/dev/null)" ] || return 0
  echo "About to install in $root: $wanted"
  # shellcheck disable=SC2086
  in_root apt-get install -y -qq --no-install-recommends $wanted ||
    fail "apt-get failed. If Debian has replaced these versions, delete $root and try again."
  in_root apt-get clean
  echo "$wanted" >"$root/.packages"
}

[ "$(id -u)" -eq 0 ] || fail "A chroot needs root. Run this as root."
if [ -z "${COHORTCAST_OWN_MOUNTS:-}" ]; then
  mkdir -p "$cache"
  # Worktrees take turns. The mounts are private to this run, and end with it.
  COHORTCAST_OWN_MOUNTS=true exec flock --close "$cache/$suite.lock" unshare --mount sh "$0" "$@"
fi

make_root
mount_at /proc /proc
mount --rbind /dev "$root/dev"

. dev/scratch.sh
copy_sources
mount_at "$work/cohortcast" /build/cohortcast
provide_packages

# The chroot borrows the machine's Rust and its crates, and keeps a build of its own.
(cd src/rust && cargo fetch --locked --quiet)
mount_at "${CARGO_HOME:-$HOME/.cargo}/registry" /root/.cargo/registry
mount_at "$(rustc --print sysroot)" /opt/rust ro
mkdir -p "$root/root/.cargo/bin"
ln -sf /opt/rust/bin/cargo /opt/rust/bin/rustc "$root/root/.cargo/bin"

shared="${COHORTCAST_SHARED:-../shared}"
if [ -d "$shared" ]; then mount_at "$shared" /build/shared ro; fi

in_root "$@"
