package stream

import (
	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// A Sought is the local name of an attribute, prepared for [Attributes.Seek] on one scanner.
type Sought struct {
	// Group has bits of the caller's choice, by which Seek can ignore the name.
	Group uint64

	needle simd.Needle
	id     NameID
}

// NewSought prepares a name for [Attributes.Seek]. It fails for a name that is too long to be searched for.
func (s *Scanner) NewSought(local string, group uint64) (Sought, bool) {
	sought := Sought{Group: group}
	needle := &sought.needle
	needle.Length = uint32(len(local))
	copy(needle.Bytes[:], local)
	if len(local) > len(needle.Bytes)-namePadding {
		return sought, false
	}
	sought.id = s.names.listSought(needle.Bytes[:len(local)])
	return sought, sought.id != Unlisted
}

// maxSearches bounds the searches in one tag, after which Seek steps as Next does. Each search may pass over
// the whole tag, so without a bound the time would be quadratic.
const maxSearches = 16

// Seek is like Next, but may pass over attributes whose local name is none of names, or is in an ignored group.
// It gives no warning about those.
func (a *Attributes) Seek(names []Sought, ignored uint64) bool {
	batch := a.batch
	a.searches++
	if a.End < a.stepUntil || a.searches > maxSearches || a.InDTD() || batch.dialect != nil {
		return a.Next()
	}
	data := batch.Data[:a.limit]
	var first *Sought
	at, isOutsideQuotes := a.limit, false
	for i := range names {
		name := &names[i]
		if name.Group&ignored != 0 || a.End >= at {
			continue
		}
		if skipped, outside := batch.kernel.loops.FindName(data[a.End:at], &name.needle); skipped >= 0 {
			first = name
			at, isOutsideQuotes = a.End+uint32(skipped), outside
		}
	}
	if first == nil {
		return false
	}
	// The bytes that were found may lie in a value or in a longer name. In any doubt, Next steps up to them.
	end := at + first.needle.Length
	seenIn := &batch.names.seenIn[first.id%MaxNames]
	if !isOutsideQuotes || !isWholeName(data, at, end) || !a.followsAttribute(data, at-1) || *seenIn == a.serial {
		a.stepUntil = end
		return a.Next()
	}
	*seenIn = a.serial
	a.ID = first.id
	a.Start, a.nameEnd = at, end
	a.takeQuoted(data, int(end+1))
	return true
}

// isWholeName reports whether data[from:to] has white space before it, and = and a quote after it.
func isWholeName(data []byte, from, to uint32) bool {
	return int(to)+1 < len(data) && xmltext.IsSpace(data[from-1]) && data[to] == '=' && xmltext.IsQuote(data[to+1])
}

// followsAttribute reports whether the white space at an index outside quotes follows a whole attribute,
// rather than a name or an = whose value may be yet to come.
func (a *Attributes) followsAttribute(data []byte, at uint32) bool {
	for at > a.End && xmltext.IsSpace(data[at-1]) {
		at--
	}
	return at <= a.End || data[at-1] == '"'
}
