#!/usr/bin/env bash
# Installs what is missing, builds, starts the daemon on an example graph and asks it a question.
# Flags are passed on to the daemon, which is left running.
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/packages.sh
install_missing "${build_packages[@]}" curl jq
echo "Building" >&2
build build

log=build/quickstart.log
# Starts the daemon, and fails if it stops before it is ready.
launch() {
    : >"$log"
    nohup build/headwater --demo --log-level info --log-format text "$@" >"$log" 2>&1 </dev/null &
    daemon=$!
    until grep -q ' info ready$' "$log"; do
        kill -0 "$daemon" 2>/dev/null || return 1
        sleep 0.1
    done
}

flags=("$@")
until launch "${flags[@]}"; do
    if grep -q 'already in use' "$log" && [[ ${flags[*]} != *--listen* ]]; then
        echo "The usual port is taken, so this daemon gets a free one." >&2
        flags+=(--listen 127.0.0.1:0)
    elif grep -q 'by another daemon' "$log" && [[ ${flags[*]} != *--store* ]]; then
        echo "Another daemon has the usual store, so this one keeps its graphs in memory." >&2
        flags+=(--store :memory:)
    else
        cat "$log" >&2
        exit 1
    fi
done

url=$(grep -o 'http://.*' "$log" | head -1)
ask() { curl --silent --show-error --fail-with-body --noproxy '*' "$url/v1/graphs/demo/$1" -d "$2"; }
cascade=$(ask simulate '{"min_size": 4, "max_size": 5, "seed": 1}')
request=$(jq -c '{active: .active | sort, top_k: 2}' <<<"$cascade")
cat <<END

Headwater is running with an example graph. Ask it who started a simulated message:

  curl $url/v1/graphs/demo/detect -d '$request'

$(ask detect "$request" | jq .)

The simulation's true source was $(jq -r .source <<<"$cascade").

  Console   $url/
  Log       $log
  To stop   kill $daemon
END
