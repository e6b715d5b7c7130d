# shellcheck shell=bash
# What the scripts share: installing packages, making Python environments, and building.
# All of it writes to standard error only, and reads no standard input.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(getconf _NPROCESSORS_ONLN)
# Seconds after which the unit tests are taken to hang.
patience=1800

# `a|b` is satisfied by either package: the names differ between releases.
build_packages=(gcc libc6-dev make autoconf automake libtool libgmp-dev libglpk-dev uthash-dev
  zlib1g-dev liblzma-dev libbz2-dev 'libnauty-dev|libnauty2-dev' libltdl-dev libopenmpi-dev
  openmpi-bin)
# The tests hand what sigtau writes to picosat, clasp and glpsol.
# shellcheck disable=SC2034
test_packages=(libcunit1-dev g++ pkg-config python3 groff-base picosat clasp glpk-utils)

say() {
  echo "sigtau: $*" >&2
}

is_installed() {
  local name
  for name in ${1//|/ }; do
    dpkg-query --show --showformat='${Status}\n' "$name" 2>/dev/null |
      grep -q 'ok installed$' && return 0
  done
  return 1
}

# Prints the first of the alternatives that this release offers.
offered_name() {
  local name
  for name in ${1//|/ }; do
    [[ $(apt-cache show "$name" 2>/dev/null) == Package:* ]] && break
  done
  echo "$name"
}

# need_packages NAME...: installs the Debian packages that are missing. On other systems it does
# nothing, and `configure` names what it cannot find.
need_packages() {
  command -v dpkg-query >/dev/null || return 0
  local package missing=() names=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "installing the missing packages: ${missing[*]%%|*}"
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      say "that needs sudo; or ask an administrator to install them"
      return 1
    fi
    apt=(sudo "${apt[@]}")
  fi
  "${apt[@]}" update </dev/null >&2 || say "could not update the package lists; trying the old ones"
  for package in "${missing[@]}"; do
    names+=("$(offered_name "$package")")
  done
  "${apt[@]}" install --yes --no-install-recommends "${names[@]}" </dev/null >&2
}

# need_environment FOLDER REQUIREMENT...: makes a Python environment that holds these.
need_environment() {
  local folder=$1
  shift
  [[ -f $folder/requirements && $(<"$folder/requirements") == "$*" ]] && return 0
  need_packages python3 python3-venv
  say "installing into $folder: $*"
  python3 -m venv "$folder" </dev/null >&2
  "$folder/bin/python" -m pip install --quiet --disable-pip-version-check "$@" </dev/null >&2
  echo "$*" >"$folder/requirements"
}

# configure_in FOLDER [OPTION...]: configures a build. Without options, one that is configured
# already keeps its own, and is left alone unless the set of files has changed.
configure_in() (
  local folder=$1
  shift
  "$root/scripts/bootstrap"
  mkdir -p "$folder"
  cd "$folder" || exit
  if (($#)) || [[ ! -f Makefile ]]; then
    say "configuring in $folder"
    "$(realpath --relative-to=. "$root")/configure" --quiet "$@"
  elif [[ $root/build-aux/configure -nt Makefile || $root/Makefile.in -nt Makefile ]]; then
    ./config.status --quiet --recheck
    ./config.status --quiet
  fi
) </dev/null >&2

# make_in FOLDER [TARGET...]
make_in() {
  make --silent --no-print-directory --jobs="$cores" -C "$@" </dev/null
}

# Whether build/sigtau is newer than all its sources, and than the folders that list them.
is_built() {
  local stamp=$root/build/built
  [[ -x $root/build/sigtau && -f $stamp ]] &&
    [[ -z $(find "$root"/{src,include,configure.ac,Makefile.am} -newer "$stamp" -print -quit) ]]
}

# Brings build/ up to date. The lock lets both ends of a pipeline call it at once.
need_build() {
  is_built && return 0
  mkdir -p "$root/build"
  (
    if command -v flock >/dev/null; then flock 9; fi
    is_built && exit 0
    touch "$root/build/building"
    need_packages "${build_packages[@]}"
    configure_in "$root/build"
    say "building in $root/build"
    make_in "$root/build" >&2
    mv "$root/build/building" "$root/build/built"
  ) 9>"$root/build/lock"
}

# check_in FOLDER [VARIABLE=VALUE...]: runs `make check`, and shows the log of what fails.
check_in() {
  configure_in "$1"
  make_in "$@" check VERBOSE=1 LOG_COMPILER="timeout $patience"
  grep -A 4 '^Run Summary' "$1/sigtau-tests.log" || true
}
