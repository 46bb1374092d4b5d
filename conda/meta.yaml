# docs/install.md says how to build this recipe, and what Bioconda would still need.
package:
  name: blast2bam
  version: 1.1.0

source:
  path: ..

build:
  number: 0
  noarch: generic
  run_exports:
    - {{ pin_subpackage("blast2bam", max_pin="x") }}
  script_env:
    - NODE_EXTRA_CA_CERTS

requirements:
  build:
    - nodejs
  run:
    - deno >=2.8
    - blast >=2.12

test:
  commands:
    - blast2bam --version

about:
  summary: Converts BLAST results to SAM and BAM, maps diverged reads, and builds consensus genomes
  license: MIT
  license_family: MIT
  license_file: LICENSE
