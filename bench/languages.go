package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pfgrep/pfgrep/locate"
)

// languages compiles the queries of the papers, which the tests run.
func (b *bench) languages() error {
	const longestCompile = 500 * time.Millisecond
	root, err := moduleRoot()
	if err != nil {
		return err
	}
	dir := filepath.Join(root, "testdata", "queries")
	files, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	heading("Compiling datalog and MSO", "file in testdata/queries", "ms")
	for _, file := range files {
		if filepath.Ext(file.Name()) == ".mtran" { // the section programs has those
			continue
		}
		source, err := os.ReadFile(filepath.Join(dir, file.Name()))
		if err != nil {
			return err
		}
		took, err := b.compileTime(locate.Syntax{Lang: locate.Lang(filepath.Ext(file.Name())[1:])}, string(source))
		if err != nil {
			return err
		}
		row(file.Name(), b.timeBelow(took, longestCompile))
	}
	return nil
}

var (
	allAxes = strings.Fields(`child descendant descendant-or-self following-sibling following
		parent ancestor ancestor-or-self preceding-sibling preceding`)
	stepNames = []string{"*", "*", "item", "text", "keyword", "listitem"}
)

// randomPath returns an XPath with a number of steps, some of them in predicates, negated or not.
func randomPath(random *rand.Rand, steps int) string {
	var path []string
	for steps > 0 {
		axis := allAxes[random.IntN(len(allAxes))]
		step := []string{axis, "::", stepNames[random.IntN(len(stepNames))]}
		if (strings.HasSuffix(axis, "sibling") || axis == "ancestor") && random.IntN(4) == 0 {
			step = append(step, []string{"[1]", "[2]", "[last()]"}[random.IntN(3)])
		}
		for steps--; steps > 0 && random.IntN(3) == 0; {
			inner := 1 + random.IntN(min(steps, 6))
			predicate := []string{"[%s]", "[%s]", "[not(%s)]"}[random.IntN(3)]
			step = append(step, fmt.Sprintf(predicate, randomPath(random, inner)))
			steps -= inner
		}
		path = append(path, strings.Join(step, ""))
	}
	return strings.Join(path, "/")
}

// start times long patterns from their text to the end of a short document, by
// when all answers are out.
func (b *bench) start() error {
	const patterns, steps, longest = 200, 20, time.Second
	var text strings.Builder
	if err := writeAuctions(&text, "", 12); err != nil {
		return err
	}
	random, document := rand.New(rand.NewPCG(3, 4)), text.String()
	var took []time.Duration
	for range patterns {
		pattern, start := "//"+randomPath(random, steps), time.Now()
		p, err := locate.Compile(pattern)
		if err == nil {
			_, err = p.Count(context.Background(), strings.NewReader(document), locate.Options{})
		}
		if err != nil {
			return fmt.Errorf("%s: %w", pattern, err)
		}
		took = append(took, time.Since(start))
	}
	slices.Sort(took)
	title := fmt.Sprintf("Compiling a random XPath of %d steps, and searching %d KB with it", steps, len(document)/1000)
	heading(title, "patterns", "median, ms", "longest, ms")
	row(fmt.Sprint(patterns), milliseconds(took[patterns/2]), b.timeBelow(took[patterns-1], longest))
	return nil
}
