package locate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/stream"
)

// hints has what searches without a match have seen of the names in a pattern.
type hints struct {
	mu      sync.Mutex
	exact   map[constraint.NameTest]bool   // the input had a name that passes the test
	similar map[constraint.NameTest]string // the least name that nearly does, whichever input comes first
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
		better := betterName(test, written, p.syntax.Lang)
		if test.Kinds == AttributeNode {
			return fmt.Sprintf("the input has @%s: try %s", written, better)
		}
		return fmt.Sprintf("the input has <%s>: try %s", written, better)
	}
	return ""
}

// betterName returns what a pattern should have in place of a test, in order to match a written name.
func betterName(test constraint.NameTest, written string, lang Lang) string {
	name := constraint.SplitName(written)
	hasOtherPrefix := test.ByPrefix && name.Prefix != test.Prefix
	takesAnyPrefix := !test.ByPrefix && !test.ByURI
	better := written
	switch {
	case test.ByURI:
		return "the local name " + name.Local
	case lang == CSS && name.Prefix != "":
		better = "*|" + name.Local
	case lang != CSS && (hasOtherPrefix && name.Prefix != "" || takesAnyPrefix):
		better = "*:" + name.Local
	}
	switch {
	case lang == Datalog && test.Kinds != AttributeNode: // The short form label_a takes no wildcard.
		return fmt.Sprintf("label(X, %q)", better)
	case lang == Datalog:
		return strconv.Quote(better)
	case test.Kinds == AttributeNode && lang != CSS:
		return "@" + better
	}
	return better
}

// A nameSampler collects the names for hints from the inputs of one scanner. That lists the names of all elements,
// but does not tell them from those of attributes, of which it only knows some.
type nameSampler struct {
	tests          []constraint.NameTest
	asksAttributes bool
	reported       stream.NameID // the first name that no report has had

	kinds      [stream.MaxNames]Kind // of the sampled nodes with each name
	unreported []stream.NameID       // the names whose kinds have grown since the last report
}

func newNameSampler(a *constraint.Automaton) nameSampler {
	isForAttributes := func(t constraint.NameTest) bool { return t.Kinds == AttributeNode }
	return nameSampler{
		tests:          a.Names(),
		asksAttributes: slices.ContainsFunc(a.Names(), isForAttributes),
		reported:       stream.FirstName,
	}
}

// Reading every attribute is several times slower than a search. So that is done only for the first records in each
// period of an input. They are chosen by their offsets, which do not depend on the sizes of batches.
const (
	sampledStart = 128 << 10
	samplePeriod = 8 << 20
)

// sample notes the names in the tags of a batch that are to be sampled.
func (s *nameSampler) sample(b *stream.Batch) {
	start := b.Offset % samplePeriod
	if !s.asksAttributes || start >= sampledStart && start+int64(len(b.Data)) <= samplePeriod {
		return
	}
	for i := range b.Tokens {
		t := &b.Tokens[i]
		if t.Name == stream.Unnamed || (start+int64(t.Start))%samplePeriod >= sampledStart {
			continue
		}
		s.note(t.Name, ElementNode)
		for id := range b.AttributeNames(t) {
			s.note(id, AttributeNode)
		}
	}
}

func (s *nameSampler) note(id stream.NameID, kind Kind) {
	if s.kinds[id]&kind == 0 && id >= stream.FirstName {
		s.kinds[id] |= kind
		s.unreported = append(s.unreported, id)
	}
}

// report adds to the hints the names that have come since the last time.
func (s *nameSampler) report(names *stream.Names, h *hints) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.exact == nil {
		h.exact = map[constraint.NameTest]bool{}
		h.similar = map[constraint.NameTest]string{}
	}
	for ; int(s.reported) < names.Len(); s.reported++ {
		if names.WasRead(s.reported) && s.kinds[s.reported] == 0 {
			h.add(names.String(s.reported), ElementNode, s.tests)
		}
	}
	for _, id := range s.unreported {
		h.add(names.String(id), s.kinds[id], s.tests)
	}
	s.unreported = s.unreported[:0]
}

func (h *hints) add(written string, kinds Kind, tests []constraint.NameTest) {
	name := constraint.SplitName(written)
	for _, test := range tests {
		switch {
		case test.Kinds&kinds == 0 || name.Prefix == "xmlns":
		case test.Lowered || !test.ByLocal || !strings.EqualFold(name.Local, test.Local):
		case name.Local == test.Local && (!test.ByPrefix || name.Prefix == test.Prefix):
			h.exact[test] = true
		case h.similar[test] == "" || written < h.similar[test]:
			h.similar[test] = written
		}
	}
}
