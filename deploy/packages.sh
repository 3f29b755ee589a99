# shellcheck shell=bash
# Sourced by the scripts that install what is missing, on Debian or Ubuntu.

# shellcheck disable=SC2034
build_packages=(gcc libc6-dev make cmake pkg-config libmicrohttpd-dev libjansson-dev libgsl-dev
    libuv1-dev libsqlite3-dev libpq-dev libexpat1-dev zlib1g-dev libxxhash-dev)

# Installs those of the named packages that are absent, through sudo unless run as root.
install_missing() {
    local package missing=() as_root=()
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. Going on as if you have the equivalents of: $*" >&2
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) == ii* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Configures and builds in the folder $1; further arguments go to CMake.
build() {
    local folder=$1
    shift
    cmake -S . -B "$folder" --log-level=WARNING "$@" >/dev/null
    cmake --build "$folder" --parallel "$(nproc)" >/dev/null
}
