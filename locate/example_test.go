package locate_test

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"
	"testing/iotest"

	"golang.org/x/net/html"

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
	err := errors.Join(
		m.Start("a", locate.Attr{Name: "id", Value: "7"}),
		m.Start("b"),
		m.End("b"),
		m.End("a"),
		m.Close(),
	)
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
	options := locate.Options{Want: locate.Text}
	for m, err := range pairs.Matches(context.Background(), strings.NewReader(shelf), options) {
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

const orders = `<shop xmlns="urn:shop" city="Lyon">
  <order id="1"><item price="3">tea</item><item price="4">jam</item></order>
  <order id="2"><item price="20">pot</item></order>
</shop>`

func ExampleMatch_Decode() {
	p := locate.MustCompile("order")
	options := locate.Options{Want: locate.Standalone}
	for m, err := range p.Matches(context.Background(), strings.NewReader(orders), options) {
		var order struct {
			ID    int      `xml:"id,attr"`
			Items []string `xml:"urn:shop item"`
		}
		if err == nil {
			err = m.Decode(&order)
		}
		fmt.Println(order, err)
	}
	// Output:
	// {1 [tea jam]} <nil>
	// {2 [pot]} <nil>
}

func ExampleSyntax_fields() {
	syntax := locate.Syntax{
		Fields:    []string{"../@city", "sum(item/@price)"},
		Variables: map[string]string{"wanted": "jam"},
	}
	p, err := syntax.Compile("order[item = $wanted]")
	if err == nil {
		err = p.Run(context.Background(), strings.NewReader(orders), locate.Options{}, func(m *locate.Match) error {
			fmt.Println(m.Fields[0], m.Fields[1].Number())
			return nil
		})
	}
	fmt.Println(err)
	// Output:
	// Lyon 7
	// <nil>
}

func ExamplePattern_Evaluate() {
	p := locate.MustCompile("sum(//@price) div count(//item)")
	average, err := p.Evaluate(context.Background(), strings.NewReader(orders), locate.Options{})
	fmt.Println(average, err)
	// Output: 9 <nil>
}

func ExamplePattern_Delete() {
	input := strings.NewReader("<a>x<b/>y</a>\n")
	deleted, err := locate.MustCompile("b").Delete(context.Background(), os.Stdout, input, locate.Options{})
	fmt.Println(deleted, err)
	// Output:
	// <a>xy</a>
	// 1 <nil>
}

func ExamplePattern_RunTokens() {
	decoder := xml.NewDecoder(strings.NewReader(orders))
	p := locate.MustCompile("item[@price > 10]")
	err := p.RunTokens(context.Background(), decoder, locate.Options{Want: locate.Text}, func(m *locate.Match) error {
		fmt.Printf("%s\n", m.Text)
		return nil
	})
	fmt.Println(err)
	// Output:
	// pot
	// <nil>
}

func ExamplePattern_Visit() {
	letters := 0
	visitor := locate.Visitor{
		Enter: func(*locate.Match) error {
			letters = 0
			return nil
		},
		Event: func(e *locate.Event) error {
			letters += len(e.Text)
			return nil
		},
		Leave: func(m *locate.Match) error {
			fmt.Println(m.Attrs, letters)
			return nil
		},
	}
	options := locate.Options{Want: locate.Attrs}
	err := locate.MustCompile("order").Visit(context.Background(), strings.NewReader(orders), options, visitor)
	fmt.Println(err)
	// Output:
	// [{id 1}] 6
	// [{id 2}] 3
	// <nil>
}

func ExamplePattern_RunHTML() {
	root, _ := html.Parse(strings.NewReader("<ul><li>one<li><a href=/2>two</a></ul>"))
	linked, _ := locate.Syntax{Lang: locate.CSS}.Compile("li:has(> a)")
	err := linked.RunHTML(context.Background(), root, locate.Options{}, func(_ *locate.Match, n *html.Node) error {
		fmt.Println(n.FirstChild.Attr[0].Val)
		return nil
	})
	fmt.Println(err)
	// Output:
	// /2
	// <nil>
}
