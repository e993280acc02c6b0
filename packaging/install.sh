#!/bin/sh
# Copies paisim and its files to $DESTDIR$PREFIX, or removes them from there.
#
# Usage: PREFIX=DIR [DESTDIR=DIR] packaging/install.sh install|uninstall BUILD
set -eu

build=$2
# Some shells pass on the tilde of PREFIX=~/.local.
case $PREFIX in
\~ | \~/*) PREFIX=$HOME${PREFIX#\~} ;;
esac
root=${DESTDIR:-}$PREFIX

# for_each_file ACTION calls ACTION MODE SOURCE TARGET. Documents and examples keep their places in
# the source tree, because they refer to each other by relative paths.
for_each_file() {
    "$1" 755 "$build/paisim" bin/paisim
    "$1" 644 "$build/paisim.1" share/man/man1/paisim.1
    "$1" 644 packaging/paisim.bash share/bash-completion/completions/paisim
    for file in README.md LICENSE docs/*.md docs/*.svg docs/*.png; do
        "$1" 644 "$file" "share/doc/paisim/$file"
    done
    find machine-configs experiments traces/samples -type f ! -name '*.[ch]' ! -name '*.def' \
        ! -name '*.pyc' | while IFS= read -r file; do
        mode=644
        [ ! -x "$file" ] || mode=755
        "$1" "$mode" "$file" "share/paisim/$file"
    done
}

copy_file() {
    install -D -m "$1" -- "$2" "$root/$3"
}

remove_file() {
    rm -f -- "$root/$3"
}

case $1 in
install)
    for_each_file copy_file
    echo "installed $root/bin/paisim"
    ;;
uninstall)
    for_each_file remove_file
    for folder in "$root/share/paisim" "$root/share/doc/paisim"; do
        [ ! -d "$folder" ] || find "$folder" -type d -empty -delete
    done
    echo "paisim is not in $root any more"
    ;;
*)
    echo "install.sh: choose install or uninstall, not '$1'" >&2
    exit 2
    ;;
esac
