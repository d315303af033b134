#!/usr/bin/env bash
# Build .venv, with the package, DOLFINx, gmsh and the test tools. It does nothing if that is up to date.
set -euo pipefail
cd "$(dirname "$0")/.."
source setup/common.sh

python=.venv/bin/python
wanted=$(digest pyproject.toml setup/pins.txt)

imports() { "$python" -c "import $1" >/dev/null 2>&1; }

make_environment() {
    local base
    if ! base=$(find_python 3.12 3.13 3.14 || download_python 3.12); then
        # Debian 13 has such a Python, but keeps its venv module in a package of its own.
        if python3 -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null; then
            install_system python3-venv
            base=python3
        else
            say "Python 3.12 or newer is needed. Run this once, then try again: pipx install uv"
            exit 1
        fi
    fi
    say "building .venv with $base (about two minutes)"
    "$base" -m venv --clear .venv
}

# The wheels of DOLFINx and gmsh need a C compiler for the forms, and X libraries even without a screen.
complete_wheels() {
    local missing=() pair
    command -v gcc >/dev/null || missing+=(gcc libc6-dev)
    if ! imports gmsh; then
        for pair in libGLU.so.1:libglu1-mesa libGL.so.1:libgl1 libXrender.so.1:libxrender1 \
            libXcursor.so.1:libxcursor1 libXft.so.2:libxft2 libXinerama.so.1:libxinerama1 libgomp.so.1:libgomp1; do
            has_library "${pair%:*}" || missing+=("${pair#*:}")
        done
    fi
    has_headers "$python" || missing+=(python3-dev)
    [ ${#missing[@]} = 0 ] || install_system "${missing[@]}"
}

# Where there are no such wheels, DOLFINx runs under Debian's Python. gmsh's module is plain Python, so we link it.
use_debian_packages() {
    local module=/usr/lib/python3/dist-packages/gmsh.py
    { [ -e "$module" ] && /usr/bin/python3 -c 'import dolfinx' 2>/dev/null; } ||
        install_system python3-dolfinx python3-gmsh || return
    ln -sf "$module" "$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')"
}

[ "$(cat .venv/built-from 2>/dev/null)" = "$wanted" ] && imports qttfem && exit 0

# A script in an environment that was moved, or half made, does not start.
{ .venv/bin/pip --version 2>/dev/null | grep -F "$(pwd -P)/.venv/" >/dev/null; } || make_environment
"$python" -m pip install --quiet --constraint setup/pins.txt --editable '.[reference,ngsolve,docs,dev]'
if "$python" -m pip show --quiet dolfinx-solver-real 2>/dev/null; then
    complete_wheels
elif ! use_debian_packages; then
    say "going on without DOLFINx; \`qttfem doctor\` says how to get it"
    exit 0
fi
echo "$wanted" >.venv/built-from
