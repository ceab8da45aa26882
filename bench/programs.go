package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
)

// A generator adds one more record to a document.
type generator func(*bytes.Buffer, *rand.Rand)

func chapter(text *bytes.Buffer, random *rand.Rand) {
	for _, level := range []int{1, 2, 3, 3, 2, 2 + random.IntN(2), 3} {
		fmt.Fprintf(text, "<h%d>Heading <em>%d</em></h%[1]d>\n", level, random.Int32())
		const paragraph = "<p>Some prose with a <a href='#'>link</a> in the middle of it.</p>\n"
		text.WriteString(strings.Repeat(paragraph, random.IntN(4)))
	}
}

func formula(text *bytes.Buffer, random *rand.Rand) { term(text, random, 5) }

func term(text *bytes.Buffer, random *rand.Rand, depth int) {
	if depth == 0 || random.IntN(3) == 0 {
		fmt.Fprintf(text, "<cn>%d</cn>", random.IntN(1000))
		return
	}
	text.WriteString([]string{"<apply><plus/>", "<apply><times/>"}[random.IntN(2)])
	for range 2 + random.IntN(2) {
		term(text, random, depth-1)
	}
	text.WriteString("</apply>")
}

// order adds a customer and an order, which in half of the cases names that customer.
func order(text *bytes.Buffer, random *rand.Rand) {
	id := text.Len()
	fmt.Fprintf(text, "<customer id='c%d'><name>n%d</name></customer>", id, random.Int32())
	buyer := max(id-random.IntN(2)*100, 0)
	fmt.Fprintf(text, "<order by='c%d'><sum>%d</sum></order>", buyer, random.Int32())
}

// generated writes a document of at least size bytes, and returns its path.
func (b *bench) generated(size int, add generator) (file string, err error) {
	text, random := bytes.NewBufferString("<all>"), rand.New(rand.NewPCG(1, 1))
	for text.Len() < size {
		add(text, random)
	}
	text.WriteString("</all>\n")
	return b.path("generated.xml"), os.WriteFile(b.path("generated.xml"), text.Bytes(), 0o600)
}

func (b *bench) programs() error {
	heading("MTran beside xsltproc, on one core", "program", "input, MB", "ms", "xsltproc, ms", "times as fast")
	for _, c := range []struct {
		name string
		add  generator
	}{{"contents", chapter}, {"mathml", formula}} {
		for _, size := range []int{1, 10} {
			file, err := b.generated(size*megabyte, c.add)
			if err != nil {
				return err
			}
			ours, theirs, err := b.medianPair(
				b.pfgrep("-f", "testdata/queries/"+c.name+".mtran", file).onCores(oneCore),
				peer("xsltproc", "bench/peers/"+c.name+".xsl", file).onCores(oneCore))
			if err != nil {
				return err
			}
			if ours.stdout != theirs.stdout {
				return fmt.Errorf("%s.mtran and its stylesheet differ on %s", c.name, file)
			}
			row(c.name+".mtran", fmt.Sprint(size), milliseconds(ours.took), milliseconds(theirs.took),
				b.atLeast(theirs.over(ours), 1))
		}
	}
	return b.largeInputs()
}

func (b *bench) largeInputs() error {
	heading("Programs on large inputs", "input", "language", "program", "results", "seconds", "peak, MB")
	orders, err := b.generated(19*megabyte, order)
	if err != nil {
		return err
	}
	const records, million = "each `software` of mame.xml", "a million nodes"
	for _, c := range []struct{ input, lang, program string }{
		{records, "mtran", "{gather d :: root/<description>/d :: game[d {gather r :: r in <rom> :: r}]}"},
		{records, "unql", "select {game: {name: D, rom: R}} where {software: {description: D, _*.rom: {@crc: R}}} in db"},
		{records, "rules", "crc(P, V) :- root(R), link(R, X, P), atomic(X, V) || P in _*.rom.@crc."},
		{million, "unql", "select {sale: {to: N, sum: S}} " +
			"where {all: {customer: {@id: I, name: N}, order: {@by: I, sum: S}}} in db"},
		{million, "rules", "sale(C, O) :- link(C, I, @id), atomic(I, V), link(O, B, @by), atomic(B, V)."},
	} {
		search, most := b.pfgrep("-c", "--lang", c.lang, c.program, orders), 1000.0
		if c.input == records {
			search, most = b.pfgrep("-c", "--lang", c.lang, "--each", "software", c.program, b.path("mame.xml")), 64
		}
		r, peak, err := search.peakMemory()
		if err != nil {
			return err
		}
		row(c.input, c.lang, code(c.program), r.stdout,
			b.target(seconds(r.took), r.took.Seconds() < 10), b.peakBelow(peak, most))
	}
	return nil
}
