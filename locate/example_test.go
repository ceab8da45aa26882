package locate_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"strings"
	"testing/iotest"

	"github.com/pfgrep/pfgrep/locate"
)

const shelf = `<shelf>
  <book id="b1"><title>Forests</title><price>8</price></book>
  <book id="b2"><title>Hedges</title><price>12</price></book>
</shelf>`

func Example() {
	cheap := locate.MustCompile("//book[price < 10]/title")
	options := locate.Options{Want: locate.Text | locate.Position}
	for m, err := range cheap.Matches(context.Background(), strings.NewReader(shelf), options) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("line %d: %s\n", m.Line, m.Text)
	}
	// Output: line 2: Forests
}

func ExampleMux() {
	var mux locate.Mux
	err := errors.Join(
		mux.Handle("book", locate.Attrs, func(m *locate.Match) error {
			id, _ := m.Attr("id")
			fmt.Println("book", id)
			return nil
		}),
		mux.Handle("price[. > 10]", locate.Source, func(m *locate.Match) error {
			fmt.Printf("dear: %s\n", m.Source)
			return nil
		}),
		mux.Run(context.Background(), strings.NewReader(shelf), locate.Options{}),
	)
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// book b1
	// book b2
	// dear: <price>12</price>
}

func ExampleMatcher() {
	m := locate.MustCompile("a[b]/@id").NewMatcher(context.Background(), locate.Options{Want: locate.Text},
		func(m *locate.Match) error {
			fmt.Printf("found %s\n", m.Text)
			return nil
		})
	err := errors.Join(m.Start("a", locate.Attr{Name: "id", Value: "7"}), m.Start("b"), m.End("b"), m.End("a"), m.Close())
	if err != nil {
		log.Fatal(err)
	}
	// Output: found 7
}

func Example_tuples() {
	pairs, err := locate.Syntax{Lang: locate.MSO}.Compile("title in <title> & nextSibling(title, price)")
	if err != nil {
		log.Fatal(err)
	}
	for m, err := range pairs.Matches(context.Background(), strings.NewReader(shelf), locate.Options{Want: locate.Text}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s costs %s\n", m.Tuple[0].Text, m.Tuple[1].Text)
	}
	// Output:
	// Forests costs 8
	// Hedges costs 12
}

func ExampleCompare() {
	c, err := locate.Compare(locate.MustCompile("book[price = 8]"), locate.MustCompile("price[. < 10]/parent::book"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Relation)
	fmt.Print(c.OnlySecond)
	// Output:
	// subset
	// <book><price>9</price></book>
}

func ExampleMatcher_Write() {
	m := locate.MustCompile("book[2]/title").NewMatcher(context.Background(), locate.Options{Want: locate.Source},
		func(m *locate.Match) error {
			fmt.Printf("%s\n", m.Source)
			return nil
		})
	_, err := io.Copy(m, iotest.OneByteReader(strings.NewReader(shelf)))
	if err := errors.Join(err, m.Close()); err != nil {
		log.Fatal(err)
	}
	// Output: <title>Hedges</title>
}
