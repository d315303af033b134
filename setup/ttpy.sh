#!/usr/bin/env bash
# Build .venv-ttpy. ttpy 1.2.1 needs numpy.distutils, so it gets a Python 3.11 of its own.
# On failure the cause is left in .venv-ttpy/skipped.txt, which the result tables quote.
set -euo pipefail
cd "$(dirname "$0")/.."
source setup/common.sh

home=.venv-ttpy
wanted=$(digest setup/ttpy-pins.txt)

works() { "$home/bin/python" -c 'import tt.amen' >/dev/null 2>&1; }

give_up() {
    mkdir -p "$home"
    echo "$1" >"$home/skipped.txt"
    say "ttpy is not available: $1"
    exit 1
}

if [ "$(cat "$home/built-from" 2>/dev/null)" = "$wanted" ] && works; then
    exit 0
fi

python=$(find_python 3.11 || download_python 3.11) || give_up "it needs Python 3.11, and none was found"
missing=()
command -v gcc >/dev/null || missing+=(gcc libc6-dev)
command -v gfortran >/dev/null || missing+=(gfortran)
{ has_library liblapack.so && has_library libopenblas.so; } || missing+=(libopenblas-dev)
has_headers "$python" || missing+=(python3.11-dev)
[ ${#missing[@]} = 0 ] || install_system "${missing[@]}" || give_up "it needs the system packages ${missing[*]}"

say "building ttpy in $home (about two minutes)"
"$python" -m venv --clear "$home"
# ttpy looks for its Fortran modules in a folder named after Python "3.1", so name the real one.
platform=$("$python" -c 'import sysconfig; print(sysconfig.get_platform())')
{
    "$home/bin/python" -m pip install --requirement setup/ttpy-pins.txt &&
        FFLAGS="-fallow-argument-mismatch -Ibuild/temp.$platform-cpython-311" \
            "$home/bin/python" -m pip install --no-build-isolation --no-deps ttpy==1.2.1 &&
        "$home/bin/python" -c 'import tt.amen'
} >"$home/build.log" 2>&1 || give_up "its build failed, see $home/build.log"
echo "$wanted" >"$home/built-from"
