#!/bin/sh
# Fuzzes one target with libFuzzer, AddressSanitizer and UBSan. Needs clang.
#
#   tests/fuzz/run.sh NAME SECONDS [libFuzzer flags]
#
# Inputs that it finds, and any that fail, are kept in build-fuzz/found/. Once a fault is fixed,
# copy its input to tests/fuzz/corpus/NAME/ so that the tests replay it.
set -eu
cd "$(dirname "$0")/../.."
if [ $# -lt 2 ] || [ ! -f "tests/fuzz/fuzz_$1.c" ]; then
    echo "usage: $0 NAME SECONDS, where tests/fuzz/fuzz_NAME.c is one of:" >&2
    ls tests/fuzz/fuzz_*.c >&2
    exit 2
fi
name=$1 seconds=$2
shift 2

cmake -S . -B build-fuzz -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_C_FLAGS="-O1 -fsanitize=fuzzer-no-link" -DHEADWATER_SANITIZE=address,undefined \
    -DHEADWATER_TESTS=ON -DHEADWATER_FUZZ=ON >/dev/null
cmake --build build-fuzz --target "fuzz_$name" --parallel 2 >/dev/null
mkdir -p "build-fuzz/found/$name"
if [ -f "tests/fuzz/$name.dict" ]; then
    set -- "-dict=tests/fuzz/$name.dict" "$@"
fi
exec "build-fuzz/tests/fuzz/fuzz_$name" -max_total_time="$seconds" -timeout=20 \
    -artifact_prefix="build-fuzz/found/$name-" -print_final_stats=1 "$@" \
    "build-fuzz/found/$name" "tests/fuzz/corpus/$name"
