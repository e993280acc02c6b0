#!/bin/sh
# Packs a finished build as BUILD/paisim_VERSION_ARCHITECTURE.deb. It needs no root.
#
# Usage: packaging/deb.sh BUILD VERSION
set -eu
umask 022

build=$1
version=$2
architecture=$(dpkg --print-architecture)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/paisim

DESTDIR=$tree PREFIX=/usr packaging/install.sh install "$build" >/dev/null
install -m 644 LICENSE "$tree/usr/share/doc/paisim/copyright"
strip "$tree/usr/bin/paisim"
gzip -9n "$tree/usr/share/man/man1/paisim.1"
size=$(du -sk --apparent-size "$tree" | cut -f1)

# dpkg-shlibdeps insists on the layout of a source package.
mkdir "$tree/DEBIAN"
: >"$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O debian/paisim/usr/bin/paisim)

# Debian's tools require an address. Nothing can be delivered to the domain "invalid".
cat >"$tree/DEBIAN/control" <<END
Package: paisim
Version: $version
Architecture: $architecture
Maintainer: the paisim authors <paisim@invalid>
Installed-Size: $size
Depends: ${libraries#shlibs:Depends=}, gnuplot-nox | gnuplot
Suggests: bash-completion, parallel
Section: science
Priority: optional
Description: multiprocessor simulator that runs a parallel Scheme
 paisim simulates a shared-memory multiprocessor in the style of the Alliant
 FX/80 and runs PaiLisp programs on it. It gives cycle counts, traces and
 speedup charts, and a run is reproducible to the cycle.
END
(cd "$tree" && find usr -type f -exec md5sum {} + | LC_ALL=C sort -k 2 >DEBIAN/md5sums)

package=$build/paisim_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$tree" "$package" >/dev/null
echo "wrote $package"
