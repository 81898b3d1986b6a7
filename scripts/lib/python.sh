# shellcheck shell=bash
# Python, for the checks and benchmarks that compare with other tools. The product needs none.

# need_python GROUP…
# Puts first on PATH a cached environment that holds the packages pinned in each scripts/lib/requirements/GROUP.txt.
need_python() {
  local group pins venv="$CACHE/python"
  if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
    need_command python3 python3 python
    python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' || fail "python3 must be version 3.11 or later."
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
    python3 -m venv --clear "$venv"
  fi
  for group in "$@"; do
    pins="scripts/lib/requirements/$group.txt"
    if ! cmp -s "$pins" "$venv/$group.txt"; then
      say "Installing the Python packages of $pins into $venv"
      "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --requirement "$pins"
      cp "$pins" "$venv/$group.txt"
    fi
  done
  export PATH="$venv/bin:$PATH" PYTHONDONTWRITEBYTECODE=1
}

# Exports CAUSAL_HUB_PYTHON, an environment of its own, since causal-hub needs Python 3.12.
need_causal_hub() {
  local base pins=scripts/lib/requirements/causal-hub.txt venv="$CACHE/causal-hub"
  export CAUSAL_HUB_PYTHON="$venv/bin/python"
  cmp -s "$pins" "$venv/pins.txt" && return
  for base in python3.14 python3.13 python3.12 ''; do
    "$base" --version >/dev/null 2>&1 && break
  done
  if [ -n "$base" ]; then
    "$base" -m venv --clear "$venv"
  elif has micromamba; then
    micromamba create --yes --quiet --prefix "$venv" --channel conda-forge python=3.12 pip
  else
    fail "the comparison with causal-hub needs Python 3.12 or later on PATH, or micromamba to install it."
  fi
  say "Installing the Python packages of $pins into $venv"
  "$CAUSAL_HUB_PYTHON" -m pip install --quiet --disable-pip-version-check --requirement "$pins"
  cp "$pins" "$venv/pins.txt"
}
