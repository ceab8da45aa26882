package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// hintInputs writes the files for the tests of hints, and returns their folder.
func hintInputs(t *testing.T) string {
	files := map[string]string{
		"shop.xml": `<shop xmlns:n="urn:n"><book id="1" lang="en"><title>Oak C++</title><n:Code n:Key="k">7</n:Code>` +
			`<price>9</price><cost>10</cost><info><year>1999</year></info><blank/></book>` +
			`<book id="2" lang="de"><title>Yew</title><tag v="cafe"/></book><e id="9"><id>1</id></e></shop>`,
		"page.html":    `<ul class=menu><li><a href=x title=t>One</a></ul><script>{"a":1}</script>`,
		"row.xml":      `<?xml version="1.0"?><p n="1"><c/></p>` + "\n" + `<?xml version="1.0"?><p n="2"><c/></p>`,
		"forest.xml":   `<head n="1"/><c/><c/>`,
		"long.xml":     "<map>" + strings.Repeat(`<node k="a" v="b"/>`, 40_000) + `<node k="c" v="cafe"/></map>`,
		"longrow.xml":  strings.Repeat(`<p n="1">`+strings.Repeat("<x/>", 100_000)+"<c/></p>", 2),
		"empty.xml":    "",
		"blank.xml":    "\ufeff \n",
		"fragment.txt": "<div><p>a<br>b</p></div>",
		"list.txt":     "<UL><LI>a<LI>b",
		"prose.txt":    "Hello <b>you</b>",
		"inline.txt":   "<i>a</i> and <b>b</b>",
		"notes.txt":    "if a < b then <c>",
		"feed.xml":     "<rss><link>a</rss>",
		"broken.xml":   "<a><b></a>",
	}
	folder := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(folder, "many"), 0o700))
	for i := range 100 {
		files[fmt.Sprintf("many/%02d.xml", i)] = fmt.Sprintf(`<r><p%d:Item/><e k%[1]d="1"/></r>`, i)
	}
	for name, content := range files {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	return folder
}

// runLine runs a command whose arguments are separated by blanks. In an argument, ~ stands for a blank.
func runLine(t *testing.T, folder, line string) (stderr string, status int) {
	args := strings.Fields(line)
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "~", " ")
	}
	var messages strings.Builder
	command := exec.CommandContext(t.Context(), "pfgrep", args...)
	command.Dir = folder
	command.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	command.Stderr = &messages
	_ = command.Run() // The status tells.
	return messages.String(), command.ProcessState.ExitCode()
}

