package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
	"sync/atomic"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/walk"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// A searcher searches one document at a time. It is what the leader and the workers have in common.
type searcher struct {
	plan      *Plan
	kind      output.Kind
	dest      *destination
	bytesRead *atomic.Int64
	filled    filledFields

	// These differ between the leader and each worker.
	outlet
	totals     *console.Totals     // takes the figures of each document
	onProgress func(matches int64) // is called after each read, with the matches of the document so far
	output     output.Output
	// sampled has the heads of this searcher's documents. Once that is full, so is the sample of the whole search.
	sampled Sample
}

// createOutput completes a searcher whose other fields are set.
func (s *searcher) createOutput() {
	destination := output.Destination{Printer: s.out, Notify: s.notice, EndPart: s.dest.commit}
	if len(s.filled.flags) > 0 {
		destination.OnRecord = s.filled.newObserver()
	}
	s.output = s.plan.Output.New(destination)
}

// open opens a file. It returns no input for one that is passed over, or whose trouble it has reported.
func (s *searcher) open(file walk.File) (*walk.Input, error) {
	in, err := s.plan.Files.Open(file)
	switch {
	case err != nil:
		return nil, s.trouble(file.Name, err)
	case in == nil:
		return nil, nil
	case s.dest.hasMade(in):
		in.Close()
		return nil, nil
	case in.Admitted && s.dest.collidesWith(in):
		in.Close()
		return nil, s.trouble(file.Name, errIsOutput)
	}
	return in, nil
}

// reading returns how an input is read. The output is flushed before each wait, so that a live pipe gets live
// answers.
func (s *searcher) reading(jobs int) walk.Reading {
	return walk.Reading{Jobs: jobs, BytesRead: s.bytesRead, BeforeWait: s.out.Flush}
}

// reportWalkError takes the outcome of visiting documents. It reports a failure to read or unpack as trouble.
func (s *searcher) reportWalkError(err error) error {
	if failure, ok := errors.AsType[*walk.Error](err); ok {
		return s.trouble(failure.Name, failure.Err)
	}
	return err
}

// searchDocument searches a file or a member of an archive with a number of jobs.
func (s *searcher) searchDocument(ctx context.Context, doc walk.Document, jobs int) error {
	if s.kind.CopiesInput && doc.Member {
		refusal := fmt.Errorf("--%s does not copy archives; give it one member, as from unzip -p", s.kind.Name)
		return cmp.Or(s.trouble(doc.Name, refusal), errAnswered)
	}
	s.out.BeginFile(doc.Name, s.showsName(doc))
	recorder := &headRecorder{content: doc.Content, size: s.headSize(doc)}
	if recorder.size > 0 {
		doc.Content = recorder
	}
	figures, err := s.runOutput(ctx, doc, jobs)
	if err == nil {
		s.addToSample(doc, recorder.head)
	}
	if doc.Member && errors.Is(err, stream.ErrNotMarkup) {
		// It may be markup that is damaged, which only the checksum at its end can tell.
		_, damage := io.Copy(io.Discard, doc.Content)
		err = cmp.Or(damage, err)
	}
	s.totals.Add(figures)
	summary, found := s.plan.Output.Summary, figures.Matches
	switch {
	case s.out.Err() != nil:
		return s.out.Err()
	case doc.Discovered && (errors.Is(err, stream.ErrNotMarkup) || found == 0 && onlyResemblesMarkup(doc.Name, err)):
		return nil
	case summary == printer.Quiet && found > 0:
		return errAnswered
	}
	s.out.Summarize(summary, found, err == nil)
	if err == nil {
		return nil
	}
	ended := s.trouble(doc.Name, err)
	if !choosesFormat(&s.plan.Reading) && failsAsHTMLWould(err, doc, recorder.head.Data) {
		s.notice(fragmentHint)
	}
	return ended
}

// headSize returns how much of the start of a document hints may need.
func (s *searcher) headSize(doc walk.Document) int {
	if doc.Discovered {
		return s.sampled.room()
	}
	return max(s.sampled.room(), firstTagWithin)
}

func (s *searcher) addToSample(doc walk.Document, head Head) {
	isStray := doc.Discovered && len(head.Data) == 0 && !walk.HasMarkupExtension(doc.Name) // as .gitkeep is
	if s.sampled.room() == 0 || isStray {
		return
	}
	head.Format = formatOf(doc.Name, &s.plan.Reading)
	s.sampled.add(head)
	// If the search has ended, the next write finds out.
	_ = s.sequencer.inOrder(func(r *report) error {
		r.sample.add(head)
		return nil
	})
}

func (s *searcher) showsName(doc walk.Document) bool {
	if names := s.plan.Output.FileNames; names != output.NamesIfSeveral {
		return names == output.NamesAlways
	}
	return doc.Discovered || len(s.plan.Files.Paths) > 1
}

// runOutput gives a document to the output, with the options for it.
func (s *searcher) runOutput(ctx context.Context, doc walk.Document, jobs int) (figures console.Totals, err error) {
	figures.Documents = 1
	if s.plan.MaxCount == 0 { // To the library, a limit of zero is none.
		if s.kind.CopiesInput {
			err = fmt.Errorf("--%s does not go with -m 0", s.kind.Name)
		}
		return figures, err
	}
	options := s.plan.Reading
	options.Jobs = jobs
	options.Format = formatOf(doc.Name, &s.plan.Reading)
	options.Want = s.plan.Output.Want()
	options.Pieces = true
	options.Limit = s.plan.MaxCount
	if s.plan.Output.Summary.NeedsOneMatch() {
		options.Limit = 1
	}
	options.Warn = func(warning *locate.SyntaxError) { s.warn(doc.Name, warning) }
	options.Progress = func(bytes, matches int64) {
		figures.Decompressed = bytes
		s.onProgress(matches)
	}
	figures.Matches, err = s.output.Search(ctx, doc.Content, options)
	return figures, err
}

// choosesFormat reports whether the flags settle the format. Those that only apply to XML do so too.
func choosesFormat(flags *locate.Options) bool {
	return flags.Format != locate.Detect || flags.Strict || flags.Recover || flags.DTD != nil
}

// formatOf tells XML from HTML by the flags, and then by the name of a document.
func formatOf(name string, flags *locate.Options) locate.Format {
	if choosesFormat(flags) {
		return flags.Format
	}
	name = strings.ToLower(name)
	switch path.Ext(name) {
	case ".gz", ".bz2", ".xz", ".zst":
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	switch path.Ext(name) {
	case ".html", ".htm", ".shtml", ".shtm":
		return locate.HTML
	case ".xml", ".xhtml", ".xht":
		return locate.XML
	}
	return locate.Detect
}

// onlyResemblesMarkup recognizes a file such as PHP, which begins with < and fails outside any element.
func onlyResemblesMarkup(name string, err error) bool {
	fault, ok := errors.AsType[*locate.SyntaxError](err)
	return ok && fault.Path == "" && !errors.Is(err, errors.ErrUnsupported) && !walk.HasMarkupExtension(name)
}
