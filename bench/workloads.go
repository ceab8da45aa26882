package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// A workload is a row of jobs.tsv or queries.tsv: a run of pfgrep on a file of the corpus.
type workload struct {
	file string
	args []string // without the file
}

// String returns the text that --rows is matched against.
func (w workload) String() string { return w.file + " " + strings.Join(w.args, " ") }

// readWorkloads returns the rows of the two tables in dir that match a filter, the jobs first.
func readWorkloads(dir string, filter *regexp.Regexp) ([]workload, error) {
	jobRows, err := readTable(filepath.Join(dir, "jobs.tsv"), 4) // file, release, target, arguments
	if err != nil {
		return nil, err
	}
	queryRows, err := readTable(filepath.Join(dir, "queries.tsv"), 3) // file, matches, pattern
	if err != nil {
		return nil, err
	}
	var all []workload
	for _, cells := range jobRows {
		args, err := splitArguments(cells[3])
		if err != nil {
			return nil, fmt.Errorf("jobs.tsv: %s: %w", cells[3], err)
		}
		all = append(all, workload{file: cells[0], args: args})
	}
	for _, cells := range queryRows {
		all = append(all, workload{file: cells[0], args: []string{"-c", cells[2]}})
	}
	var chosen []workload
	for _, w := range all {
		if filter.MatchString(w.String()) {
			chosen = append(chosen, w)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("no row in %s matches %s", dir, filter)
	}
	return chosen, nil
}

// readTable returns the rows of a file of tab-separated cells. It leaves out empty lines and those that begin with #.
func readTable(file string, columns int) ([][]string, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	var rows [][]string
	for i, line := range strings.Split(string(data), "\n") {
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		cells := strings.Split(line, "\t")
		if len(cells) != columns {
			return nil, fmt.Errorf("%s:%d: expected %d cells, found %d", file, i+1, columns, len(cells))
		}
		rows = append(rows, cells)
	}
	return rows, nil
}

// shellWord matches an argument in which only single quotes are special.
var shellWord = regexp.MustCompile(`(?:[^ ']|'[^']*')+`)

// splitArguments cuts a command line at the blanks that are not in single quotes, and removes the quotes.
func splitArguments(line string) ([]string, error) {
	if strings.Count(line, "'")%2 != 0 {
		return nil, errors.New("a quote is not closed")
	}
	args := shellWord.FindAllString(line, -1)
	for i, arg := range args {
		args[i] = strings.ReplaceAll(arg, "'", "")
	}
	return args, nil
}