// hintCases has commands with a mistake, a part of the hint, and the command that follows the hint.
var hintCases = []struct{ line, hint, mended string }{
	{`book[lang="en"] shop.xml`, `lang is an attribute: try 'book[@lang="en"]'`, `book[@lang="en"] shop.xml`},
	{`book[lang="en"][id=1]/title shop.xml`, `'book[@lang="en"][@id=1]/title'`, `book[@lang="en"][@id=1] shop.xml`},
	{`book[title]/lang shop.xml`, `try 'book[title]/@lang'`, `book[title]/@lang shop.xml`},
	{`book[contains(lang,"e")] shop.xml`, `try 'book[contains(@lang,"e")]'`, `book[contains(@lang,"e")] shop.xml`},
	{`a[href] page.html`, `try 'a[@href]'`, `a[@href] page.html`},
	{`book[lang="fr"] shop.xml`, `lang is an attribute, which is written @lang`, ``},
	{`node[v="cafe"] long.xml`, `written @v`, `node[@v="cafe"] long.xml`},
	{`book[lang='en'] shop.xml`, `try "book[@lang='en']"`, ``},
	{`sum(book/id) shop.xml`, `written @id`, `sum(book/@id) shop.xml`},
	{`count(/book) shop.xml`, `//book is one at any depth`, `count(//book) shop.xml`},
	{`-e x -e /book shop.xml`, `try '//book'`, ``},
	{`/book shop.xml`, `<book> is not the outermost element: try '//book'`, `//book shop.xml`},
	{`/book[id=2]/title shop.xml`, `try '//book[@id=2]/title'`, `//book[@id=2]/title shop.xml`},
	{`/node[@k="c"] long.xml`, `//node is one at any depth`, `//node[@k="c"] long.xml`},
	{`--grep cafe shop.xml`, `try the pattern '@*'`, `--grep cafe @* shop.xml`},
	{`--grep CAFE -i tag shop.xml`, `try the pattern 'tag/@*'`, `--grep CAFE -i tag/@* shop.xml`},
	{`--grep cafe book|e shop.xml`, `try the pattern '(book|e)//@*'`, `--grep cafe (book|e)//@* shop.xml`},
	{`--grep cafe long.xml`, `the pattern '@*'`, `--grep cafe @* long.xml`},
	{`Yew shop.xml`, `use --grep 'Yew'`, `--grep Yew shop.xml`},
	{`C++ shop.xml`, `use --grep 'C\+\+'`, `--grep C\+\+ shop.xml`},
	{`ul.menu page.html`, `add --css`, `--css ul.menu page.html`},
	{`book~>~title shop.xml`, `add --css`, `--css book~>~title shop.xml`},
	{`--css Code shop.xml`, `try *|Code`, `--css *|Code shop.xml`},
	{`--css [key] shop.xml`, `try *|Key`, `--css [*|Key] shop.xml`},
	{
		`--lang datalog p(X):-label_Code(X).?-p. shop.xml`, `try label(X, "*:Code")`,
		`--lang datalog p(X):-label(X,"*:Code").?-p. shop.xml`,
	},
	{`@key shop.xml`, `try @*:Key`, `@*:Key shop.xml`},
	{`-r item many`, `the input has <p0:Item>`, `-r *:Item many`},
	{`-r e[k7] many`, `try 'e[@k7]'`, `-r e[@k7] many`},

	{`book empty.xml blank.xml`, `the input is empty`, ``},
	{`count(a) empty.xml`, `the input is empty`, ``},
	{`--outline empty.xml`, `the input is empty`, ``},
	{`p fragment.txt`, `add --html`, `--html p fragment.txt`},
	{`b prose.txt`, `add --html`, `--html b prose.txt`},
	{`b inline.txt`, `add --html`, `--html b inline.txt`},
	{`li list.txt`, `add --html`, `--html li list.txt`},

	{`-F titel book shop.xml`, `the field titel was empty in every record: try -F 'title'`, `-F title book shop.xml`},
	{`--csv -F l=lang book shop.xml`, `field l was empty in every record: try -F 'l=@lang'`, `-F l=@lang book shop.xml`},
	{`--jsonl -F @title book shop.xml`, `try -F 'title'`, ``},
	{`--tally -F year book shop.xml`, `try -F './/year'`, `-F .//year book shop.xml`},
	{`-m1 -F /title book shop.xml`, `try -F 'title'`, ``},
	{`-F string(code) book shop.xml`, `try -F 'string(n:Code)'`, `-F string(n:Code) book shop.xml`},
	{`--css -F titel book shop.xml`, `try -F 'title'`, `--css -F title book shop.xml`},
	{`-F @id -F isbn book shop.xml`, "the field isbn was empty in every record\n", ``},
	{`-r -F @k e many`, "the field k was empty in every record\n", ``},
	{`-F /p/@n c row.xml`, `row.xml:2:22: warning: a second <p>`, `-F ancestor::p/@n c row.xml`},
	{`-F /p/@n c longrow.xml`, `write ancestor::p/@n`, `-F ancestor::p/@n c longrow.xml`},
	{`c[/p/@n=2] row.xml`, `write ancestor::p/@n`, `c[ancestor::p/@n=2] row.xml`},
	{`c[count(/p/c)>string(.)] row.xml`, `write ancestor::p/c`, ``},

	{`-F @id -o a.csv book shop.xml`, `named like CSV, but gets TSV: add --csv`, `-F @id -o a.csv --csv book shop.xml`},
	{`-F @id --csv -o a.JSONL.gz book shop.xml`, `use --jsonl in place of --csv`, ``},
	{`-o a.json book[@id] shop.xml`, `gets XML: add --jsonl`, `-o a.json --jsonl book[@id] shop.xml`},
	{`-o a.tsv --wrap w book shop.xml`, "named like TSV, but gets XML\n", ``},
	{`-o a.xml --json book shop.xml`, "named like XML, but gets JSON\n", ``},
	{`-o a.xlsx --csv book shop.xml`, "named like Excel, but gets CSV\n", ``},
}

