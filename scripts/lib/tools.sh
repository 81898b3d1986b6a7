# shellcheck shell=bash
# Finds or installs the project's tools. Sourced by the scripts, from the project's root.

readonly WASM=wasm32-unknown-unknown
readonly TRUNK_VERSION=0.21.14
readonly WASM_SPLIT_VERSION=0.2.4
# Debian 12 has the first, which builds the page. Playwright needs the second.
readonly NODE_TO_BUILD=18 NODE_TO_TEST=20
readonly CACHE="${XDG_CACHE_HOME:-$HOME/.cache}/ctbn-playground"
readonly CARGO_BIN="${CARGO_HOME:-$HOME/.cargo}/bin"
export PATH="$CACHE/bin:$PATH:$CARGO_BIN"

# shellcheck source=scripts/lib/debian.sh
source scripts/lib/debian.sh
# shellcheck source=scripts/lib/prebuilt.sh
source scripts/lib/prebuilt.sh
# shellcheck source=scripts/lib/python.sh
source scripts/lib/python.sh

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }

# Installs those of the named Debian packages that are missing. Nothing else uses sudo.
apt_install() {
  local package missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  say "Installing system packages: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# need_command COMMAND 'DEBIAN PACKAGES' HOMEBREW_PACKAGE
need_command() {
  local packages
  if has "$1"; then
    return
  elif has apt-get; then
    read -ra packages <<<"$2"
    apt_install "${packages[@]}"
  elif has brew; then
    say "Installing $3 with Homebrew"
    brew install "$3"
  else
    fail "$1 is missing. Install it with your system's package manager, then run this again."
  fi
}

install_rustup() {
  has curl || return 1
  say "Installing rustup"
  curl --proto '=https' -fsS --connect-timeout 10 https://sh.rustup.rs | sh -s -- -y --no-modify-path
}

rustup_provides_wasm() {
  has rustup || install_rustup || return 1
  rustup target list --installed 2>/dev/null | grep -qx "$WASM" && return
  say "Adding Rust's $WASM target with rustup"
  rustup target add "$WASM"
}

# need_version NAME FOUND LEAST ADVICE
need_version() {
  [ "$(printf '%s\n' "$2" "$3" | sort -V | head -1)" = "$3" ] || fail "this needs $1 $3 or later, and found $2. $4"
}

check_cargo() {
  local found
  # An old Cargo stops at the project's configuration, even for its version.
  found=$( (cargo -V 2>/dev/null || (cd / && cargo -V)) | cut -d' ' -f2)
  need_version Cargo "$found" "$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)" \
    "Run 'rustup update stable', or install Rust from https://rustup.rs, then run this again."
}

need_node() {
  need_command npm 'nodejs npm' node
  need_version Node "$(node -v | tr -d v)" "$1" "Install it from https://nodejs.org, then run this again."
}

need_rust() {
  if has rustup && ! debian_rust_was_chosen; then check_cargo; fi
  need_command cc build-essential gcc
  if debian_rust_was_chosen || ! rustup_provides_wasm; then
    has apt-get || fail "rustup could not add the $WASM target, and this is not a Debian system."
    need_debian_rust
  fi
  check_cargo
}

has_version() { [ "$("$1" --version 2>/dev/null | awk '{print $NF}')" = "$2" ]; }

# compile CRATE VERSION [cargo install options]
compile() {
  say "Compiling $1 $2 into $CACHE (a few minutes, once)"
  (cd && cargo install "$1@$2" --debug --quiet --force --root "$CACHE" "${@:3}")
}

# need_tool COMMAND VERSION PREBUILT CRATE [cargo install options]
need_tool() {
  has_version "$1" "$2" || { "$3" "$2" && hash -r && has_version "$1" "$2"; } || compile "$4" "$2" "${@:5}"
  hash -r
}

locked_wasm_bindgen() { sed -n '/^name = "wasm-bindgen"$/{n;s/.*"\(.*\)"/\1/p;}' Cargo.lock; }

# Lets a plain `trunk serve` find the cached tools, and leaves the user's own versions alone.
link_tools() {
  local tool
  for tool in trunk wasm-bindgen wasm-bindgen-test-runner wasm-split-cli; do
    if [ -x "$CACHE/bin/$tool" ] && [ ! -e "$CARGO_BIN/$tool" ]; then
      say "Linking $tool into $CARGO_BIN"
      mkdir -p "$CARGO_BIN"
      ln -sf "$CACHE/bin/$tool" "$CARGO_BIN/$tool"
    fi
  done
}

# All that a development build needs beside Rust and Node.
need_serving_tools() {
  local esbuild
  need_tool trunk "$TRUNK_VERSION" prebuilt_trunk trunk --locked
  need_tool wasm-bindgen "$(locked_wasm_bindgen)" prebuilt_wasm_bindgen wasm-bindgen-cli --bin wasm-bindgen
  link_tools
  esbuild=$(node -p 'require("./package-lock.json").packages["node_modules/esbuild"].version')
  if ! has_version node_modules/.bin/esbuild "$esbuild" && ! has_version scripts/node_modules/.bin/esbuild "$esbuild"; then
    say "Installing esbuild $esbuild into scripts/node_modules"
    npm install --prefix scripts --no-save --no-package-lock --no-audit --no-fund --loglevel=error "esbuild@$esbuild"
  fi
}

need_build_tools() {
  need_node "$NODE_TO_BUILD"
  need_rust
  need_node_modules
  need_tool wasm-bindgen-test-runner "$(locked_wasm_bindgen)" prebuilt_wasm_bindgen wasm-bindgen-cli
  # Its makers publish no build, and it cannot say its version.
  grep -qs "^\"wasm_split_cli_support $WASM_SPLIT_VERSION " "$CACHE/.crates.toml" ||
    compile wasm_split_cli_support "$WASM_SPLIT_VERSION" --features build-binary
  need_serving_tools
}

need_node_modules() {
  need_node "$NODE_TO_BUILD"
  if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
    say "Installing the npm packages for building and testing into node_modules"
    rm -rf scripts/node_modules
    npm ci --no-audit --no-fund
  fi
}

need_linters() {
  if ! cargo clippy --version >/dev/null 2>&1 || ! cargo fmt --version >/dev/null 2>&1; then
    say "Adding clippy and rustfmt with rustup"
    rustup component add clippy rustfmt
  fi
  need_command shellcheck shellcheck shellcheck
  need_python lint numerics exports # mypy reads the types of what the sources import.
  need_node_modules
}

# Exports CHROMIUM, the path of the browser that the tests drive.
need_browser() {
  local mac='/Applications/Google Chrome.app/Contents/MacOS/Google Chrome'
  need_node "$NODE_TO_TEST"
  if [ -z "${CHROMIUM:-}" ]; then
    if [ "$(uname)" = Darwin ]; then
      [ -x "$mac" ] || need_command google-chrome '' google-chrome
      CHROMIUM=$mac
    else
      has google-chrome || need_command chromium 'chromium fonts-dejavu-core fonts-liberation' chromium
      CHROMIUM=$(command -v chromium || command -v google-chrome)
    fi
  fi
  export CHROMIUM
  need_command chromedriver chromium-driver chromedriver
}

# Exports FIREFOX, the path of the second browser.
need_firefox() {
  local mac=/Applications/Firefox.app/Contents/MacOS/firefox
  if [ -z "${FIREFOX:-}" ]; then
    [ -x "$mac" ] || has firefox || need_command firefox-esr firefox-esr firefox
    FIREFOX=$(command -v firefox-esr || command -v firefox || echo "$mac")
  fi
  export FIREFOX
}

# WebKit's own driver, and a screen for it. Playwright cannot drive Debian's build.
need_webkit() {
  if has WebKitWebDriver && has xvfb-run; then return; fi
  has apt-get || fail "the check named webkit needs WebKitWebDriver and xvfb-run, as on Debian. Name the other checks."
  apt_install webkit2gtk-driver xvfb xauth
}
