#!/usr/bin/env bash
# Checks the working tree against the first release, which it takes from git:
#
#   1. The exported Go API has only grown.
#   2. Each one's plugins give the right eigenvalues under the other's lcrun.
#   3. That release's C and Python operators work with today's native and package.
#
# It needs cc, MPI's headers, and in LANCZOS_PYTHON an interpreter with SciPy,
# grpcio and protobuf.
set -euo pipefail

release=b17f86f
apidiff=golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5
python=${LANCZOS_PYTHON:-python3}

fail() { echo "check-compatibility: $*" >&2; exit 1; }

root=$(cd "$(dirname "$0")/.." && pwd)
git -C "$root" cat-file -e "$release^{commit}" || fail "this clone lacks the commit $release: run git fetch --unshallow"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset LCRUN_PLUGIN_PATH GOWORK
export PYTHONDONTWRITEBYTECODE=1
mkdir old new old/tree
git -C "$root" archive $release | tar -x -C old/tree
ln -s "$root" new/tree

echo "1. the Go API"
GOBIN=$work go install -gcflags='all=-N -l -dwarf=false' -ldflags='-s -w' $apidiff
module=$(GOWORK=off go -C "$root" list -m)
# In a workspace, apidiff may take another of its modules for the one that is named.
for side in old new; do
	(cd -P $side/tree && GOWORK=off GOFLAGS=-tags=mpi "$work/apidiff" -m -w "$work/$side/api" "$module")
done

# losses FROM TO lists what works with one API and not with the other. The Plan
# methods take and return internal types, so no other module can use them.
losses() {
	./apidiff -m -incompatible "$1/api" "$2/api" 2>apidiff.log >changes || fail "apidiff failed: $(cat apidiff.log)"
	sed -E '/^- \.\/(eigen|lc|ks)\.\(?\*?(Method|Paper)\)?\.Plan[:,]/d' changes
}
lost=$(losses old new)
[ -z "$lost" ] || fail "the API is incompatible with that of $release:"$'\n'"$lost"
# The API has grown since, so a working comparison must find losses the other way.
lost=$(losses new old)
[ -n "$lost" ] || fail "apidiff sees no difference between the two APIs"

for side in old new; do
	(cd -P $side/tree && go build -buildvcs=false -ldflags='-s -w' -o "$work/$side/" ./cmd/lcrun ./plugins/{laplacian,stencil3d,csr,native})
	cc -shared -fPIC -I $side/tree/plugins/native -o $side/ring.so $side/tree/examples/c/ring.c -lm
done

# tridiagonal ON BESIDE prints a matrix of order 500 with constant diagonals.
tridiagonal() {
	echo '%%MatrixMarket matrix coordinate real symmetric'
	awk -v on="$1" -v beside="$2" 'BEGIN { print 500, 500, 999; for (i = 1; i <= 500; i++) { print i, i, on; if (i > 1) print i, i - 1, beside } }'
}
tridiagonal 2 -1 >stiffness.mtx
tridiagonal 4 1 >mass.mtx

cat >compare.py <<'END'
import itertools, json, math, sys

def chain(n): return [2 - 2 * math.cos(j * math.pi / (n + 1)) for j in range(1, n + 1)]
def box(n, axes): return [(n + 1) ** 2 * sum(terms) for terms in itertools.product(chain(n), repeat=axes)]
def ring(n, flux): return [-2 * math.cos(2 * math.pi * (j + flux) / n) for j in range(n)]

result = json.load(sys.stdin)
key = None if result["sigma"] is None else lambda value: abs(value - result["sigma"])
want, got = sorted(eval(sys.argv[1]), key=key)[:4], result["eigenvalues"]
if len(got) != 4 or not result["complete"] or not all(abs(g - w) <= 1e-11 * result["norm"] for g, w in zip(got, want)):
    sys.exit(f"got {got}, want {want}")
END

# expect SPECTRUM ARGS... solves with the lcrun of $host, on either transport, and
# compares with a spectrum in closed form.
expect() {
	local transport
	for transport in auto grpc; do
		"$host/lcrun" "${@:2}" --transport $transport --timeout 2m --quiet --json | "$python" compare.py "$1" ||
			fail "$host/lcrun ${*:2} --transport $transport failed"
	done
}

# foreign PROGRAMS OPERATORS solves with the C and Python examples of OPERATORS,
# served by the native plugin and the Python package of PROGRAMS.
foreign() {
	local example
	expect 'ring(200, 0.25)' --operator "$1/native" --set library="$2/ring.so" --set n=200
	for example in membrane shift_invert; do
		printf '#!/bin/sh\nPYTHONPATH=%s exec "%s" %s\n' "$1/tree/python" "$python" "$2/tree/examples/python/$example.py" >$example
		chmod +x $example
	done
	expect 'box(20, 2)' --operator ./membrane --set n=20
	expect 'box(20, 2)' --operator ./shift_invert --set n=20 --near 500
}

for pair in new:old old:new; do
	host=${pair%:*} guest=${pair#*:}
	echo "2. the $guest plugins under the $host lcrun"
	expect 'box(60, 2)' --operator "$guest/laplacian" --set nx=60 --set domain=square
	expect 'box(24, 3)' --operator "$guest/stencil3d" --set n=24
	expect 'chain(500)' --operator "$guest/csr" stiffness.mtx
	expect 'chain(500)' --operator "$guest/csr" stiffness.mtx --near 0.1
	expect '[x / (6 - x) for x in chain(500)]' --operator "$guest/csr" stiffness.mtx --mass-operator "$guest/csr" --mass mass.mtx
	foreign "$guest" "$guest"
done

echo "3. the old C and Python operators with the new native and package"
host=new
foreign new old

echo "The release $release and this tree work together."
