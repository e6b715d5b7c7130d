# shellcheck shell=bash
# What the scripts share: installing packages, making Python environments, and building.
# All of it writes to standard error only, and reads no standard input.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(getconf _NPROCESSORS_ONLN)
# Seconds after which the unit tests are taken to hang.
patience=1800

# `a|b` is satisfied by either package: the names differ between releases.
build_packages=(gcc libc6-dev make autoconf automake libgmp-dev libglpk-dev uthash-dev
  zlib1g-dev liblzma-dev libbz2-dev 'libnauty-dev|libnauty2-dev' libltdl-dev)
# The tests hand what sigtau writes to picosat, clasp and glpsol.
# shellcheck disable=SC2034
test_packages=(libcunit1-dev g++ pkg-config python3 groff-base picosat clasp glpk-utils
  libopenmpi-dev openmpi-bin)

# What the tests of the Python package use.
# shellcheck disable=SC2034
python_packages=(dimod numpy scipy mypy==2.5.0)

say() {
  echo "sigtau: $*" >&2
}

# step TEXT COMMAND...: says the text, and runs the command with its output in build/steps.log. If it
# fails, the end of that output is shown.
step() {
  local log=$root/build/steps.log start
  mkdir -p "$root/build"
  say "$1"
  echo "== $1" >>"$log"
  start=$(wc -l <"$log")
  "${@:2}" </dev/null >>"$log" 2>&1 && return 0
  tail --lines "+$((start + 1))" "$log" | tail --lines 40 >&2
  say "that failed; $log has all of the output"
  return 1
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

install_packages() {
  local package names=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  "${apt[@]}" update || echo "could not update the package lists; trying the old ones"
  for package in "$@"; do
    names+=("$(offered_name "$package")")
  done
  "${apt[@]}" install --yes --no-install-recommends "${names[@]}"
}

# need_packages NAME...: installs the Debian packages that are missing. On other systems it does
# nothing, and `configure` names what it cannot find.
need_packages() {
  command -v dpkg-query >/dev/null || return 0
  local package missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)) && ! command -v sudo >/dev/null; then
    say "there is no sudo; ask an administrator to install ${missing[*]%%|*}"
    return 1
  fi
  step "installing ${missing[*]%%|*}" install_packages "${missing[@]}"
}

make_environment() {
  python3 -m venv "$1" &&
    "$1/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile "${@:2}"
}

# need_environment FOLDER REQUIREMENT...: makes a Python environment that holds these.
need_environment() {
  local folder=$1
  shift
  [[ -f $folder/requirements && $(<"$folder/requirements") == "$*" ]] && return 0
  need_packages python3 python3-venv
  step "installing $* into ${folder#"$root/"}" make_environment "$folder" "$@" || return
  echo "$*" >"$folder/requirements"
}

configure_anew() (
  "$root/scripts/bootstrap" && mkdir -p "$1" && cd "$1" &&
    "$(realpath --relative-to=. "$root")/configure" "${@:2}"
)

configure_again() (
  cd "$1" && ./config.status --recheck && ./config.status && touch Makefile
)

# configure_in FOLDER [OPTION...]: configures a build. Without options, one that is configured
# already keeps its own. It is then configured again only if the set of files has changed, or that
# of the installed packages: CUnit or MPI may have come since.
configure_in() {
  local makefile=$1/Makefile text="configuring ${1#"$root/"}"
  if (($# > 1)) || [[ ! -f $makefile ]]; then
    step "$text" configure_anew "$@"
    return
  fi
  "$root/scripts/bootstrap" </dev/null >&2
  if [[ $root/build-aux/configure -nt $makefile || $root/Makefile.in -nt $makefile ||
    /var/lib/dpkg/status -nt $makefile ]]; then
    step "$text again" configure_again "$1"
  fi
}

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

# Brings the program and the shared library up to date. The lock lets both ends of a pipeline call it at once.
need_build() {
  is_built && return 0
  mkdir -p "$root/build"
  (
    if command -v flock >/dev/null; then flock 9; fi
    is_built && exit 0
    touch "$root/build/building"
    need_packages "${build_packages[@]}"
    configure_in "$root/build"
    step "compiling; the first time takes a minute" make_in "$root/build" sigtau .libs/libsigtau.so
    mv "$root/build/building" "$root/build/built"
  ) 9>"$root/build/lock"
}

# check_in FOLDER [VARIABLE=VALUE...]: runs `make check`, and shows the log of what fails.
check_in() {
  configure_in "$1"
  make_in "$@" check VERBOSE=1 LOG_COMPILER="timeout $patience"
  grep -A 4 '^Run Summary' "$1/sigtau-tests.log" || true
}
