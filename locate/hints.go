package locate

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/stream"
)

// hints has what searches without a match have seen of the names in a pattern.
type hints struct {
	mu      sync.Mutex
	exact   map[constraint.NameTest]bool   // the input had a name that passes the test
	similar map[constraint.NameTest]string // the first name in the input that nearly does
}

// Hint helps after searches without a match. If their inputs lack a name in p, but have
// one that differs only in prefix or letter case, it says so; else it returns "".
func (p *Pattern) Hint() string {
	p.hints.mu.Lock()
	defer p.hints.mu.Unlock()
	for _, test := range p.automaton.Names() {
		written := p.hints.similar[test]
		if written == "" || p.hints.exact[test] {
			continue
		}
		if test.Kinds == AttributeNode {
			return fmt.Sprintf("the input has @%s: try @%s", written, betterName(test, written))
		}
		return fmt.Sprintf("the input has <%s>: try %s", written, betterName(test, written))
	}
	return ""
}

// betterName returns what a pattern should have in place of a test, in order to match a written name.
func betterName(test constraint.NameTest, written string) string {
	name := constraint.SplitName(written)
	hasOtherPrefix := test.ByPrefix && name.Prefix != "" && name.Prefix != test.Prefix
	takesAnyPrefix := !test.ByPrefix && !test.ByURI
	switch {
	case hasOtherPrefix || takesAnyPrefix:
		return "*:" + name.Local
	case test.ByURI:
		return "the local name " + name.Local
	}
	return written
}

// A nameSampler collects the names for hints from the inputs of one scanner.
type nameSampler struct {
	tests          []constraint.NameTest
	asksAttributes bool
	reported       stream.NameID // the first name that no report has had
}

func newNameSampler(a *constraint.Automaton) nameSampler {
	isForAttributes := func(t constraint.NameTest) bool { return t.Kinds == AttributeNode }
	return nameSampler{
		tests:          a.Names(),
		asksAttributes: slices.ContainsFunc(a.Names(), isForAttributes),
		reported:       stream.FirstName,
	}
}

// Reading every attribute is several times slower than a search. So that is done only for the first records
// of an input, and for one batch in each period after them.
const (
	sampledStart = 32 << 10
	samplePeriod = 8 << 20
)

// sample has the scanner list the attributes of some batches. Otherwise it only knows those that the pattern
// asks for. The names of elements are always listed.
func (s *nameSampler) sample(b *stream.Batch) {
	endsPeriod := b.Offset%samplePeriod+int64(len(b.Data)) >= samplePeriod
	if s.asksAttributes && (b.Offset < sampledStart || endsPeriod) {
		b.ListNames()
	}
}

// report adds to the hints the names that the scanner has listed since the last time.
func (s *nameSampler) report(names *stream.Names, h *hints) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.exact == nil {
		h.exact = map[constraint.NameTest]bool{}
		h.similar = map[constraint.NameTest]string{}
	}
	for ; int(s.reported) < names.Len(); s.reported++ {
		if names.WasRead(s.reported) {
			h.add(names.String(s.reported), s.tests)
		}
	}
}

func (h *hints) add(written string, tests []constraint.NameTest) {
	name := constraint.SplitName(written)
	for _, test := range tests {
		switch {
		case test.Lowered || !test.ByLocal || !strings.EqualFold(name.Local, test.Local):
		case name.Local == test.Local && (!test.ByPrefix || name.Prefix == test.Prefix):
			h.exact[test] = true
		case h.similar[test] == "":
			h.similar[test] = written
		}
	}
}
