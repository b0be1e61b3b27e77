#!/usr/bin/env bash
# Writes signatures.txt, which PublicApiTest reads, from the tickhouse.jar of the newest release. Needs JDK 25 on the path.
# A second argument, the tickhouse.jar of release 0.1.0 (commit 0c98a41) with its lib/ beside it, also writes plugin.jar,
# which PluginTest loads.
set -euo pipefail
release=$1
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

jar -xf "$release" -C "$work" udf/tickhouse-bridge.jar
# The page writes a nested type as Outer.Inner, and javap as Outer$Inner.
sed -nE 's/^\| `(dev\.tickhouse\.[A-Za-z.]+)`.*/\1/p' "$here/../../../../docs/java-api.md" |
  sed -E 's/(\.[A-Z][A-Za-z]*)\./\1$/' | LC_ALL=C sort |
  xargs javap -protected -cp "$release:$work/udf/tickhouse-bridge.jar" |
  grep -v '^Compiled from' >"$here/signatures.txt"

first=${2:-}
[ -n "$first" ] || exit 0
javac -proc:none -cp "$first:$(dirname "$first")/lib/*" -d "$work/classes" "$here"/plugin/src/example/*.java
jar -c -f "$here/plugin.jar" --date 2026-01-01T00:00:00Z -C "$work/classes" . -C "$here/plugin/resources" .
