package invasion

import (
	"math"
	"slices"
)

// Index is a series taken to be proportional to some part of the zone, with
// lognormal error.
type Index struct {
	// Series, Label and Unit are passed on to the findings.
	Series, Label, Unit string
	Follows             func(*Year) float64
	Years               []int
	// Values must be above zero, unless the index is Counted.
	Values []float64
	// Counted marks a survey in which a zero is an observation. A small
	// constant is added to it, and to its prediction, before taking logs.
	Counted bool
}

const (
	// countOffset is that constant, as a share of the survey's greatest value.
	countOffset = 0.02
	// leastSigma keeps a short series that is matched exactly from deciding the fit alone.
	leastSigma = 0.02
	// shortfallSD is the error on a catch that the stock cannot supply, as a share of it.
	shortfallSD = 0.2
)

// observed is an Index made ready for many comparisons.
type observed struct {
	Index
	offset, total float64
	logValues     []float64
	// weight is the number of values that say something of sigma. Years of zeros,
	// which a collapsed model matches exactly, would make the rest seem precise.
	weight float64
	// expected is the last prediction, in the index's unit.
	expected  []float64
	residuals []float64
	sigma     float64
}

func observe(index Index) observed {
	o := observed{Index: index, expected: make([]float64, len(index.Values)), residuals: make([]float64, len(index.Values))}
	if index.Counted {
		o.offset = countOffset * slices.Max(index.Values)
	}
	for _, value := range index.Values {
		o.total += value
		o.weight += value / (value + o.offset)
		o.logValues = append(o.logValues, math.Log(value+o.offset))
	}
	return o
}

// nll is the negative log-likelihood of the index at its best catchability and sigma.
func (o *observed) nll(years []Year) float64 {
	total := 0.0
	for i, year := range o.Years {
		o.expected[i] = o.Follows(&years[year-years[0].Year])
		total += o.expected[i]
	}
	// A trace of everything keeps the fit finite where the model has none.
	trace := 1e-6*total + 1e-100
	for i := range o.expected {
		o.expected[i] = (o.expected[i] + trace) * o.total / (total + trace)
	}
	n, squares := o.weight, o.fitCatchability()
	o.sigma = max(math.Sqrt(squares/n), leastSigma)
	return n*math.Log(o.sigma*math.Sqrt(2*math.Pi)) + squares/(2*o.sigma*o.sigma)
}

// fitCatchability rescales expected by Gauss-Newton steps in log q, of which
// the first is exact where there is no offset, and returns the sum of squares.
func (o *observed) fitCatchability() (squares float64) {
	for range 50 {
		var pull, curvature float64
		squares = 0
		for i, expected := range o.expected {
			residual, slope := o.logValues[i]-math.Log(expected+o.offset), expected/(expected+o.offset)
			pull, curvature, squares = pull+slope*residual, curvature+slope*slope, squares+residual*residual
			o.residuals[i] = residual
		}
		step := pull / curvature
		if math.Abs(step) < 1e-9 {
			break
		}
		factor := math.Exp(min(max(step, -5), 5))
		for i := range o.expected {
			o.expected[i] *= factor
		}
	}
	return squares
}

// likelihood is that of the estimated parameters, each given as
// the log of its ratio to a central value. It serves one goroutine.
type likelihood struct {
	history  *history
	recorded []Species
	free     []freeParameter
	fields   []*float64
	indices  []observed
	last     int
	years    []Year
	// residuals are those of the last call to nll, and weights their inverse standard deviations.
	residuals, weights []float64
}

// freeParameter is searched for between centre e^low and centre e^high.
type freeParameter struct {
	place             int // in Setup.Values
	centre, low, high float64
}

func (f freeParameter) value(x float64) float64 {
	return f.centre * math.Exp(f.within(x))
}

func (f freeParameter) within(x float64) float64 { return min(max(x, f.low), f.high) }

// nll returns the negative log-likelihood.
func (l *likelihood) nll(x []float64) float64 {
	l.residuals, l.weights = l.residuals[:0], l.weights[:0]
	nll := 0.0
	for i, f := range l.free {
		*l.fields[i] = f.value(x[i])
	}
	l.years = l.history.run(l.years, l.last, nil)
	for i := range l.indices {
		index := &l.indices[i]
		nll += index.nll(l.years)
		for _, residual := range index.residuals {
			l.add(residual, index.sigma)
		}
	}
	return nll + l.shortfall()
}

// add records a residual and returns its cost.
func (l *likelihood) add(residual, sd float64) float64 {
	l.residuals, l.weights = append(l.residuals, residual), append(l.weights, 1/sd)
	return residual * residual / (2 * sd * sd)
}

// shortfall is the cost of catches that were landed, but that the modelled
// stocks could not have supplied.
func (l *likelihood) shortfall() float64 {
	cost := 0.0
	for i := range l.years {
		y := &l.years[i]
		for _, species := range l.recorded {
			for sector, wanted := range y.Wanted[species] {
				if wanted > 0 {
					cost += l.add(1-y.Taken[species][sector]/wanted, shortfallSD)
				}
			}
		}
	}
	return cost
}
