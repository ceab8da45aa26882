package stream

import "bytes"

// A Sought is the local name of an attribute, prepared for [Attributes.Seek] on one scanner.
type Sought struct {
	// Group has bits of the caller's choice, by which Seek can ignore the name.
	Group uint64

	spelling spelling
	length   uint32
	id       NameID
}

// NewSought fails for a name that is too long to be searched for.
func (s *Scanner) NewSought(local string, group uint64) (Sought, bool) {
	sought := Sought{Group: group, length: uint32(len(local))}
	if copy(sought.spelling[:], local) > len(spelling{})-8 {
		return sought, false
	}
	known := s.names.Len()
	if sought.id = s.names.list(sought.spelling[:len(local)]); int(sought.id) == known {
		s.names.soughtOnly[known] = true
	}
	return sought, sought.id != Unlisted
}

// Seek is like Next, but may pass over attributes whose local name is none of
// names, or is in an ignored group. It gives no warning about those.
func (a *Attributes) Seek(names []Sought, ignored uint64) bool {
	const mostSearches = 16 // each may take the whole tag
	if a.searches++; a.End < a.sighted || a.searches > mostSearches || a.InDTD() || a.batch.html {
		return a.Next()
	}
	s, data := a.batch.scanner, a.batch.Data[:a.limit]
	var first *Sought
	at, plain := a.limit, false
	for i := range names {
		if name := &names[i]; name.Group&ignored == 0 && a.End < at {
			if skipped, outside := s.kernel.findName(data[a.End:at], name); skipped >= 0 {
				first, at, plain = name, a.End+uint32(skipped), outside
			}
		}
	}
	if first == nil {
		return false
	}
	end := at + first.length
	if !plain || end+1 >= a.limit || !isSpace(data[at-1]) || data[end] != '=' || !isQuote(data[end+1]) ||
		!a.endsAttribute(data, at-1) || s.names.seenIn[first.id%MaxNames] == s.tags {
		a.sighted = end
		return a.Next()
	}
	s.names.seenIn[first.id%MaxNames] = s.tags
	a.ID, a.Start, a.nameEnd = first.id, at, end
	a.takeQuoted(data, int(end+1))
	return true
}

// endsAttribute reports whether the white space at an index outside quotes follows
// a whole attribute, rather than a name or = whose value may be yet to come.
func (a *Attributes) endsAttribute(data []byte, at uint32) bool {
	for at > a.End && isSpace(data[at-1]) {
		at--
	}
	return at <= a.End || data[at-1] == '"'
}

func findNamePortable(data []byte, name *Sought) (at int, outside bool) {
	at = bytes.Index(data[:len(data)+int(name.length)-1], name.spelling[:name.length])
	if at < 0 {
		return -1, false
	}
	return at, bytes.Count(data[:at], []byte{'"'})%2 == 0 && bytes.IndexByte(data[:at], '\'') < 0
}
