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
		bars[i].speed = geometricMean(rows, func(r speedRow) float64 { return r.xmllint.over(bar.run(r)) })
		fastest = max(fastest, bars[i].speed)
	}
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="14">
<rect width="100%%" height="100%%" fill="white"/>
<text x="10" y="22" font-weight="bold">Times as fast as xmllint, geometric mean of ten patterns</text>
`, left+width+70, step*len(bars)+45)
	for i, bar := range bars {
		y, length := 38+step*i, width*bar.speed/fastest
		fmt.Fprintf(&svg, `<text x="%d" y="%d" text-anchor="end">%s</text><rect x="%d" y="%d" width="%.0f" height="20" fill="%s"/><text x="%.0f" y="%[2]d">%[9]s</text>`+"\n",
			left-8, y+15, bar.name, left, y, length, bar.color, left+length+6, times(bar.speed))
	}
	return os.WriteFile(file, []byte(svg.String()+"</svg>\n"), 0o600)
}
