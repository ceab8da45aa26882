package stream

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// logEvents gives a scanner one event at a time, by take or else as bytes, and lists all that comes of each.
func logEvents(s *Scanner, o Options, events []string, take func([]byte) bool) (log []string) {
	o.Warn = func(w *SyntaxError) { log = append(log, w.Error()) }
	s.Reset(o)
	drain := func() {
		b, err := s.Next()
		for ; b != nil; b, err = s.Next() {
			log = append(log, fmt.Sprintf("%d %v %q %v", b.Offset, s.Place(b.Offset), b.Data, b.Tokens))
		}
		log = append(log, fmt.Sprintf("%#v", err))
	}
	for _, event := range events {
		if !take([]byte(event)) {
			s.Filled(copy(s.Space(), event))
		}
		drain()
	}
	s.Close(nil)
	drain()
	return log
}

func TestEventsGiveWhatTheirBytesGive(t *testing.T) {
	parts := []string{
		"<a>", "<a>", "<a>", "</a>", "</a>", `<b x="'&gt;" x="2">`, "</b>", "<p:c/>", "<" + strings.Repeat("n", 300) + ">",
		"t", " ", "\n", "it's &amp; so", "\xc3", "\xa9", "\ufeff", "]]", "\x00", "",
		"<!---->", "<!--<a>--->", "<?p ?>", "<?p <a>??>", "<?XML ?>",
		// These are no events, but a caller may write them in between.
		"<", "<!-->", "<![CDATA[", "<?xml version='1.0' encoding='latin1'?>", "<!DOCTYPE a [<!ENTITY e '<b/>'>]>", "&e;",
	}
	options := []Options{
		{}, {Strict: true}, {Recover: true}, {MaxDepth: 2}, {MaxTag: 10}, {Encoding: "latin1"}, {Syntax: HTML},
	}
	random := rand.New(rand.NewPCG(1, 8))
	byEvents, byBytes := NewScanner(Kernel{}), NewScanner(Kernel{})
	for range 5000 {
		events := []string{"<a>"}[:random.IntN(2)]
		for range random.IntN(8) {
			events = append(events, parts[random.IntN(len(parts))])
		}
		o := options[random.IntN(len(options))]
		want := logEvents(byBytes, o, events, func([]byte) bool { return false })
		require.Equal(t, want, logEvents(byEvents, o, events, byEvents.TakeEvent), "%q with %+v", events, o)
	}
}

func TestEventsAreTakenUnlessFirstOrLong(t *testing.T) {
	s := NewScanner(Kernel{})
	var taken []bool
	events := []string{"<r>", `<a x="1">`, "text", "<!--c-->", "<?p q?>", strings.Repeat("x", 40_000), "</a>", "</r>"}
	logEvents(s, Options{Strict: true}, events, func(event []byte) bool {
		taken = append(taken, s.TakeEvent(event))
		return taken[len(taken)-1]
	})
	assert.Equal(t, []bool{false, true, true, true, true, false, true, true}, taken)
}
