package production

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/holdfast/holdfast/reports/findings"
)

// Standardize makes an index from surveys of a changing set of sites: the year
// effects of a Poisson model with a site and a year effect and the area sampled
// as exposure, scaled to the mean site. SE must be in the unit of the values.
//
// Years can be compared only through the sites they share. Where the surveys
// fall into groups of years that cannot, each group is an index of its own. A
// year in which nothing was found has the value 0.
func Standardize(name, unit string, points []findings.Point) []Index {
	found := map[int]bool{}
	for _, p := range points {
		found[p.Year] = found[p.Year] || p.Value > 0
	}
	groups := comparableGroups(points)
	indices := make([]Index, max(len(groups), 1))
	for i := range indices {
		indices[i] = Index{Name: name, Unit: unit}
		if i < len(groups) {
			indices[i].Points = yearEffects(groups[i])
		}
		if len(groups) > 1 {
			indices[i].Name = fmt.Sprintf("%s from %d", name, indices[i].Points[0].Year)
		}
	}
	first := &indices[0]
	for year, something := range found {
		if !something {
			first.Points = append(first.Points, Observation{Year: year})
		}
	}
	slices.SortFunc(first.Points, func(a, b Observation) int { return cmp.Compare(a.Year, b.Year) })
	return indices
}

// comparableGroups splits the points into the parts within which the model has
// a finite fit, earliest first. Those are the strong components of the graph in
// which a site points to each year it was surveyed in, and a year back to each
// site where something was found.
func comparableGroups(points []findings.Point) [][]findings.Point {
	sites := map[string]simple.Node{}
	links := simple.NewDirectedGraph()
	for _, p := range points {
		if _, ok := sites[p.Site]; !ok {
			sites[p.Site] = simple.Node(math.MinInt32 + len(sites))
		}
		links.SetEdge(simple.Edge{F: sites[p.Site], T: simple.Node(p.Year)})
		if p.Value > 0 {
			links.SetEdge(simple.Edge{F: simple.Node(p.Year), T: sites[p.Site]})
		}
	}
	component := map[int64]int{}
	for c, nodes := range topo.TarjanSCC(links) {
		for _, node := range nodes {
			component[node.ID()] = c
		}
	}
	groups := map[int][]findings.Point{}
	byYear := slices.Clone(points)
	slices.SortStableFunc(byYear, func(a, b findings.Point) int { return cmp.Compare(a.Year, b.Year) })
	for _, p := range byYear {
		if c := component[int64(p.Year)]; c == component[sites[p.Site].ID()] {
			groups[c] = append(groups[c], p)
		}
	}
	return slices.SortedFunc(maps.Values(groups), func(a, b []findings.Point) int { return cmp.Compare(a[0].Year, b[0].Year) })
}

// yearEffects fits the model by matching the site and year totals in turn. The points are in order of year.
func yearEffects(points []findings.Point) []Observation {
	var years []Observation
	siteOf, yearOf, numbers := make([]int, len(points)), make([]int, len(points)), map[string]int{}
	areas := slices.Repeat([]float64{1}, len(points))
	known := !slices.ContainsFunc(points, func(p findings.Point) bool { return p.AreaM2 <= 0 })
	for i, p := range points {
		if _, ok := numbers[p.Site]; !ok {
			numbers[p.Site] = len(numbers)
		}
		if i == 0 || p.Year != points[i-1].Year {
			years = append(years, Observation{Year: p.Year})
		}
		siteOf[i], yearOf[i] = numbers[p.Site], len(years)-1
		if known {
			areas[i] = p.AreaM2
		}
	}
	// balance sets one kind of effect given the other, and returns the largest relative change.
	balance := func(effects []float64, of []int, others []float64, otherOf []int) (change float64) {
		total, expected := make([]float64, len(effects)), make([]float64, len(effects))
		for i, p := range points {
			total[of[i]] += areas[i] * p.Value
			expected[of[i]] += areas[i] * others[otherOf[i]]
		}
		for k := range effects {
			change = max(change, math.Abs(effects[k]*expected[k]/total[k]-1))
			effects[k] = total[k] / expected[k]
		}
		return change
	}
	site, year := make([]float64, len(numbers)), slices.Repeat([]float64{1}, len(years))
	for range 20000 {
		balance(site, siteOf, year, yearOf)
		if balance(year, yearOf, site, siteOf) < 1e-13 {
			break
		}
	}
	meanSite := 0.0
	for _, effect := range site {
		meanSite += effect / float64(len(site))
	}
	totals, variances := make([]float64, len(years)), make([]float64, len(years))
	for i, p := range points {
		totals[yearOf[i]] += areas[i] * p.Value
		variances[yearOf[i]] += areas[i] * p.SE * areas[i] * p.SE
	}
	for k := range years {
		years[k].Value, years[k].LogSE = year[k]*meanSite, math.Sqrt(variances[k])/totals[k]
	}
	return years
}
