#!/usr/bin/env bash
# Installs from a git clone and from a .deb, each into a private tree, and runs ST_Congestion and
# the command there.
source "$(dirname "$0")/../tap.sh"
unset MAKEFLAGS

version=$(sed -n "s/^default_version *= *'\(.*\)'/\1/p" congestion.control)
is 'META.json has the version of the extension' \
  "$(jq -r '[.version, .provides.congestion.version] | unique[]' META.json)" "$version"
ok 'META.json has the keys that PGXN requires' jq -e \
  '[.name, .abstract, .maintainer, .license, .provides, .["meta-spec"].version] | all' META.json
ok 'META.json names files that exist' ls "$(jq -r .provides.congestion.file META.json)" \
  "$(jq -r .provides.congestion.docfile META.json)"
like 'debian/changelog has the version of the extension' "$(dpkg-parsechangelog -SVersion)" "^$version-"

# A square ring has congestion 8.
runs_from() {
  scripts/with-cluster --from "$1" --create psql -XAt -c \
    "SELECT round(ST_Congestion('LINESTRING(0 0,1 0,1 1,0 1,0 0)'::geometry))" 2>&1
}

# The command finds the extension in the tree that it lies in.
printf '%s\n' x,y 0,0 900,0 900,900 0,900 0,0 >"$scratch/ring.csv"
reports_from() { (cd "$scratch" && PATH=$1:$PATH congestion report ring.csv 2>&1); }
ring='1 \| ring.csv +\| +(7\.9[0-9]|8\.00) \|'

# The working tree as a repository, so that changes not yet committed are tested too.
origin=$scratch/origin.git
git init -q --bare "$origin"
in_origin() { git --git-dir="$origin" --work-tree=. -c user.name=test -c user.email=test@example.org "$@"; }
in_origin add -A
in_origin commit -q --no-gpg-sign --no-verify -m 'The working tree'

clone=$scratch/clone
git clone -q "file://$origin" "$clone"
# This checkout's objects spare minutes of compiling. A file that git lacks still fails the build.
make -s
mkdir -p "$clone/build/release"
cp -R build/release/src "$clone/build/release/"
ok 'a clone builds and installs' make -s -C "$clone" install install-cli DESTDIR="$scratch/from-clone"
is 'and leaves its tree clean' "$(git -C "$clone" status --porcelain)" ''
is 'ST_Congestion runs from the clone' "$(runs_from "$scratch/from-clone")" 8

echo '#include "postgres.h"' >"$clone/src/stray.cpp"
fails 'postgres.h cannot be included outside src/pg/' 'postgres\.h' make -s -C "$clone"
rm "$clone/src/stray.cpp"

# The package is built from the release archive. It takes over the clone's objects.
ok 'make dist builds an archive' make -s -C "$clone" dist
unzip -q "$clone/build/congestion-$version.zip" -d "$scratch"
release=$scratch/congestion-$version
mv "$clone/build" "$release/"
find "$release" -path "$release/build" -prune -o -exec touch -d 2000-01-01 {} +

major=$("${PG_CONFIG:-pg_config}" --version | grep -oE '[0-9]+' | head -n 1)
build_package() (
  cd "$release"
  export PG_SUPPORTED_VERSIONS=$major DEB_BUILD_OPTIONS=nocheck
  pg_buildext updatecontrol && dpkg-buildpackage --build=binary --no-sign --no-pre-clean
)
ok 'dpkg-buildpackage builds a package' build_package
package=$(echo "$scratch/postgresql-$major-congestion_"*.deb)
for dependency in "postgresql-$major" "postgresql-$major-postgis-3" 'libhwy[0-9a-z]*'; do
  like "it depends on $dependency" " $(dpkg-deb --field "$package" Depends)," " ${dependency}[ ,]"
done
dpkg-deb --extract "$package" "$scratch/from-package"
is 'ST_Congestion runs from the package' "$(runs_from "$scratch/from-package")" 8

rm -rf "$clone" "$release"
like 'the command runs from make install-cli, with the clone gone' "$(reports_from "$scratch/from-clone/usr/local/bin")" "$ring"
dpkg-deb --extract "$scratch/congestion_"*_all.deb "$scratch/from-package"
like 'and from its package' "$(PYTHONPATH=$scratch/from-package/usr/lib/python3/dist-packages reports_from "$scratch/from-package/usr/bin")" "$ring"
like 'which depends on its libraries' "$(dpkg-deb --field "$scratch/congestion_"*_all.deb Depends)" 'python3-ijson.*python3-psycopg'
finish
