package invasion

import (
	"cmp"
	"errors"
	"slices"
)

// published holds a run of the paper's two zones, from 1951 to 2058.
type published struct{ invaded, other []Year }

func runPublished(preset, start string, set map[string]float64) (published, error) {
	setup, presetErr := Model().Defaults().WithPreset(preset)
	setup, startErr := setup.From(start)
	setup, setErr := setup.With(set)
	p := parametersOf(setup)
	invaded, other := p.bothZones(agesOf(setup.Start), 2058)
	return published{invaded, other}, errors.Join(presetErr, startErr, setErr)
}

func (r published) at(year int) Year { return r.invaded[year-firstAbaloneYear] }

// greatest returns the year before the projections with the most of something.
func (r published) greatest(of func(Year) float64) Year {
	return slices.MaxFunc(r.invaded[:firstProjected-firstAbaloneYear], func(a, b Year) int { return cmp.Compare(of(a), of(b)) })
}

// crossing returns the first year after the given one in which urchins pass a
// hundredth of their capacity, either way, or the year after the run if they never do.
func (r published) crossing(after int) float64 {
	scarce := func(year int) bool { return r.at(year).Urchins < gone*r.invaded[0].Urchins }
	year := after
	for year-firstAbaloneYear < len(r.invaded) && scarce(year) == scarce(after) {
		year++
	}
	return float64(year)
}
