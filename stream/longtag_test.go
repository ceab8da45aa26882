package stream

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/stream/internal/htmltree"
)

func TestLongTagsInHTMLGiveTheTreeOfShortOnes(t *testing.T) {
	long := strings.Repeat("y", 3*htmltree.LongTag)
	for _, page := range []string{
		`<p><a x="VALUE">1<p>2</a><b z=VALUE>3</b><i>4</i>`,
		`<svg><g x='VALUE'/>1</svg x="VALUE">2`,
		`<script x="VALUE"><a></script x="VALUE"><!--VALUE-->VALUE<b>`,
		`<table><input x="VALUE" type=hidden></table><a x="VALUE`,
	} {
		want := dumpHTML(t, page, 100, Options{}).String()
		got := dumpHTML(t, strings.ReplaceAll(page, "VALUE", long), readSize, Options{}).String()
		assert.Equal(t, want, strings.ReplaceAll(got, long, "VALUE"), page)
	}
}

func TestTheLimitOnTagsNamesItsCeiling(t *testing.T) {
	var in input
	in.reset(Options{MaxTag: highestMaxTag + 1})
	require.ErrorContains(t, in.tooLong(0), "--max-tag is at its ceiling of 1G")
	assert.NotContains(t, in.tooLong(0).Error(), "raises")
}
