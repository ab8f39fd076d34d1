package chart

import (
	"encoding/xml"
	"fmt"
	"html/template"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestAxesEndAtARoundNumber(t *testing.T) {
	for top, want := range map[float64]string{1: "0% 20% 40% 60% 80% 100%", 0.0525: "0% 2% 4% 6%", 0.0105: "0% 0.5% 1% 1.5%", 0.1: "0% 2% 4% 6% 8% 10%"} {
		var labels []string
		for _, tick := range NewAxis(top) {
			labels = append(labels, percent(tick))
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("up to %v: %s, want %s", top, got, want)
		}
	}
}

func TestAShareStandsWhereItsIntervalLies(t *testing.T) {
	bar := string(Share(0.2, 0.5))
	for _, want := range []string{`width="20.00%" y="0" height="8" class="sure"`, `width="50.00%" y="0" height="8" class="doubt"`} {
		if !strings.Contains(bar, want) {
			t.Errorf("%s is missing from %s", want, bar)
		}
	}
}

func TestBoxesStayInsideTheDiagramAndApart(t *testing.T) {
	const name = `<b>"&`
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		d, count := Diagram{Label: name, Layers: make([]Layer, 1+random.IntN(8))}, 0
		for i := range d.Layers {
			for range 1 + random.IntN(6) {
				n := &Node{Name: name, Size: random.IntN(1000), Notes: make([]Note, random.IntN(4))}
				d.Layers[i].Nodes, count = append(d.Layers[i].Nodes, n), count+1
				d.Flows = append(d.Flows, Flow{From: d.Layers[0].Nodes[0], To: n})
			}
		}
		for _, drawing := range []template.HTML{d.Wide(), d.Narrow()} {
			type rect struct {
				X int `xml:"x,attr"`
				Y int `xml:"y,attr"`
				W int `xml:"width,attr"`
				H int `xml:"height,attr"`
			}
			var svg struct {
				View  string   `xml:"viewBox,attr"`
				Boxes []rect   `xml:"g>rect"`
				Texts []string `xml:"g>text"`
			}
			if err := xml.Unmarshal([]byte(drawing), &svg); err != nil || len(svg.Boxes) != count || svg.Texts[0] != name {
				t.Fatalf("%d boxes of %d, with the texts %q (%v)", len(svg.Boxes), count, svg.Texts, err)
			}
			var width, height int
			if _, err := fmt.Sscanf(svg.View, "0 0 %d %d", &width, &height); err != nil {
				t.Fatal(err)
			}
			for i, a := range svg.Boxes {
				if a.X < 0 || a.Y < 0 || a.X+a.W > width || a.Y+a.H > height {
					t.Fatalf("%v lies outside %s", a, svg.View)
				}
				for _, b := range svg.Boxes[:i] {
					if min(a.X+a.W, b.X+b.W) > max(a.X, b.X) && min(a.Y+a.H, b.Y+b.H) > max(a.Y, b.Y) {
						t.Fatalf("%v covers %v", a, b)
					}
				}
			}
		}
	}
}
