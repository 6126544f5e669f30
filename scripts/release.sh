#!/usr/bin/env bash
# Builds the release archives, each with lcrun and the bundled plugins.
#
#   scripts/release.sh [OS/ARCH ...]
#
# DIST names the folder for them (default dist), and VERSION their version
# (default: what git describes).
set -euo pipefail

fail() { echo "release: $*" >&2; exit 1; }

root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${DIST:=$root/dist}"
dist=$(cd "$DIST" && pwd)
cd "$root"
version=${VERSION:-$(git describe --tags --always --dirty 2>/dev/null || echo devel)}
[ $# -gt 0 ] || set -- linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

supported=$(go tool dist list)
for target; do
	grep -qxF -- "$target" <<<"$supported" || fail "$target is no OS/ARCH that Go builds for, as linux/amd64 is"
	[[ $target != windows/* ]] || command -v zip >/dev/null || fail "the archive for Windows needs zip: install it"
done

work=$(mktemp -d "$dist/.release.XXXXXX")
trap 'rm -rf "$work"' EXIT
export CGO_ENABLED=0 GOWORK=off
programs=(./cmd/lcrun ./plugins/...)

# copy_licenses DIR copies the notices of all the code that the programs link.
copy_licenses() {
	local module folder file
	{
		echo "go $(go env GOROOT)"
		go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' "${programs[@]}"
	} | sort -u | while read -r module folder; do
		mkdir -p "$1/$module"
		for file in "$folder"/{LICEN[CS]E,COPYING,NOTICE}*; do
			[ ! -f "$file" ] || install -m 644 "$file" "$1/$module/"
		done
	done
}

archives=()
for target; do
	name=lcrun-$version-${target/\//-}
	(
		export GOOS=${target%/*} GOARCH=${target#*/}
		go build -trimpath -buildvcs=false -ldflags "-s -w -X main.version=$version" -o "$work/$name/" "${programs[@]}"
		copy_licenses "$work/$name/licenses"
	)
	for file in LICENSE README.md docs plugins/native/lanczos.h; do
		[ ! -e "$file" ] || cp -R "$file" "$work/$name/"
	done
	if [[ $target == windows/* ]]; then
		archive=$name.zip
		(cd "$work" && zip -qr "$archive" "$name")
	else
		archive=$name.tar.gz
		tar -C "$work" -czf "$work/$archive" "$name"
	fi
	mv "$work/$archive" "$dist/"
	archives+=("$archive")
	echo "$dist/$archive"
done

cd "$dist"
if command -v sha256sum >/dev/null; then sum=(sha256sum); else sum=(shasum -a 256); fi
"${sum[@]}" "${archives[@]}" >SHA256SUMS
