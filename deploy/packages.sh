# shellcheck shell=bash
# Sourced by the scripts that install what is missing, on Debian or Ubuntu.

# shellcheck disable=SC2034
build_packages=(gcc libc6-dev make cmake pkg-config libmicrohttpd-dev libjansson-dev libgsl-dev
    libuv1-dev libsqlite3-dev libpq-dev libexpat1-dev zlib1g-dev libxxhash-dev libarchive-dev
    libutf8proc-dev libstemmer-dev liburiparser-dev nettle-dev tzdata python3-yaml python3-markdown)

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of the named packages that are absent.
install_missing() {
    local package missing=()
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. Going on as if you have the equivalents of: $*" >&2
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) == ii* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs the linters and the generators of clients, from npm, unless they are up to date.
install_node_tools() {
    command -v npm >/dev/null || install_missing nodejs npm ca-certificates
    [[ .ci/node_modules/.package-lock.json -nt .ci/package-lock.json ]] ||
        npm --prefix .ci ci --silent --ignore-scripts --no-audit --no-fund
}

# Unpacks the package $1 into the folder $2 without installing it.
unpack() {
    command -v apt-get >/dev/null || return 0
    mkdir -p "$2"
    apt-cache show "$1" &>/dev/null || as_root apt-get update -qq
    (cd "$2" && apt-get download -qq -o APT::Sandbox::User="$(id -un)" "$1" &&
        dpkg-deb --extract "$1"_*.deb . && rm "$1"_*.deb)
}

# Configures and builds in the folder $1; further arguments go to CMake.
build() {
    local folder=$1
    shift
    # The console needs one file of node-d3, and installing that would bring dozens of packages.
    [[ -e /usr/share/nodejs/d3/dist/d3.min.js || -d $folder/d3/usr ]] ||
        unpack node-d3 "$folder/d3" || echo "Going on without D3." >&2
    cmake -S . -B "$folder" --log-level=WARNING "$@" >/dev/null
    cmake --build "$folder" --parallel "$(nproc)" >/dev/null
}
