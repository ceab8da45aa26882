# For .ci/release, which runs nfpm in the folder of each Linux archive.
name: pfgrep
arch: ${GOARCH}
version: ${VERSION}
version_schema: none
section: text
maintainer: The pfgrep authors
license: MIT
description: |
  grep for trees
  Finds XPath, CSS and other tree patterns in XML and HTML of any size, in one pass.
contents:
  - { src: pfgrep, dst: /usr/bin/pfgrep }
  - { src: pfgrep.1.gz, dst: /usr/share/man/man1/pfgrep.1.gz }
  - { src: completions/pfgrep.bash, dst: /usr/share/bash-completion/completions/pfgrep }
  - { src: completions/_pfgrep, dst: /usr/share/zsh/vendor-completions/_pfgrep }
  - { src: completions/pfgrep.fish, dst: /usr/share/fish/vendor_completions.d/pfgrep.fish }
  - { src: LICENSE, dst: /usr/share/doc/pfgrep/copyright }
  - { src: THIRD-PARTY-LICENSES, dst: /usr/share/doc/pfgrep/THIRD-PARTY-LICENSES }
  - { src: README.md, dst: /usr/share/doc/pfgrep/README.md }
  - { src: docs, dst: /usr/share/doc/pfgrep/docs, type: tree }
