module github.com/pfgrep/pfgrep

go 1.26.0

require (
	github.com/klauspost/compress v1.20.5
	github.com/spf13/pflag v1.1.0
	golang.org/x/sys v0.50.0
)
