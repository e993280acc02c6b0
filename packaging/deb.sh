#!/bin/sh
# Packs a finished build as BUILD/paisim_VERSION_ARCHITECTURE.deb. It needs no root.
#
# Usage: packaging/deb.sh BUILD VERSION
set -eu
umask 022

build=$1
version=$2
changelog=packaging/changelog
if [ "$(dpkg-parsechangelog -l "$changelog" -S Version)" != "$version" ]; then
    echo "deb.sh: $changelog must start with an entry for version $version" >&2
    exit 1
fi
architecture=$(dpkg --print-architecture)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/paisim

DESTDIR=$tree PREFIX=/usr packaging/install.sh install "$build" >/dev/null
install -m 644 LICENSE "$tree/usr/share/doc/paisim/copyright"
gzip -9n <"$changelog" >"$tree/usr/share/doc/paisim/changelog.gz"
strip --remove-section=.comment "$tree/usr/bin/paisim"
gzip -9n "$tree/usr/share/man/man1/paisim.1"
size=$(du -sk --apparent-size "$tree" | cut -f1)

# dpkg-shlibdeps insists on the layout of a source package.
mkdir "$tree/DEBIAN"
: >"$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O debian/paisim/usr/bin/paisim)

# Debian's tools require an address. The changelog's is in a domain that is reserved for examples.
cat >"$tree/DEBIAN/control" <<END
Package: paisim
Version: $version
Architecture: $architecture
Maintainer: $(dpkg-parsechangelog -l "$changelog" -S Maintainer)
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
