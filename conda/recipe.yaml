# docs/install.md says how to build it.
package:
  name: blast2bam
  version: 1.1.0

source:
  path: ..

build:
  noarch: generic
  script: build.sh

requirements:
  build:
    - nodejs
  run:
    - deno >=2.8
    - blast >=2.12

tests:
  - script:
      - blast2bam --version

about:
  summary: Turns BLAST results into SAM and BAM, maps diverged reads, and calls their genome
  license: MIT
  license_file: LICENSE
