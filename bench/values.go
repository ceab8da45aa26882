package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

// The rest of XPathMark. Those that are bounded must not hold the document.
var valueQueries = []struct {
	name, pattern string
	bounded       bool
}{
	{"C1", `/site/people/person[profile/age >= 18 and profile/@income < 10000 and address/city != "Dallas"]/name`, true},
	{"C2", openAuction + "[bidder/increase = current]/interval", true},
	{"C3", "/site/people/person[profile/@income = " + openAuction + "/current]/name", false},
	{"C5", `id("person0")/name`, false},
	{"D1", openAuction + "[(count(bidder) mod 2) = 0]/interval", true},
	{"D2", "count(//text) + count(//bold) + count(//emph) + count(//keyword)", true},
	{"D3", openAuction + "[sum(bidder/increase) > 10 * initial]/interval", true},
	{"D4", openAuction + "[sum(bidder/increase) != (current - initial)]/interval", true},
	{"D5", openAuction + "[bidder and (sum(bidder/increase) div count(bidder)) > 2 * initial]/interval", true},
	{"E2", "/site/regions/europe/item/description/descendant::keyword[last()]", false},
	{"E3", "//keyword/ancestor::listitem[1]/text/keyword", false},
	{"E5", "/site/regions/*/item[preceding::item[100] and following::item[100]]/name", false},
	{"E6", "/site/regions/*/item[contains(description, name)]/name", true},
	{"E7", `/site/regions/*/item[contains(substring-before(description, "eros"), "passion") ` +
		`and contains(substring-after(description, "eros"), "dangerous")]/name`, true},
	{"E8", `/site/regions/*/item[string-length(translate(normalize-space(description)," ","")) > 10000]/name`, true},
}

// values compares the output with xmllint's on a small document, and measures on a large one.
func (b *bench) values() (err error) {
	const mostMemory, ids = 64, "<!DOCTYPE site [<!ATTLIST person id ID #REQUIRED>]>\n"
	small, _, errSmall := b.auctionFile("auction-ids.xml", ids, 600)
	large, size, errLarge := b.auctionFile("auction-large.xml", ids, 310_000)
	if err := errors.Join(errSmall, errLarge); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.Remove(large)) }()
	heading(fmt.Sprintf("XPathMark with values on %.2f GB of auctions, printing", float64(size)/gigabyte),
		"query", "lines on 2 MB, as xmllint's", "seconds", "peak, MB")
	for _, q := range valueQueries {
		ours, errOurs := b.pfgrep(q.pattern, small).run()
		theirs, errTheirs := peer("xmllint", "--xpath", q.pattern, small).run()
		search := b.pfgrep(q.pattern, large)
		search.output = io.Discard
		r, peak, errPeak := search.peakMemory()
		if err := errors.Join(errOurs, errTheirs, errPeak); err != nil {
			return err
		}
		if ours.stdout != theirs.stdout || ours.stdout == "" {
			return fmt.Errorf("%s: pfgrep prints %.200q, xmllint %.200q", q.name, ours.stdout, theirs.stdout)
		}
		row(q.name, fmt.Sprint(1+strings.Count(ours.stdout, "\n")), seconds(r.took),
			b.target(fmt.Sprintf("%.0f", peak), peak < mostMemory || !q.bounded))
	}
	return nil
}
