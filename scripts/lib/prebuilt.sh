# shellcheck shell=bash
# Tools as their makers built them. Each function fails quietly where that cannot be had, and the caller compiles.

# A mirror may stand in for GitHub.
readonly RELEASES="${CTBN_RELEASES:-https://github.com}"

platform() {
  case "$(uname -sm)" in
    'Linux x86_64') echo x86_64-unknown-linux-musl ;;
    'Linux aarch64') echo aarch64-unknown-linux-musl ;;
    'Darwin x86_64') echo x86_64-apple-darwin ;;
    'Darwin arm64') echo aarch64-apple-darwin ;;
    *) return 1 ;;
  esac
}

sha256_of() {
  if has sha256sum; then sha256sum "$1"; else shasum -a 256 "$1"; fi | cut -d' ' -f1
}

fetch() { curl -fsL --connect-timeout 5 --max-time 300 -o "$2" "$1"; }

# install_release ARCHIVE_URL CHECKSUM_SUFFIX COMMAND...
install_release() {
  local url=$1 suffix=$2 scratch command status=1
  shift 2
  scratch=$(mktemp -d)
  if has curl && fetch "$url$suffix" "$scratch/sum" && fetch "$url" "$scratch/archive"; then
    if [ "$(head -c 64 "$scratch/sum")" != "$(sha256_of "$scratch/archive")" ]; then
      say "$url does not match its checksum, so it is not used"
    elif tar -xzf "$scratch/archive" -C "$scratch"; then
      say "Installing the makers' build of $1 into $CACHE"
      mkdir -p "$CACHE/bin"
      for command in "$@"; do
        find "$scratch" -type f -name "$command" -exec install {} "$CACHE/bin" \;
      done
      status=0
    fi
  fi
  rm -rf "$scratch"
  return "$status"
}

prebuilt_wasm_bindgen() {
  local version=$1 triple
  triple=$(platform) || return 1
  install_release "$RELEASES/wasm-bindgen/wasm-bindgen/releases/download/$version/wasm-bindgen-$version-$triple.tar.gz" \
    .sha256sum wasm-bindgen wasm-bindgen-test-runner
}

prebuilt_trunk() {
  local version=$1 triple
  triple=$(platform) || return 1
  install_release "$RELEASES/trunk-rs/trunk/releases/download/v$version/trunk-$triple.tar.gz" .sha256 trunk && return
  # micromamba checks each package against the channel's checksum.
  has micromamba && micromamba create -qy -p "$CACHE/trunk" -c conda-forge "trunk=$version" >/dev/null || return 1
  say "Installed conda-forge's build of trunk into $CACHE"
  mkdir -p "$CACHE/bin"
  ln -sf "$CACHE/trunk/bin/trunk" "$CACHE/bin/trunk"
}
