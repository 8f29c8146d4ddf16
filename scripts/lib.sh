# shellcheck shell=bash
# What the scripts share. Sourcing it moves to the top of the project.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
PATH=$PATH:${CARGO_HOME:-${HOME:-}/.cargo}/bin

say() { printf '%s\n' "$*" >&2; }
die() { say "error: $*"; exit 1; }
has() { command -v "$1" > /dev/null; }

# Runs a command as root, through sudo if need be.
as_root() {
    if ((EUID == 0)); then "$@"; else has sudo && sudo "$@"; fi
}

# Prints the pg_config of the server to build for, or fails if there is none.
# Debian's own pg_config may describe only a client, so its servers come next.
find_pg_config() {
    if [[ -n ${PG_CONFIG:-} ]]; then
        command -v "$PG_CONFIG"
        return
    fi
    local candidate
    while read -r candidate; do
        if [[ -x $candidate && -x $("$candidate" --bindir 2> /dev/null)/postgres ]]; then
            echo "$("$candidate" --bindir)/pg_config"
            return
        fi
    done < <(command -v pg_config; printf '%s\n' /usr/lib/postgresql/*/bin/pg_config | sort -rV)
    return 1
}

pg_config_or_die() {
    find_pg_config || die "found no PostgreSQL server; set PG_CONFIG to the path of its pg_config"
}

major_version() { "$1" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/'; }

# The supported major versions, but for that of the server to build for.
other_versions() { seq 14 18 | grep -vx "$(major_version "$(pg_config_or_die)")"; }

# Usage: conda_server MAJOR DIRECTORY
conda_server() {
    has micromamba || die "testing PostgreSQL $1 needs micromamba, which is not on the PATH;" \
        "install it, or run make test, which needs only this machine's own server"
    micromamba create --quiet --yes --prefix "$2" --override-channels --channel conda-forge \
        "postgresql=$1" >&2
}

# Whether a library is newer than all that it is built from.
is_current() { [[ -f $1 && -z $(find src build.rs Cargo.toml Cargo.lock -newer "$1") ]]; }

extension_version() { sed -n "s/^default_version = '\(.*\)'/\1/p" hotspot.control; }

# Usage: copy_extension LIBRARY LIBRARY_DIRECTORY EXTENSION_DIRECTORY [COMMAND_PREFIX...]
# `install` replaces a file instead of writing into it, so running servers keep
# the library that they have loaded.
copy_extension() {
    "${@:4}" install -m 755 "$1" "$2/hotspot.so"
    "${@:4}" install -m 644 hotspot.control sql/*.control sql/*.sql "$3"
}

# Usage: mirror_server PG_CONFIG DIRECTORY
# Mirrors a server, without the extension, under DIRECTORY. PostgreSQL finds its
# files relative to its programs, so those are copies; the rest may be links.
mirror_server() {
    local programs libraries shared
    programs=$("$1" --bindir) libraries=$("$1" --pkglibdir) shared=$("$1" --sharedir)
    mkdir -p "$2$programs" "$2$libraries" "$2$shared"
    cp -R -L "$programs/." "$2$programs"
    cp -R -s -n "$libraries/." "$2$libraries"
    cp -R -s -n "$shared/." "$2$shared"
    rm -f "$2$libraries/hotspot.so" "$2$shared"/extension/hotspot*
}

# Makes $scratch, a directory that an unprivileged server can reach and that
# goes when the script ends, after `before_exit` if the script defines that.
make_scratch() {
    scratch=$(mktemp -d "${TMPDIR:-/tmp}/hotspot.XXXXXX")
    chmod 755 "$scratch"
    trap 'if has before_exit; then before_exit; fi; rm -rf "$scratch"' EXIT
    trap 'exit 143' TERM HUP
}