func TestAHintIsGivenOnceForAnyJobsAndItsSuggestionWorks(t *testing.T) {
	folder := hintInputs(t)
	for _, c := range hintCases {
		hint, _ := runLine(t, folder, "-j1 "+c.line)
		assert.Equal(t, 1, strings.Count(hint, c.hint), "%s gives %q", c.line, hint)
		withJobs, _ := runLine(t, folder, "-j3 "+c.line)
		assert.Equal(t, hint, withJobs, c.line)
		if c.mended != "" {
			stderr, status := runLine(t, folder, c.mended)
			assert.Zero(t, status, c.mended)
			assert.Empty(t, stderr, c.mended)
		}
	}
}

func TestARightCommandGetsNoHint(t *testing.T) {
	folder := hintInputs(t)
	for _, line := range []string{
		`e[id="9"] shop.xml`, `e[name="x"] shop.xml`, `book[@lang="fr"] shop.xml`, `book[title="lang"] shop.xml`,
		`magazine shop.xml`, `java.version shop.xml`, `x:y shop.xml`,
		`price~>~cost shop.xml`, `book[price>cost] shop.xml`,
		`/shop/title shop.xml`, `/magazine shop.xml`, `/shop[@id] shop.xml`, `title/id shop.xml`,
		`book[@Price] shop.xml`, `book[@id]/Lang shop.xml`, `@n shop.xml`, `book[lang("fr")] shop.xml`,
		`--grep tea shop.xml`, `--grep cafe title shop.xml`, `--css book.new shop.xml`, `way long.xml`,
		`table page.html`, `a[@href="y"] page.html`, `magazine empty.xml shop.xml`,
		`-q book empty.xml`, `-q /book shop.xml`,
		`-F year=info/year -F tag/@v book shop.xml`, `-F count(x) -F x="" book shop.xml`, `-c -F x book shop.xml`,
		`-F x magazine shop.xml`, `-r -F @k99 e many`, `-F /shop/book/@id e shop.xml`, `-F /head/@n c forest.xml`,
		`a shop.xml`, `count(x) shop.xml`, `count(book[@id=7]) shop.xml`, "x[.='\xff'] shop.xml",
		`/p/@n row.xml`, `sum(/p/@n) row.xml`, `c[.="(/p"] row.xml`, `-F ../@n c row.xml`, `-F //p/@n c row.xml`,
		`-o a.xml book shop.xml`, `-o a.txt -F @id book shop.xml`, `-o a.json --jsonl book shop.xml`,
		`-o a.csv.gz --csv book shop.xml`, `-o a.json --text script page.html`, `-o a.json script/text() page.html`,
		`-o a.csv book/@id shop.xml`, `-o a.csv -c book shop.xml`, `-o a.html --delete script page.html`,
	} {
		stderr, _ := runLine(t, folder, line)
		assert.Empty(t, stderr, line)
	}
}

func TestAnErrorGetsNoWrongHint(t *testing.T) {
	folder := hintInputs(t)
	for _, line := range []string{
		`a feed.xml`, `a broken.xml`, `a notes.txt`,
		`--xml p fragment.txt`, `--strict p fragment.txt`, `--css a:frist-child shop.xml`,
		`sibling::a shop.xml`, `--max-pattern-nesting 1 a[b] shop.xml`, `a| shop.xml`, `a[b shop.xml`,
	} {
		stderr, status := runLine(t, folder, line)
		assert.Equal(t, statusTrouble, status, line)
		assert.NotRegexp(t, `--(html|css|grep)`, stderr, line)
	}
}
