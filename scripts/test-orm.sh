#!/usr/bin/env bash
# Runs the entity layer's tests and recipes on another MikroORM: one of the folders of test/versions.
# Further arguments go to Vitest.
set -euo pipefail
cd "$(dirname "$0")/.."

export ORM_VERSION=${1:?Name a folder of test/versions}
shift
folder=$PWD/test/versions/$ORM_VERSION
npm ci --prefix "$folder" --prefer-offline --loglevel=error
# MikroORM would compare its version with that of the packages in the project's own folder.
export MIKRO_ORM_ALLOW_VERSION_MISMATCH=1
# A version that needs a later Node brings it along.
export PATH="$folder/node_modules/.bin:$PATH"

if [ $# = 0 ]; then
  set -- test/entity test/docs/generated/entity-recipes test/docs/generated/mikro-orm
  [ ! -d "$folder/node_modules/class-validator" ] || set -- "$@" test/input test/apollo
fi
echo "MikroORM $ORM_VERSION on Node $(node --version)"
node node_modules/vitest/vitest.mjs run --project main "$@"
