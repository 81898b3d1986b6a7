#!/usr/bin/env bash
# The crate as others get it: installed from its package and from git, and as a dependency, all outside the checkout.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/lib/tools.sh

checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR="$checkout/target/package-check" CARGO_INCREMENTAL=0
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false
# Outside the checkout, rustup would forget which compiler was chosen for it.
PATH="$(rustc --print sysroot)/bin:$PATH"

# A build that called a wasm tool would meet one of these.
mkdir "$scratch/no-tools"
for tool in trunk wasm-bindgen wasm-opt npm; do
  printf '#!/bin/sh\nexit 127\n' >"$scratch/no-tools/$tool"
  chmod +x "$scratch/no-tools/$tool"
done
PATH="$scratch/no-tools:$PATH"

# install_and_run NAME [cargo install options]
install_and_run() {
  local root="$scratch/installed-$1" answer
  shift
  cargo install --quiet --debug --locked --root "$root" "$@"
  [ "$(ls "$root/bin")" = ctbn ] || fail "cargo install gave more than ctbn: $(ls "$root/bin")"
  answer=$("$root/bin/ctbn" filter lamp.json --times 1)
  [[ $answer == *0.367879* ]] || fail "the lamp should be on with probability 1/e, but ctbn says: $answer"
}

say "Packing the crate"
rm -f "$CARGO_TARGET_DIR"/package/*.crate
cargo package --quiet --locked --allow-dirty --no-verify
mkdir "$scratch/crate" "$scratch/repository"
tar -xzf "$CARGO_TARGET_DIR"/package/*.crate -C "$scratch/crate" --strip-components 1
# A repository of the files as they stand, so that work which is not yet committed is checked too.
tar -c --exclude={./.git,./dist,./node_modules,./target} . | tar -x -C "$scratch/repository"

cd "$scratch"
cat >lamp.json <<'END'
{"format": "ctbn-scenario", "version": 1, "horizon": 1, "variables": [
  {"name": "Lamp", "states": ["on", "off"], "initial": [1, 0], "rates": [{"matrix": [[-1, 1], [0, 0]]}]}]}
END

say "Installing it from the package"
install_and_run package --path crate

say "Installing it from a git address"
git -C repository init --quiet
git -C repository add --all
git -C repository -c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet --no-verify --message Test
install_and_run git --git "file://$scratch/repository"

say "Running its documented example in a crate that depends on it"
cargo new --quiet --vcs none user
cd user
cp ../crate/Cargo.lock .
cargo add --quiet --path ../crate
# The first block of code in the crate's documentation, with the lines that rustdoc hides.
example=$(awk '/^\/\/! ```/ { fences++; next } fences == 1 { sub(/^\/\/! ?(# )?/, ""); print }' ../crate/src/lib.rs)
[[ $example == *assert* ]] || fail "src/lib.rs does not start with an example that asserts something"
printf 'fn main() -> Result<(), Box<dyn std::error::Error>> {\n%s\n}\n' "$example" >src/main.rs
cargo run --quiet
crates=$(cargo tree --prefix none)
if grep -E '^(yew|wasm-bindgen|web-sys|js-sys) ' <<<"$crates"; then
  fail "depending on the library pulls in the page's crates"
fi
