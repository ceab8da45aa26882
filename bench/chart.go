package main

import (
	"fmt"
	"os"
	"strings"
)

// drawChart writes an SVG with a bar for each tool.
func drawChart(file string, rows []speedRow) error {
	const left, width, step = 190, 430, 30
	bars := []struct {
		name, color string
		run         func(speedRow) result
		speed       float64
	}{
		{name: "wc -l", color: "#999", run: func(r speedRow) result { return r.wc }},
		{name: "pfgrep, two cores", color: "#1b6ca8", run: func(r speedRow) result { return r.twoCores }},
		{name: "pfgrep, one core", color: "#1b6ca8", run: func(r speedRow) result { return r.oneCore }},
		{name: "pfgrep, no assembly", color: "#1b6ca8", run: func(r speedRow) result { return r.generic }},
		{name: "xmllint --stream --noout", color: "#999", run: func(r speedRow) result { return r.xmllint }},
		{name: "pugixml", color: "#999", run: func(r speedRow) result { return r.pugixml }},
	}
	fastest := 0.0
	for i, bar := range bars {
		bars[i].speed = meanOver(rows, func(r speedRow) float64 { return r.xmllint.over(bar.run(r)) })
		fastest = max(fastest, bars[i].speed)
	}
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d"`,
		left+width+70, step*len(bars)+45)
	svg.WriteString(` font-family="sans-serif" font-size="14">
<rect width="100%" height="100%" fill="white"/>
<text x="10" y="22" font-weight="bold">Times as fast as xmllint, geometric mean of ten patterns</text>
`)
	for i, bar := range bars {
		top := 38 + step*i
		baseline := top + 15
		length := width * bar.speed / fastest
		fmt.Fprintf(&svg, `<text x="%d" y="%d" text-anchor="end">%s</text>`, left-8, baseline, bar.name)
		fmt.Fprintf(&svg, `<rect x="%d" y="%d" width="%.0f" height="20" fill="%s"/>`, left, top, length, bar.color)
		fmt.Fprintf(&svg, `<text x="%.0f" y="%d">%s</text>`+"\n", left+length+6, baseline, times(bar.speed))
	}
	svg.WriteString("</svg>\n")
	return os.WriteFile(file, []byte(svg.String()), 0o600)
}
