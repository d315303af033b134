# Shared by the set-up scripts: finding a Python, and getting system packages.

say() { printf 'setup: %s\n' "$*" >&2; }

# is_python INTERPRETER VERSION: it is that version and can make an environment with pip in it.
is_python() {
    "$1" -c 'import sys, ensurepip, venv; sys.exit("%d.%d" % sys.version_info[:2] != sys.argv[1])' "$2" 2>/dev/null
}

# find_python VERSION...: print an interpreter of the first version found on PATH, in pyenv or by uv.
find_python() {
    local version candidate
    for version in "$@"; do
        for candidate in "python$version" python3 "/usr/bin/python$version" \
            "${PYENV_ROOT:-$HOME/.pyenv}/versions/$version".*/bin/python \
            "$(uv python find --system "$version" 2>/dev/null)"; do
            if is_python "$candidate" "$version"; then
                "$candidate" -c 'import sys; print(getattr(sys, "_base_executable", sys.executable))'
                return
            fi
        done
    done
    return 1
}

# download_python VERSION: let uv fetch that interpreter, and print its path.
download_python() {
    command -v uv >/dev/null && uv python install "$1" >&2 && uv python find --system "$1"
}

# install_system PACKAGE...: install Debian packages if that needs no password, or else print the command.
install_system() {
    local as_root=()
    if ! command -v apt-get >/dev/null; then
        say "install your system's equivalents of these Debian packages: $*"
        return 1
    fi
    if [ "$(id -u)" != 0 ]; then
        as_root=(sudo -n)
        if ! sudo -n true 2>/dev/null; then
            say "run this once, then try again: sudo apt-get install $*"
            return 1
        fi
    fi
    say "installing $*"
    {
        flock 9 # Both set-up scripts may be here at once.
        "${as_root[@]}" apt-get update -qq >&2 &&
            "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
    } 9<setup/common.sh
}

# has_library FILE: the loader finds that shared library.
has_library() {
    PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null | grep -F "$1 (" >/dev/null
}

# has_headers INTERPRETER: C extensions can be compiled for it.
has_headers() { [ -e "$("$1" -c 'import sysconfig; print(sysconfig.get_path("include"))')/Python.h" ]; }

# digest FILE...: what an environment was built from, and where, since one that has moved is broken.
digest() { { pwd -P && cat "$@"; } | cksum; }
