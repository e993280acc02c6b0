#!/bin/sh
# Prints the man page, which is the binary's --help set in roff.
#
# Usage: packaging/manual.sh PAISIM
set -eu

paisim=$1
version=$("$paisim" --version)
overview=$("$paisim" --help)

# Turns one command's help into roff.
typeset_help() {
    awk -f "$(dirname "$0")/manual.awk"
}

cat <<END
.TH PAISIM 1 "" "$version" "User Commands"
.nh
.ad l
.SH NAME
paisim \- simulate a multiprocessor and run PaiLisp, a parallel Scheme, on it
.SH SYNOPSIS
.B paisim
.IR COMMAND " [" OPTION ]...
.br
.B paisim
.BR \-h | \-\-help | \-V | \-\-version
.SH DESCRIPTION
paisim simulates a shared-memory multiprocessor, described in a JSON file, and runs programs on its
processors (CEs). It gives cycle counts, traces and speedup charts.
.SH COMMANDS
END

commands=$(printf '%s\n' "$overview" | sed -n '/^Commands:/,/^$/s/^  //p')
printf '%s\n' "$commands" | sed 's/^\([^ ]*\) */.TP 10\n.B \1\n/'

for command in $(printf '%s\n' "$commands" | cut -d ' ' -f 1); do
    help=$("$paisim" "$command" --help)
    echo ".SH \"paisim $command\""
    printf '%s\n' "$help" | typeset_help
done

echo '.SH "EXIT STATUS"'
printf '%s\n' "$overview" | sed -n '/^Exit codes:/,/^$/p' | tr '\n' ' ' |
    sed 's/^Exit codes://; s/[,.]\{0,1\} \([0-9]\) /\n.TP 4\n.B \1\n/g; s/\. *$/\n/' | sed '/^$/d'

cat <<'END'
.SH FILES
These are under the prefix of the installation, such as
.I /usr
or
.IR /usr/local .
.TP
.I share/doc/paisim
The manual, which starts at
.IR README.md .
.TP
.I share/paisim/experiments
Example programs, experiment files and scripts for clusters.
.TP
.I share/paisim/traces/samples
Recorded runs, to try replay, explain, export and plot on.
.TP
.I share/paisim/machine\-configs
Copies of the built-in machines, and the JSON Schema of machine files.
.SH "SEE ALSO"
.BR gnuplot (1)
END
