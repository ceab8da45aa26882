package unql

import "slices"

// A site is where a pattern binds a variable.
type site struct {
	*capture
	pattern *pattern // nil for a label
	within  []*entry // the innermost last
	rank    int      // in the order of matching, from one
}

type sites struct {
	of    map[variable]site
	first map[*entry]int // the least rank inside
}

func (s sites) addPattern(p *pattern, within []*entry) {
	if p.binds != nil {
		s.of[p.binds.slot] = site{p.binds, p, within, len(s.of) + 1}
	}
	for _, e := range p.entries {
		within := append(slices.Clip(within), e)
		if s.first[e] = len(s.of) + 1; e.label != nil {
			s.of[e.label.slot] = site{e.label, nil, within, len(s.of) + 1}
		}
		s.addPattern(e.content, within)
	}
}

func sitesOf(where []any) sites {
	s := sites{map[variable]site{}, map[*entry]int{}}
	for _, part := range where {
		if b, binds := part.(binding); binds {
			s.addPattern(b.pattern, nil)
		}
	}
	return s
}

// planJoins moves each pattern on a variable into the one that binds that, and each
// equality to where the later of its two is bound. The entries around that get a key.
func planJoins(where []any, equal [][2]variable) []any {
	s := sitesOf(where)
	where = slices.DeleteFunc(where, func(part any) bool {
		b, _ := part.(binding)
		source, isVariable := b.source.(variable)
		host := s.of[source].pattern
		if isVariable && host != nil {
			host.entries = append(host.entries, b.pattern.entries...)
		}
		return isVariable && host != nil
	})
	s = sitesOf(where)
	for _, pair := range equal {
		earlier, later := pair[0], s.of[pair[1]]
		if s.of[earlier].rank > later.rank {
			earlier, later = pair[1], s.of[pair[0]]
		}
		if later.capture == nil {
			continue
		}
		later.equals = append(later.equals, earlier)
		for i, e := range later.within {
			if s.of[earlier].rank < s.first[e] {
				e.keys = append(e.keys, key{earlier, later.within[i+1:], later.pattern == nil})
			}
		}
	}
	return where
}
