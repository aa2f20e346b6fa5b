package sensitivity

import (
	"errors"
	"maps"
	"slices"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/models"
)

// Ranges returns, by symbol, the plausible range of each parameter that has one
// and that the setup leaves at its default. One that was set stays as set.
func Ranges(setup models.Setup) map[string]models.Span {
	ranges := map[string]models.Span{}
	for j, parameter := range setup.Model.Parameters() {
		if parameter.Plausible != (models.Span{}) && setup.Values[j] == parameter.Value {
			ranges[parameter.Symbol] = parameter.Plausible
		}
	}
	return ranges
}

// Draw returns sets of parameter values, each uniform over its range and the
// rest as in the setup. A parameter's values do not depend on which others vary.
func Draw(setup models.Setup, ranges map[string]models.Span, runs int, seed int64) ([][]float64, error) {
	draws := make([][]float64, runs)
	for i := range draws {
		draws[i] = slices.Clone(setup.Values)
	}
	parameters := setup.Model.Parameters()
	var faults []error
	for _, symbol := range slices.Sorted(maps.Keys(ranges)) {
		span := ranges[symbol]
		j, err := setup.Model.Parameter(symbol)
		if err == nil {
			err = errors.Join(parameters[j].Check(span.Low), parameters[j].Check(span.High))
		}
		if err == nil && span.Low >= span.High {
			err = fault.Usage("the range of %s runs from %g to %g; give the lower end first", symbol, span.Low, span.High)
		}
		if err != nil {
			faults = append(faults, err)
			continue
		}
		rng := random.Seed(seed).Named("parameter").Named(symbol).Stream()
		for _, draw := range draws {
			draw[j] = span.At(rng.Float64())
		}
	}
	if len(faults) > 0 {
		return nil, errors.Join(faults...)
	}
	return draws, nil
}
