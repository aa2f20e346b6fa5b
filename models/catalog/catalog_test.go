package catalog

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/models"
)

// TestModelsKeepTheContract checks what the analyses take for granted.
func TestModelsKeepTheContract(t *testing.T) {
	all := All()
	for _, model := range all {
		if model.Reduced != nil {
			all = append(all, model.Reduced)
		}
	}
	for _, model := range all {
		t.Run(model.Name, func(t *testing.T) {
			checkNames(t, model)
			for _, p := range model.Parameters() {
				varied := p.Plausible != models.Span{}
				if !p.Allowed.Admit(p.Value) || varied && !(p.Allowed.Admit(p.Plausible.Low) && p.Allowed.Admit(p.Plausible.High)) || p.Meaning == "" {
					t.Errorf("%+v is out of its own limits, or has no meaning", p)
				}
			}
			if model.HasRates() {
				checkRates(t, model)
			} else if _, err := model.Defaults().System(); !fault.Is(err) || model.WhyNoRates == "" {
				t.Error("a model without rates must say why")
			}
		})
	}
}

func checkNames(t *testing.T, model *models.Model) {
	setup := model.Defaults()
	var faults []error
	for _, preset := range model.Presets {
		_, err := setup.WithPreset(preset.Name)
		faults = append(faults, err)
	}
	symbols := slices.Concat(model.Disturbed, model.Plane[:], []string{model.Habitat, model.Response})
	parameters := []string{model.Driver}
	for _, fishery := range model.Fisheries {
		symbols, parameters = append(symbols, fishery.Yield), append(parameters, fishery.Pressure)
	}
	for _, symbol := range slices.DeleteFunc(symbols, func(s string) bool { return s == "" }) {
		_, err := model.Reader(symbol)
		faults = append(faults, err)
	}
	if model.HasRates() {
		for _, symbol := range parameters {
			_, err := model.Parameter(symbol)
			faults = append(faults, err)
		}
	}
	if err := errors.Join(faults...); err != nil {
		t.Error(err)
	}
}

func checkRates(t *testing.T, model *models.Model) {
	system := model.Defaults().Instance().(models.System)
	n := len(model.Variables)
	state, rates := make([]float64, n), make([]float64, n)
	for absent := range 1 << n {
		for i, size := range system.Extent() {
			state[i] = size * float64(absent>>i&1)
		}
		if testing.AllocsPerRun(1, func() { system.Rates(state, rates) }) > 0 {
			t.Error("Rates allocates")
		}
		indicators := system.Indicators(state)
		if len(indicators) != len(model.Indicators) || slices.ContainsFunc(append(indicators, rates...), func(x float64) bool { return math.IsNaN(x - x) }) {
			t.Errorf("at %v the rates are %v and the indicators %v", state, rates, indicators)
		}
		if regime := system.Regime(state); !slices.ContainsFunc(model.Regimes, func(r models.Regime) bool { return r.Name == regime }) {
			t.Errorf("the regime %q is not declared", regime)
		}
	}
}

func TestFaultsNameTheMend(t *testing.T) {
	_, unknown := Find("rocky_reef")
	setup := All()[1].Defaults()
	_, set := setup.With(map[string]float64{"FL": 1, "sigma": 2, "K_A": 0, "r": math.NaN()})
	_, start := setup.FromValues(map[string]float64{"L": -1})
	err := errors.Join(unknown, set, start)
	for _, want := range []string{`mean "rocky-reef"`, `mean "F_L"`, "range is 0 to 1", "range is over 0", "cannot be NaN", "range is 0 or more"} {
		if !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q is not in: %v", want, err)
		}
	}
	if !slices.Equal(setup.Values, All()[1].Defaults().Values) || setup.Start.State[4] != 20 {
		t.Error("the first setup was changed")
	}
}
