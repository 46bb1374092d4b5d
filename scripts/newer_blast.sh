#!/usr/bin/env bash
# Prints a folder to add to PATH, which has BLAST+ and DIAMOND from another Debian release.
# They are unpacked into a temporary folder with their own C library; nothing is installed.
# usage: scripts/newer_blast.sh [RELEASE]    trixie (the default) has BLAST+ 2.16, forky 2.17
set -euo pipefail
release=${1:-trixie}
target=${TMPDIR:-/tmp}/blast2bam-blast-of-$release
programs=(blast_formatter blastdb_aliastool blastdbcmd blastn blastp blastx diamond makeblastdb tblastn tblastx)

download_packages() {
  local archive keyring=/usr/share/keyrings/debian-archive-keyring.gpg
  archive=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sort | sed -n 1p)
  mkdir -p "$target"/apt/{lists/partial,archives/partial,no-sources}
  echo "deb [signed-by=$keyring] $archive $release main" >"$target/apt/sources.list"
  # With nothing listed as installed, apt fetches every library that the programs need.
  : >"$target/apt/status"
  cat >"$target/apt/config" <<CONFIG
Dir::Cache "$target/apt";
Dir::Etc::SourceList "$target/apt/sources.list";
Dir::Etc::SourceParts "$target/apt/no-sources";
Dir::State::Lists "$target/apt/lists";
Dir::State::Status "$target/apt/status";
APT::Sandbox::User "root";
CONFIG
  apt-get -qq -c "$target/apt/config" update
  apt-get -qq -c "$target/apt/config" install --download-only --no-install-recommends ncbi-blast+ diamond-aligner
}

write_launchers() {
  local loader
  loader=$(find "$target/files/usr/lib" -type f -name 'ld-linux*' -print -quit)
  mkdir -p "$target/launchers"
  for program in "${programs[@]}"; do
    cat >"$target/launchers/$program" <<LAUNCHER
#!/bin/sh
exec '$loader' --library-path '${loader%/*}:$target/files/usr/lib/ncbi-blast+' '$target/files/usr/bin/$program' "\$@"
LAUNCHER
  done
  chmod +x "$target"/launchers/*
}

if [ ! -d "$target/bin" ]; then
  download_packages >&2
  for package in "$target"/apt/archives/*.deb; do dpkg-deb --extract "$package" "$target/files"; done
  write_launchers
  # Done last, so that an interrupted run does not look complete.
  mv "$target/launchers" "$target/bin"
fi
echo "$target/bin"
