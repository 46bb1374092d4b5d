#!/usr/bin/env bash
# Puts the source and its npm dependencies into the package, so that it downloads nothing when it runs.
set -euo pipefail
home=$PREFIX/share/blast2bam
mkdir -p "$home" "$PREFIX/bin"
cp -r cli.ts deno.json package.json plugins src "$home"
cp "$RECIPE_DIR/blast2bam" "$PREFIX/bin"
cd "$home"
npm install --omit=optional --no-package-lock --no-bin-links --no-audit --no-fund
xml=$(node -p 'path.relative(".", require.resolve("@lowlighter/xml"))')
echo "{ \"imports\": { \"@libs/xml\": \"./$xml\", \"igv/\": \"./node_modules/igv/\" } }" >import_map.json
