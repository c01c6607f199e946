# Shared by the scripts, which source it.
# shellcheck shell=bash disable=SC2034

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
PROJECT=$PWD
TARGET=${CARGO_TARGET_DIR:-$PWD/target}
# Checks that link nothing share no work with builds. With a folder of their own, neither waits for the other.
LINT_TARGET=$TARGET/lint
# Without this, Mesa prints a harmless "error" line each time that adapters are listed.
export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-/nonexistent}

# Runs a command while no other of our scripts is installing anything.
one_at_a_time() (
    mkdir -p "$TARGET"
    exec 9>"$TARGET/install.lock"
    if command -v flock >/dev/null; then flock 9; fi
    "$@" 9>&-
)

# Installs those of these Debian packages that are missing.
need() {
    if ! command -v apt-get >/dev/null; then
        echo "There is no apt-get here. Make sure that these, or their equivalents, are installed: $*" >&2
        return
    fi
    local missing=() sudo=()
    for package; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    echo "Installing ${missing[*]}" >&2
    one_at_a_time "${sudo[@]}" apt-get update -qq
    one_at_a_time "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

need_linters() {
    cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
    cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
}

# Makes sure that the Python in $VENV has these packages, at the versions of requirements.txt.
python_with() {
    VENV=$TARGET/venv
    need python3 python3-venv
    one_at_a_time pip_install "$@"
}

pip_install() {
    [ -x "$VENV/bin/pip" ] || python3 -m venv --clear "$VENV"
    "$VENV/bin/pip" install --quiet --disable-pip-version-check --constraint "$PROJECT/scripts/requirements.txt" "$@"
}

# Puts on the PATH the wasm-bindgen that goes with the library of that name in this lock file.
need_wasm_bindgen() {
    local version tools
    version=$(grep -A1 '^name = "wasm-bindgen"$' "$1" | tail -1 | cut -d'"' -f2)
    tools=$TARGET/wasm-bindgen-$version
    [ -x "$tools/bin/wasm-bindgen" ] ||
        cargo install --quiet --debug --config profile.dev.debug=false --root "$tools" --bin wasm-bindgen "wasm-bindgen-cli@$version"
    PATH=$tools/bin:$PATH
}

# Runs cargo with the features that the tests have, so that nothing is built twice.
build_for_tests() {
    cargo build --locked --bins --test it
    PERLIN=$TARGET/debug/perlin
}
