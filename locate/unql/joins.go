package unql

import "slices"

// An equality says that two variables must have the same value.
type equality [2]variable

// planJoins rewrites the patterns of a where so that its equalities can be joins by hash, and returns
// its parts. Each equality is checked where the later of its variables is bound. Each entry around
// that place gets a [joinKey], if the earlier variable is bound before the entry is matched.
func planJoins(where []wherePart, equalities []equality) []wherePart {
	where = mergePatterns(where)
	all := sitesOf(where)
	for _, pair := range equalities {
		earlier, later := pair[0], pair[1]
		if all.byVariable[earlier].rank > all.byVariable[later].rank {
			earlier, later = later, earlier
		}
		site, boundHere := all.byVariable[later]
		if !boundHere {
			continue
		}
		site.capture.equals = append(site.capture.equals, earlier)
		for i, e := range site.within {
			if all.byVariable[earlier].rank < all.firstRank[e] {
				e.keys = append(e.keys, joinKey{known: earlier, down: site.within[i+1:], isLabel: site.pattern == nil})
			}
		}
	}
	return where
}

// mergePatterns turns "{a: X} in db, {b: Y} in X" into one pattern, so that a key can lead from a down to Y.
func mergePatterns(where []wherePart) []wherePart {
	all := sitesOf(where)
	var kept []wherePart
	for _, part := range where {
		b, _ := part.(binding)
		source, isVariable := b.source.(variable)
		if host := all.byVariable[source].pattern; isVariable && host != nil {
			host.entries = append(host.entries, b.pattern.entries...)
		} else {
			kept = append(kept, part)
		}
	}
	return kept
}

// A site is the place where a where binds a variable.
type site struct {
	capture *capture
	pattern *pattern // the one that is the capture; nil for a label
	within  []*entry // the entries around it, the innermost last
	rank    int      // its place in the order of matching, from one
}

// sites has all that one where binds. A variable from outside has the zero site, and so ranks before all others.
type sites struct {
	byVariable map[variable]site
	firstRank  map[*entry]int // the least rank that a site in an entry can have
}

func sitesOf(where []wherePart) sites {
	all := sites{byVariable: map[variable]site{}, firstRank: map[*entry]int{}}
	for _, part := range where {
		if b, isBinding := part.(binding); isBinding {
			all.addPattern(b.pattern, nil)
		}
	}
	return all
}

func (s sites) nextRank() int { return len(s.byVariable) + 1 }

func (s sites) addPattern(p *pattern, within []*entry) {
	if p.binds != nil {
		s.byVariable[p.binds.slot] = site{capture: p.binds, pattern: p, within: within, rank: s.nextRank()}
	}
	for _, e := range p.entries {
		inner := append(slices.Clip(within), e)
		s.firstRank[e] = s.nextRank()
		if e.label != nil {
			s.byVariable[e.label.slot] = site{capture: e.label, within: inner, rank: s.nextRank()}
		}
		s.addPattern(e.content, inner)
	}
}
