package value

// A Set is an immutable set of strings. As a [Matcher], its state is the string so far, which need not
// grow longer than the longest member.
type Set struct {
	name    string
	members map[string]struct{}
	longest int
}

// NewSet returns a set that is shown under a name.
func NewSet(name string, members []string) *Set {
	s := &Set{name: name, members: make(map[string]struct{}, len(members))}
	for _, m := range members {
		s.members[m] = struct{}{}
		s.longest = max(s.longest, len(m))
	}
	return s
}

// Feed implements [Matcher].
func (s *Set) Feed(state, piece []byte) ([]byte, Outcome) {
	if len(state)+len(piece) > s.longest {
		return state, False
	}
	return append(state, piece...), Open
}

// Finish implements [Matcher].
func (s *Set) Finish(state []byte) bool { return s.Whole(state) }

// Whole implements [Matcher].
func (s *Set) Whole(text []byte) bool {
	_, ok := s.members[string(text)]
	return ok
}
