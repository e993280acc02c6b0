#!/bin/sh
# Installs the Debian packages that some groups of tasks need, if they are missing.
#
# Usage: scripts/setup.sh [--check] GROUP...
# --check only names what is missing, and installs nothing.
#
# It looks for the tools themselves, so one that was installed in another way counts too.
set -eu

CC=${CC:-cc}
PYTHON=${PYTHON:-/usr/bin/python3}
groups='build charts deb test long cluster devtools lint fuzz bench peers'
missing=
# Debian puts servers here, and leaves it off an ordinary user's PATH.
PATH=$PATH:/usr/sbin

has_command() {
    command -v "$1" >/dev/null
}

preprocess() {
    # shellcheck disable=SC2086 # These variables may hold several words.
    $CC ${CPPFLAGS:-} ${CFLAGS:-} -E -x c -
}

has_header() {
    echo "#include <$1>" | preprocess
}

# A header that is there but too old needs another remedy than installing it.
check_jansson() {
    has_header jansson.h >/dev/null 2>&1 || return 0
    printf '#include <jansson.h>\n#if JANSSON_VERSION_HEX < 0x020e00\n#error\n#endif\n' |
        preprocess >/dev/null 2>&1 && return 0
    echo "paisim needs jansson 2.14 or later, as in Debian 12, and this host's is older." >&2
    echo "Build a newer one, and name its folders in CPPFLAGS and LDFLAGS (docs/installing.md)." >&2
    exit 1
}

has_module() {
    "$PYTHON" -c "import $1"
}

has_libfuzzer() {
    echo 'int LLVMFuzzerTestOneInput(void) { return 0; }' |
        clang -fsanitize=fuzzer,address,undefined -x c - -o /dev/null
}

# need PACKAGE PROBE... adds PACKAGE to the missing ones if the command PROBE fails.
need() {
    package=$1
    shift
    "$@" >/dev/null 2>&1 || missing="$missing $package"
}

look_for_group() {
    case $1 in
    build)
        need make has_command make
        need gcc has_command "${CC%% *}"
        need libc6-dev has_header stdio.h
        need libjansson-dev has_header jansson.h
        check_jansson
        need libedit-dev has_header histedit.h
        need libgmp-dev has_header gmp.h
        need libunistring-dev has_header unicase.h
        ;;
    charts)
        need gnuplot-nox has_command gnuplot
        ;;
    deb)
        need dpkg-dev has_command dpkg-shlibdeps
        ;;
    test)
        need dpkg-dev has_command dpkg-shlibdeps
        need git has_command git
        need groff-base has_command groff
        need libcmocka-dev has_header cmocka.h
        need parallel has_command parallel
        need python3-jsonschema has_module jsonschema
        need python3-pytest has_module pytest
        need python3-pytest-xdist has_module xdist
        need time test -x /usr/bin/time
        ;;
    long)
        need lintian has_command lintian
        ;;
    cluster)
        need munge has_command munged
        need openssh-client has_command ssh
        need openssh-server has_command sshd
        need slurm-client has_command sbatch
        need slurmctld has_command slurmctld
        need slurmd has_command slurmd
        ;;
    devtools)
        need nodejs has_command node
        need npm has_command npm
        need chromium has_command chromium
        need chromium-driver has_command chromedriver
        need python3-selenium has_module selenium
        need texlive-latex-base has_command pdflatex
        need poppler-utils has_command pdftotext
        ;;
    lint)
        need gcc has_command gcc
        need clang has_command clang
        need clang-format has_command clang-format
        need clang-tidy has_command clang-tidy
        need nodejs has_command node
        need npm has_command npm
        need shellcheck has_command shellcheck
        need python3-flake8 has_module flake8
        need python3-mypy has_module mypy
        ;;
    fuzz)
        need clang has_command clang
        # Before Debian 12 there is no such package, and installing clang brings libFuzzer along.
        if has_command clang || apt-cache show libclang-rt-dev >/dev/null 2>&1 ||
            ! apt-cache show clang >/dev/null 2>&1; then
            need libclang-rt-dev has_libfuzzer
        fi
        ;;
    bench)
        need python3 has_command "$PYTHON"
        need time test -x /usr/bin/time
        ;;
    peers)
        need guile-3.0 has_command guile-3.0
        need chezscheme has_command chezscheme
        need racket has_command raco
        ;;
    *)
        echo "setup.sh: there is no group '$1'; choose from: $groups" >&2
        exit 2
        ;;
    esac
}

look_for_groups() {
    missing=
    for group in "$@"; do
        look_for_group "$group"
    done
}

give_up() {
    echo "These Debian packages are missing:$missing" >&2
    echo "$1" >&2
    exit 1
}

# The services of the missing packages. A server that the host already had is never touched.
new_services() {
    for package in $missing; do
        case $package in
        munge | slurmctld | slurmd) echo "$package" ;;
        openssh-server) echo ssh ;;
        esac
    done
}

# Debian starts a server when it is installed, unless the script policy-rc.d forbids that, and
# again at every boot. The tests start servers of their own, so both are prevented.
hold_services() {
    policy=/usr/sbin/policy-rc.d
    own_policy=
    trap release_services EXIT
    trap 'exit 1' HUP INT TERM
    if [ ! -e "$policy" ]; then
        own_policy=$policy
        printf '#!/bin/sh\nexit 101\n' | $sudo install -m 755 /dev/stdin "$policy"
    fi
}

release_services() {
    [ -z "$own_policy" ] || $sudo rm -f "$own_policy"
    for service in $services; do
        if [ -e "/etc/init.d/$service" ]; then
            $sudo update-rc.d "$service" disable
            # The host's own policy may have let it start.
            $sudo invoke-rc.d --quiet "$service" stop || true
        fi
    done
}

install_missing() {
    has_command apt-get || give_up "There is no apt-get here. Install their equivalents."
    sudo=
    if [ "$(id -u)" -ne 0 ]; then
        has_command sudo || give_up "There is no sudo here. As root, run: apt-get install$missing"
        sudo=sudo
    fi
    echo "Installing missing packages with ${sudo:+sudo }apt-get:$missing" >&2
    $sudo apt-get update -qq || echo "Some package lists are out of date; trying anyway." >&2
    services=$(new_services)
    [ -z "$services" ] || hold_services
    # shellcheck disable=SC2086 # One word for each package.
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing
}

if [ "${1:-}" = --check ]; then
    shift
    look_for_groups "$@"
    [ -z "$missing" ] || give_up "To install them, run: scripts/setup.sh $*"
    exit 0
fi

look_for_groups "$@"
if [ -n "$missing" ]; then
    install_missing
    look_for_groups "$@"
    [ -z "$missing" ] || give_up "They are installed, but CC=$CC or PYTHON=$PYTHON cannot find them."
fi
