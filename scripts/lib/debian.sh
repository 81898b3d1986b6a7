# shellcheck shell=bash
# The way to wasm where rustup cannot add the target: Debian's compiler, and a standard library built from its source.

debian_rust_was_chosen() { [ -d "$CACHE/toolchain" ]; }

need_debian_rust() {
  local tool sysroot llvm
  apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web rust-web-llvm
  llvm=$(/usr/bin/rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
  apt_install "lld-$llvm" # Without it, Debian's rust-lld is a dangling link.

  mkdir -p "$CACHE/toolchain/bin" "$CACHE/toolchain/lib"
  for tool in cargo cargo-clippy cargo-fmt clippy-driver rustc rustdoc rustfmt; do
    ln -sf "/usr/bin/$tool" "$CACHE/toolchain/bin/$tool"
  done
  export PATH="$CACHE/toolchain/bin:$PATH"

  sysroot="$CACHE/sysroot-$(rustc -V | cut -d' ' -f2)"
  [ -d "$sysroot" ] || build_wasm_sysroot "$sysroot"
  printf '[target.%s]\nrustflags = ["--sysroot", "%s"]\n' "$WASM" "$sysroot" >.cargo/local.toml
  point_rustup_at_debian
}

# Built once rather than with every profile, which also spares plain cargo commands any unstable flags.
build_wasm_sysroot() {
  local sysroot=$1 scratch
  say "Building Rust's standard library for wasm into $sysroot (two minutes, once)"
  scratch=$(mktemp -d)
  (
    cd "$scratch" || exit
    cargo init --quiet --lib --vcs none --name sysroot-seed
    RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target RUSTFLAGS='-Cembed-bitcode=yes -Zforce-unstable-if-unmarked' \
      cargo build --quiet --release --target "$WASM" -Zbuild-std=std,panic_abort,test
    mkdir -p "sysroot/lib/rustlib/$WASM/lib"
    find "target/$WASM" \( -name '*.rlib' -o -name '*.rmeta' \) ! -name '*sysroot_seed*' \
      -exec cp {} "sysroot/lib/rustlib/$WASM/lib" \;
  )
  mv "$scratch/sysroot" "$sysroot"
  rm -rf "$scratch"
}

# Outside the scripts, rustup's cargo comes first on PATH, and only Debian's compiler can read that library.
point_rustup_at_debian() {
  if has rustup && ! rustup show active-toolchain 2>/dev/null | grep -q '^ctbn-debian'; then
    say "Telling rustup to use Debian's compiler in this folder (undo with: rustup override unset)"
    rustup toolchain link ctbn-debian "$CACHE/toolchain"
    rustup override set ctbn-debian
  fi
}
