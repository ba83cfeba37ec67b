#!/usr/bin/env bash
# Commits to scratch repositories through the shipped hooks. Needs solidx and pre-commit on PATH.
set -euo pipefail
solidx=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PRE_COMMIT_HOME=$scratch/cache GIT_CONFIG_GLOBAL=$scratch/gitconfig GIT_CONFIG_NOSYSTEM=1
git config --global user.name test
git config --global user.email test@example.invalid

fail() {
  cat "$scratch/log"
  echo "FAILED: $1" >&2
  exit 1
}

accepts() {
  git commit -m change >"$scratch/log" 2>&1 || fail "$1"
  echo "ok: $1"
}

# refuses WHAT MESSAGE
refuses() {
  if git commit -m change >"$scratch/log" 2>&1 || ! grep -qF -- "$2" "$scratch/log"; then fail "$1"; fi
  echo "ok: $1"
}

new_project() {
  cp -r "$solidx/fixtures/vault" "$scratch/$1"
  cd "$scratch/$1"
  git init -q
  solidx index >"$scratch/log" 2>&1 || fail "the fixture is indexed"
  git add .
  git commit -qm start
}

use_pre_commit() {
  new_project "$1"
  echo "repos: [{repo: '$scratch/hooks', rev: '$revision', hooks: [{id: $1}]}]" >.pre-commit-config.yaml
  git add .
  pre-commit install >"$scratch/log"
}

stage() {
  echo "$1" >>src/Fees.sol
  git add src
}

committed_index_is_current() {
  git clone -q . "$PWD-clone"
  solidx index --check "$PWD-clone" >"$scratch/log" 2>&1 || fail "the committed index is current in a clone"
}

git init -q "$scratch/hooks"
cd "$scratch/hooks"
cp "$solidx/.pre-commit-hooks.yaml" .
git add .
git commit -qm hooks
revision=$(git rev-parse HEAD)

use_pre_commit solidx-index
accepts "solidx-index leaves a current index alone"
stage "contract Added {}"
refuses "solidx-index stops a commit whose index it had to refresh" "files were modified by this hook"
git add .solidx.db
accepts "solidx-index passes once that index is staged"
committed_index_is_current

use_pre_commit solidx-index-check
accepts "solidx-index-check passes a current index"
stage "contract Added {}"
refuses "solidx-index-check names the stale file" "src/Fees.sol"

use_pre_commit solidx-check
stage "contract Added {}"
accepts "solidx-check passes valid code"
stage "contract Broken {"
refuses "solidx-check shows the error" "src/Fees.sol:"
git checkout -q HEAD src
mkdir -p inner/src inner/lib/kit
echo "profile.default.remappings = ['@kit/=lib/kit/']" >inner/foundry.toml
echo "contract Kit {}" >inner/lib/kit/Kit.sol
echo 'import "@kit/Kit.sol";' >inner/src/User.sol
git add inner
stage "contract More {}"
accepts "solidx-check takes the files of two projects"

use_pre_commit solidx-diff
stage "contract Added { uint256 total; }"
accepts "solidx-diff passes an addition"
sed -i.old 's/uint256 total;/bool paused; uint256 total;/' src/Fees.sol
git add src/Fees.sol
refuses "solidx-diff stops a moved slot" "breaking[storage-moved]: Added"

new_project plain
cp "$solidx/docs/ci/pre-commit" .git/hooks
stage "contract Added {}"
accepts "the plain hook commits the index with the change"
committed_index_is_current
stage "contract Staged {}"
echo "contract Unstaged {}" >>src/Owned.sol
refuses "the plain hook commits no index of unstaged code" "Stage or stash"
git add src
stage "contract Broken {"
refuses "the plain hook stops a syntax error" "src/Fees.sol"
