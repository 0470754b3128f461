#!/bin/sh
# Installs the package outside the checkout, as a user would, and has it do its main job.
# usage: check-package.sh [tarball] [git]      The git URL gives the last commit, not the working tree.
set -eu
cd "$(dirname "$0")/.."
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

check() {
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --prefer-offline --no-audit --no-fund --loglevel=error "$1"
  cp -R node_modules/unspool/examples/rainfall/. .

  node_modules/.bin/unspool lift RAINFALL.asm -o out >lift.txt
  for file in RAINFALL.html index.html workbench.js; do test -s "out/$file"; done
  node_modules/.bin/unspool run out/RAINFALL.wsl --dd READINGS=readings.txt --dd REPORT=wsl.txt
  cmp wsl.txt report.txt
  node_modules/.bin/unspool run out/RAINFALL.spec.wsl --dd READINGS=readings.txt --dd REPORT=spec.txt
  cmp spec.txt report.txt
  grep -q '"specEvidence": "proved"' out/summary.json
  make -s -C out RAINFALL
  DD_READINGS=readings.txt DD_REPORT=c.txt out/RAINFALL
  cmp c.txt report.txt

  cat >use.ts <<'TS'
import { assemble, type Lifted, liftModule } from "unspool";
import { prover, readSource } from "unspool/node";

const lifted: Lifted[] = assemble(readSource("RAINFALL.asm")).map((module) => liftModule(module, "R", "structured"));
// @ts-expect-error The types are real: they know the levels.
export const wrong: Parameters<typeof liftModule>[2] = "cooked";
if (!lifted[0]?.files.has("R.wsl")) throw new Error("the library did not lift the example");
if (prover.run("(declare-const x Int) (assert (< x x)) (check-sat)") !== "unsat\n") throw new Error("no prover");
TS
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2023 use.ts
  node use.js
}

[ $# -gt 0 ] || set -- tarball git
for way; do
  case $way in
  tarball) from=$scratch/$(npm pack --silent --pack-destination "$scratch" | tail -n 1) ;;
  git) from=git+file://$root#$(git rev-parse HEAD) ;;
  *) echo "usage: check-package.sh [tarball] [git]" >&2 && exit 2 ;;
  esac
  mkdir "$scratch/$way"
  cd "$scratch/$way"
  check "$from"
  cd "$root"
  echo "The package works when installed from $way."
done
