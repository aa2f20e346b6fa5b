package controls

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models/cascade"
)

func examples(t *testing.T, terms Terms) Options {
	t.Helper()
	terms.Recovered = 9
	options, err := Examples(cascade.Model().Defaults(), terms)
	if err != nil {
		t.Fatal(err)
	}
	return options
}

// The wanted values were computed with NumPy from the paper's equations.
func TestThreeRoundsOnTheComputedMatrix(t *testing.T) {
	options := examples(t, Terms{})
	r := options.Tasmania
	testenv.Near(t, "linear prevention", r.Prevention.Linear, 0.41968, 1e-5)
	testenv.Near(t, "convex prevention", r.Prevention.Convex, 0.44794, 1e-5)
	testenv.Near(t, "linear restoration", r.Restoration.Linear, 0.63323, 1e-5)
	testenv.Near(t, "convex restoration", r.Restoration.Convex, 2.30169, 1e-5)
	testenv.Near(t, "option value", r.OptionValue, 0.10306, 1e-5)
	testenv.Near(t, "monitoring", options.HaidaGwaii.OptionValue.Linear, 0.47921, 1e-5)
	testenv.Near(t, "monitoring at a cost", examples(t, Terms{MonitoringCost: 0.1}).HaidaGwaii.OptionValue.Linear, 0.37921, 1e-5)
}

func TestThreeRoundsAsPrinted(t *testing.T) {
	r := examples(t, Terms{AsPrinted: true}).Tasmania
	testenv.Near(t, "prevention", r.Prevention.Expected, 0.406, 5e-4)
	testenv.Near(t, "linear restoration", r.Restoration.Linear, 0.559, 5e-4)
	testenv.Near(t, "convex restoration", r.Restoration.Convex, 1.446, 5e-4)
	testenv.Near(t, "restore plan", r.Restore, 1.409, 1e-3)
	for _, c := range []struct{ loss, research, want float64 }{{0, 0, 0.1265}, {0.2, 0.01, 0.1265 - 0.01 - 0.1}, {0.253, 0, 0}, {1, 0.05, -0.05}} {
		testenv.Near(t, "option value", examples(t, Terms{AsPrinted: true, Loss: c.loss, ResearchCost: c.research}).Tasmania.OptionValue, c.want, 1e-4)
	}
}

func TestThreeRoundsOnThePrintedMatrixReadAsDefined(t *testing.T) {
	r := threeRounds(printedChain(), Terms{})
	testenv.Near(t, "linear restoration", r.Restoration.Linear, 0.6126, 1e-4)
	testenv.Near(t, "convex restoration", r.Restoration.Convex, 2.1327, 1e-4)
	testenv.Near(t, "option value", r.OptionValue, 0.0997, 1e-4)
}

// Equation 23 of the paper, with each curve's own cost of prevention.
func TestThreeRoundsFollowTheClosedForm(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		setup, err := cascade.Model().Defaults().With(map[string]float64{
			"S": rapid.Float64Range(5.6, 10).Draw(t, "S"), "pi_h": rapid.Float64Range(0, 1).Draw(t, "pi_h"), "omega_l": rapid.Float64Range(0, 1).Draw(t, "omega_l"),
		})
		if err != nil {
			t.Fatal(err)
		}
		terms := Terms{Loss: rapid.Float64Range(0, 1).Draw(t, "L"), ResearchCost: rapid.Float64Range(0, 1).Draw(t, "W"), Recovered: 9}
		options, err := Examples(setup, terms)
		if err != nil {
			t.Fatal(err)
		}
		r := options.Tasmania
		want := (max(2*r.Prevention.Linear-terms.Loss-r.Restoration.Linear, 0)+max(2*r.Prevention.Convex-terms.Loss-r.Restoration.Convex, 0))/2 - terms.ResearchCost
		if math.Abs(r.OptionValue-want) > 1e-12 {
			t.Fatalf("option value %v, want %v", r.OptionValue, want)
		}
	})
}
