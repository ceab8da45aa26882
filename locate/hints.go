package locate

import (
	"fmt"
	"strings"
	"sync"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/stream"
)

// hints has what searches without a match have seen of the names in a pattern.
type hints struct {
	mu      sync.Mutex
	exact   map[constraint.NameTest]bool
	similar map[constraint.NameTest]string // a name in the input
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
		better := written
		if name := constraint.SplitName(written); name.Prefix != "" && test.ByPrefix && name.Prefix != test.Prefix || !test.ByPrefix && !test.ByURI {
			better = "*:" + name.Local
		} else if test.ByURI {
			better = "the local name " + name.Local
		}
		if test.Kinds == AttributeNode {
			return fmt.Sprintf("the input has @%s: try @%s", written, better)
		}
		return fmt.Sprintf("the input has <%s>: try %s", written, better)
	}
	return ""
}

// sampleNames lists the attributes at the start of an input, and now and then after
// it. Otherwise the scanner only knows those that the pattern asks for.
func (r *run) sampleNames(b *stream.Batch) {
	const start, period = 32 << 10, 8 << 20
	if r.asksAttributes && r.certain == 0 && (b.Offset < start || b.Offset%period+int64(len(b.Data)) >= period) {
		b.ListNames()
	}
}

// noteNames takes the names that the scanner has listed since the last time.
func (r *run) noteNames() {
	h, names := &r.pattern.hints, r.scanner.Names()
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.exact == nil {
		h.exact, h.similar = map[constraint.NameTest]bool{}, map[constraint.NameTest]string{}
	}
	for r.noted = max(r.noted, stream.FirstName); int(r.noted) < names.Len(); r.noted++ {
		name := constraint.SplitName(names.String(r.noted))
		for _, test := range r.pattern.automaton.Names() {
			switch {
			case test.Lowered || !test.ByLocal || !strings.EqualFold(name.Local, test.Local) || !names.WasRead(r.noted):
			case name.Local == test.Local && (!test.ByPrefix || name.Prefix == test.Prefix):
				h.exact[test] = true
			case h.similar[test] == "":
				h.similar[test] = names.String(r.noted)
			}
		}
	}
}
