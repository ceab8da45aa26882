package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strings"
)

// An auctionSite writes a document with the element structure of XMark's auction
// site, the same on every run.
type auctionSite struct {
	*bufio.Writer
	random *rand.Rand
}

// auctionFile returns the name and the size of a new file.
func (b *bench) auctionFile(name, prolog string, scale int) (string, int64, error) {
	f, err := os.Create(b.path(name))
	if err != nil {
		return "", 0, err
	}
	err = writeAuctions(f, prolog, scale)
	size, errSize := f.Seek(0, io.SeekCurrent)
	return f.Name(), size, errors.Join(err, errSize, f.Close())
}

// writeAuctions writes about 3.2 KB for each unit of scale.
func writeAuctions(w io.Writer, prolog string, scale int) error {
	s := &auctionSite{bufio.NewWriter(w), rand.New(rand.NewPCG(1, 2))}
	s.write(prolog)
	s.element("site", func() {
		s.element("regions", func() {
			for _, region := range []string{"africa", "asia", "australia", "europe", "namerica", "samerica"} {
				s.list(region, scale/6, s.item)
			}
		})
		s.list("people", scale, s.person)
		s.list("open_auctions", scale/2, s.openAuction)
		s.list("closed_auctions", scale/2, s.closedAuction)
	})
	return s.Flush()
}

func (s *auctionSite) write(text string) { _, _ = s.WriteString(text) } // Flush reports an error

// element takes a name, and after it perhaps attributes.
func (s *auctionSite) element(tag string, content func()) {
	name, _, _ := strings.Cut(tag, " ")
	s.write("<" + tag + ">\n")
	content()
	s.write("</" + name + ">\n")
}

func (s *auctionSite) list(name string, length int, member func(id int)) {
	s.element(name, func() {
		for id := range length {
			member(id)
		}
	})
}

func (s *auctionSite) chance(percent int) bool { return s.random.IntN(100) < percent }

var vocabulary = strings.Fields(`amber barrel candle dangerous eros fable garden harbour island journey kettle
	lantern meadow needle orchard passion quarry river saddle timber umber valley willow yarn`)

func (s *auctionSite) words(most int) string {
	chosen := make([]string, 1+s.random.IntN(most))
	for i := range chosen {
		chosen[i] = vocabulary[s.random.IntN(len(vocabulary))]
	}
	return strings.Join(chosen, " ")
}

// fields writes each of some elements with the given chance.
func (s *auctionSite) fields(percent int, names ...string) {
	for _, name := range names {
		if s.chance(percent) {
			s.write(fmt.Sprintf("<%[1]s>%s</%[1]s>\n", name, s.words(2)))
		}
	}
}

func (s *auctionSite) number(name string, most int) {
	s.write(fmt.Sprintf("<%[1]s>%d</%[1]s>\n", name, 1+s.random.IntN(most)))
}

func (s *auctionSite) reference(name, kind string) {
	s.write(fmt.Sprintf("<%s %[2]s=\"%[2]s%d\"/>\n", name, kind, s.random.IntN(1000)))
}

func (s *auctionSite) prose(name string) {
	s.write("<" + name + ">" + s.words(50))
	for s.chance(35) {
		s.prose([]string{"bold", "emph", "keyword"}[s.random.IntN(3)])
		s.write(s.words(20))
	}
	s.write("</" + name + ">")
}

func (s *auctionSite) paragraphs(depth int) {
	if depth == 0 || s.chance(70) {
		s.prose("text")
		return
	}
	s.list("parlist", 1+s.random.IntN(3), func(int) { s.element("listitem", func() { s.paragraphs(depth - 1) }) })
}

func (s *auctionSite) description() {
	s.element("description", func() {
		s.paragraphs(2)
		if s.random.IntN(60) == 0 { // The query E8 looks for a text this long.
			s.write("<text>" + s.words(4000) + "</text>")
		}
	})
}

func (s *auctionSite) item(id int) {
	s.element(fmt.Sprintf(`item id="item%d"`, id), func() {
		s.fields(100, "location", "quantity", "name", "payment")
		s.description()
		s.reference("incategory", "category")
		s.list("mailbox", s.random.IntN(3), func(int) {
			s.element("mail", func() {
				s.fields(100, "from", "to", "date")
				s.prose("text")
			})
		})
	})
}

func (s *auctionSite) person(id int) {
	s.element(fmt.Sprintf(`person id="person%d"`, id), func() {
		s.fields(100, "name", "emailaddress")
		s.fields(50, "phone")
		if s.chance(50) {
			s.element("address", func() { s.fields(100, "street", "city", "country", "zipcode") })
		}
		s.fields(50, "homepage", "creditcard")
		if s.chance(50) {
			return
		}
		tag := "profile"
		if s.chance(80) {
			tag += fmt.Sprintf(` income="%d"`, s.random.IntN(1+s.random.IntN(1+s.random.IntN(100_000))))
		}
		s.element(tag, func() {
			s.reference("interest", "category")
			s.fields(50, "education", "gender")
			if s.chance(50) {
				s.number("age", 80)
			}
		})
	})
}

func (s *auctionSite) annotation() {
	s.element("annotation", func() {
		s.reference("author", "person")
		s.description()
		s.number("happiness", 10)
	})
}

func (s *auctionSite) openAuction(id int) {
	s.element(fmt.Sprintf(`open_auction id="open_auction%d"`, id), func() {
		for s.number("initial", 100); s.chance(80); {
			s.element("bidder", func() {
				s.fields(100, "date", "time")
				s.reference("personref", "person")
				s.number("increase", 50)
			})
		}
		s.number("current", 300)
		s.reference("itemref", "item")
		s.annotation()
		s.element("interval", func() { s.fields(100, "start", "end") })
	})
}

func (s *auctionSite) closedAuction(int) {
	s.element("closed_auction", func() {
		s.reference("seller", "person")
		s.reference("buyer", "person")
		s.number("price", 300)
		s.fields(100, "date", "quantity", "type")
		s.annotation()
	})
}
