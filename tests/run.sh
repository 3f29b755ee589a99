#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests: cmocka for the core, pytest for the daemon.
#
#   tests/run.sh           everything
#   tests/run.sh address   under AddressSanitizer and UBSan, without the tests marked slow
#   tests/run.sh thread    the concurrency tests, under ThreadSanitizer
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/packages.sh
install_missing "${build_packages[@]}" libcmocka-dev curl jq git procps openssl sqlite3 postgresql \
    nginx-light dpkg-dev file man-db python3-{pytest,numpy,scipy,networkx,yaml,jsonschema,pandas,openpyxl,requests}

sanitized=(-DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS=-O1)
case ${1:-} in
'')
    folder=build options=() selection=(tests)
    install_missing lintian esbuild
    install_node_tools
    # Ubuntu has Chromium only as a snap. The browser tests are skipped without it.
    if grep -qx 'ID=debian' /etc/os-release; then
        install_missing chromium chromium-driver python3-selenium poppler-utils
    fi
    # Installing the package that has promtool would start a server, so it is only unpacked.
    PATH=$PATH:$PWD/build/tools/usr/bin
    command -v promtool >/dev/null || unpack prometheus build/tools
    ;;
address)
    folder=build-asan options=("${sanitized[@]}" "-DHEADWATER_SANITIZE=address,undefined")
    selection=(tests/api -m 'not slow')
    ;;
thread)
    folder=build-tsan options=("${sanitized[@]}" -DHEADWATER_SANITIZE=thread)
    selection=(tests/api -m threads)
    ;;
*)
    echo "Usage: $0 [address|thread]" >&2
    exit 2
    ;;
esac

build "$folder" -DHEADWATER_TESTS=ON "${options[@]}"
if [[ ${1:-} != thread ]]; then
    (cd "$folder" && ctest --output-on-failure --parallel "$(nproc)")
fi
HEADWATER_BINARY=$folder/headwater /usr/bin/python3 -m pytest -q "${selection[@]}"
