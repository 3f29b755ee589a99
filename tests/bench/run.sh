#!/usr/bin/env bash
# Runs one benchmark, which prints its tables and writes them into docs/.
# Usage: tests/bench/run.sh NAME [SECTION...]
set -euo pipefail
cd "$(dirname "$0")/../.."
if [[ ! -f tests/bench/${1:-}.py ]]; then
    echo "Usage: $0 NAME [SECTION...]. The benchmarks:" >&2
    grep -l __main__ tests/bench/*.py | sed 's|.*/|  |; s|\.py$||' >&2
    exit 2
fi
source deploy/packages.sh
install_missing "${build_packages[@]}" curl wrk python3-{numpy,scipy,networkx,igraph,matplotlib,tqdm}
[[ $1 != soak ]] || install_missing nginx-light openssl postgresql
if [[ $1 == accuracy || $1 == coefficients || $1 == claims ]]; then # these run tools of the tests
    install_missing libcmocka-dev
    build build -DHEADWATER_TESTS=ON
fi
build build-bench # with no assertions, as users run it
HEADWATER_BINARY=build-bench/headwater PYTHONPATH=tests exec /usr/bin/python3 "tests/bench/$1.py" "${@:2}"
