#!/usr/bin/env bash
# Runs each subcommand of an installed blast2bam in an empty folder. Needs BLAST+, samtools, zip.
# usage: scripts/smoke.sh PROGRAM
set -euo pipefail
program=$(command -v "${1:?usage: smoke.sh PROGRAM}")
case $program in /*) ;; *) program=$PWD/$program ;; esac
root=$(cd "$(dirname "$0")/.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
trap 'echo "smoke test failed at line $LINENO" >&2' ERR
cd "$folder"
cp "$root"/testdata/{blast.xml,ref.fa,reads_?.fq,relative.fa,virus*} "$root/examples/paf_reader.ts" .
inputs=(ref.fa reads_1.fq reads_2.fq)

"$program" --version | grep '^blast2bam [0-9]' >/dev/null
"$program" formats --plugin paf_reader.ts | grep '^paf' >/dev/null
test "$("$program" fastq2fasta --quiet reads_1.fq reads_2.fq | grep -c '>')" = 32

"$program" convert --quiet -t 2 --sort -o x.bam --report x.html blast.xml "${inputs[@]}"
test "$(samtools view -c -F 0x904 x.bam)" = 29
test "$(samtools view -c x.bam chr1)" -gt 0
grep -q 'igv.createBrowser' x.html

"$program" map --quiet -t 2 --sort -o y.bam --report y.html "${inputs[@]}"
test "$(samtools view -c -F 0x904 y.bam)" = 29

"$program" consensus --quiet -t 2 -o c.fa --bam c.bam --report c.html relative.fa virus_1.fq virus_2.fq
tail -n +2 c.fa | tr -d '\n' | grep "$(tail -n +2 virus.fa | tr -d '\n' | cut -c 100-1400)" >/dev/null
test "$(samtools view -c -F 0x904 c.bam)" = 400

# GenBank as the reference, BAM as reads, ZIP as results, and a translated tier.
awk '/^>/ { if (NR > 1) print "//"; print "LOCUS", substr($1, 2); print "ORIGIN"; next } 1; END { print "//" }' ref.fa >ref.gb
samtools import -1 reads_1.fq -2 reads_2.fq -o reads.bam
zip -q blast.zip blast.xml
test "$("$program" --quiet blast.zip ref.gb reads.bam | samtools view -c -F 0x904)" = 29
"$program" map --quiet --preset translated --stats t.json -o t.bam ref.gb - <reads.bam
test "$(samtools view -c -F 0x904 t.bam)" = 29
grep -q '"translated":.*"covbases":' t.json
"$program" fastq2fasta --quiet reads_1.fq | tblastx -subject ref.fa -evalue 1e-9 | "$program" --quiet - >t.sam
grep -q XF:Z: t.sam

# Piped input large enough to start a worker, with CDATA so that it loads the general XML parser.
sed 's|>blastn<|><![CDATA[blastn]]><|' blast.xml >cdata.xml
for _ in $(seq 100); do cat cdata.xml; done >long.xml
test "$("$program" --quiet -t 2 - <long.xml | samtools view -c -F 0x904)" = 2900

code=0
"$program" --no-such-option 2>/dev/null || code=$?
test $code = 2

mkfifo pipe
"$program" -o z.bam - <pipe &
exec 3>pipe
for _ in $(seq 300); do ls -A | grep '\.tmp$' >/dev/null && break || sleep 0.1; done
kill -TERM $!
code=0
wait $! || code=$?
test $code = 143
exec 3>&-
test -z "$(ls -A | grep -e '\.tmp$' -e z.bam)"

# A closing terminal sends SIGHUP to the whole group of a job.
set -m
nohup "$program" map --quiet -o hup.bam ref.fa - <pipe >/dev/null 2>&1 &
set +m
exec 3>pipe
for _ in $(seq 300); do ls -A | grep '\.tmp$' >/dev/null && break || sleep 0.1; done
(for _ in $(seq 100); do kill -HUP -- -$! 2>/dev/null || break; sleep 0.02; done) 3>&- &
cat reads_1.fq >&3
exec 3>&-
wait
test "$(samtools view -c -F 0x904 hup.bam)" = 14

if [ -w /dev/shm ]; then
  scratch=$(mktemp -d /dev/shm/blast2bam-XXXXXX)
  trap 'rm -rf "$folder" "$scratch"' EXIT
  "$program" map --quiet --temp-dir "$scratch" -o "$scratch/x.bam" "${inputs[@]}"
  test "$(samtools view -c -F 0x904 "$scratch/x.bam")" = 29
fi
echo "smoke test passed: $program"
