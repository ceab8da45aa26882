package main

import (
	"fmt"
	"os"
	"strings"
)

// A heavyJob is a search that would hold far more than its input if nothing streamed or spilled.
type heavyJob struct {
	what, document string
	args           []string
	// isRefused says that the job cannot fit, and must end with the limit's message.
	isRefused bool
}

func heavyJobs() []heavyJob {
	inRoot := func(parts ...string) string { return "<r>" + strings.Join(parts, "") + "</r>" }
	records := func(count int) string { return strings.Repeat("<a/>", count) }
	long := "<t>" + strings.Repeat("x", 100_000) + "</t>"
	huge := inRoot("<t>", strings.Repeat("x y ", 11_000_000), "</t>", records(2))
	nested := strings.Repeat("<a>"+strings.Repeat("x", 500), 2000) + strings.Repeat("</a>", 2000)
	inherits := `<r xmlns:p="` + strings.Repeat("u", 100_000) + `">` + numbered(`<a xmlns:q="%[1]d"/>`, 20_000) + "</r>"
	waitFor := func(field string) []string { return []string{"-F", field, "--hold-ancestors", "a"} }
	return []heavyJob{
		{"100 KB for each of 20,000 records", inRoot(long, records(20_000)), []string{"-F", "../t", "a"}, false},
		{"the same, from after them", inRoot(records(20_000), long), waitFor("../t"), false},
		{"all of 20,000 for each", inRoot(numbered("<a><c>%[1]d</c></a>", 20_000)), []string{"-F", "//c", "a"}, false},
		{"2,000 nested elements", nested, []string{"-F", ".", "a"}, false},
		{"800,000 records wait", inRoot(records(800_000)), waitFor("../zz"), false},
		{"a cell of 44 MB, twice", huge, []string{"--csv", "-F", "../t", "a"}, false},
		{"an object of 44 MB", huge, []string{"--jsonl", "t"}, false},
		{"a join of 250,000", inRoot(numbered(`<a i="%[1]d" j="%[1]d0"/>`, 250_000)), []string{"a[@j = //a/@i]"}, false},
		{"100 KB of namespaces for each", inherits, []string{"--wrap", "w", "a"}, false},
		{"5 million records wait", inRoot(records(5_000_000)), waitFor("../zz"), true},
		{"a row of 1 GB", nested, []string{"-F", "//a", "/a"}, true},
	}
}

// budget checks that the process stays under twice --max-memory plus 32 MB.
func (b *bench) budget() error {
	const limit, mostMegabytes = "50M", 2*(50<<20)/megabyte + 32
	heading("With `--max-memory "+limit+"`", "input", "arguments", "output, bytes", "ends with", "peak, MB")
	for _, job := range heavyJobs() {
		search, err := b.searchIn("budget", job.document, append([]string{"--max-memory", limit}, job.args...)...)
		if err != nil {
			return err
		}
		var printed byteCounter
		search.output = &printed
		search.allowedStatus = 2
		r, peak, err := search.peakMemory()
		if err != nil {
			return err
		}
		ending := "all output"
		wasRefused := strings.Contains(r.stderr, "--max-memory")
		if wasRefused {
			ending = "the limit"
		}
		isRight := wasRefused == job.isRefused && (wasRefused || printed > 0)
		row(job.what, code(strings.Join(job.args, " ")), fmt.Sprint(printed),
			b.target(ending, isRight), b.peakBelow(peak, mostMegabytes))
	}
	return os.Remove(b.path("budget"))
}
