package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/pfgrep/pfgrep/locate"
)

const (
	closedAuction = "/site/closed_auctions/closed_auction"
	openAuction   = "/site/open_auctions/open_auction"
	notBothSides  = "(not(bidder/following::bidder) or not(bidder/preceding::bidder))"
	bothSides     = "(bidder/following::bidder and bidder/preceding::bidder)"
)

// The queries of Franceschet's XPathMark. The first is the measure for the others.
var xpathMark = []struct{ name, pattern string }{
	{"A1", closedAuction + "/annotation/description/text/keyword"},
	{"A2", "//closed_auction//keyword"},
	{"A3", closedAuction + "//keyword"},
	{"A4", closedAuction + "[annotation/description/text/keyword]/date"},
	{"A5", closedAuction + "[descendant::keyword]/date"},
	{"A6", "/site/people/person[profile/gender and profile/age]/name"},
	{"A7", "/site/people/person[phone or homepage]/name"},
	{"A8", "/site/people/person[address and (phone or homepage) and (creditcard or profile)]/name"},
	{"B1", "/site/regions/*/item[parent::namerica or parent::samerica]/name"},
	{"B2", "//keyword/ancestor::listitem/text/keyword"},
	{"B3", openAuction + "/bidder[following-sibling::bidder]"},
	{"B4", openAuction + "/bidder[preceding-sibling::bidder]"},
	{"B5", "/site/regions/*/item[following::item]/name"},
	{"B6", "/site/regions/*/item[preceding::item]/name"},
	{"B7", "//person[profile/@income]/name"},
	{"B8", openAuction + "[bidder and not(bidder/preceding-sibling::bidder)]/interval"},
	{"B9", openAuction + "[" + notBothSides + " or " + bothSides + "]/interval"},
	{"B10", openAuction + "[" + notBothSides + " and " + bothSides + "]/interval"},
}

// axes checks counts on a small document, since xmllint takes quadratic time for
// some of the queries, and measures on a large one.
func (b *bench) axes() error {
	const longestCompile, leastSpeed, mostMemory = 100 * time.Millisecond, 0.5, 32
	small, _, errSmall := b.auctionFile("auction-small.xml", "", 600)
	large, size, errLarge := b.auctionFile("auction.xml", "", 30_000)
	if err := errors.Join(errSmall, errLarge); err != nil {
		return err
	}
	var commands []command
	for _, q := range xpathMark {
		commands = append(commands, b.pfgrep("-c", q.pattern, large).onCores(oneCore))
	}
	results, err := b.medians(commands...)
	if err != nil {
		return err
	}
	heading(fmt.Sprintf("XPathMark on %.0f MB of auctions, counting on one core", float64(size)/megabyte),
		"query", "matches", "compile, ms", "ms", "speed over A1's", "peak, MB")
	for i, q := range xpathMark {
		ours, errOurs := b.pfgrep("-c", q.pattern, small).run()
		theirs, errTheirs := peer("xmllint", "--xpath", "count("+q.pattern+")", small).run()
		compile, errCompile := b.compileTime(locate.Syntax{}, q.pattern)
		_, peak, errPeak := commands[i].peakMemory()
		if err := errors.Join(errOurs, errTheirs, errCompile, errPeak); err != nil {
			return err
		}
		if ours.stdout != theirs.stdout {
			return fmt.Errorf("%s: pfgrep counts %s, xmllint %s", q.name, ours.stdout, theirs.stdout)
		}
		speed := results[0].over(results[i])
		row(q.name, results[i].stdout, b.timeBelow(compile, longestCompile), milliseconds(results[i].took),
			b.atLeast(speed, leastSpeed), b.peakBelow(peak, mostMemory))
	}
	return nil
}
