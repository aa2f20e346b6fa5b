package units

import (
	"math"
	"strings"
	"testing"
)

func TestConvert(t *testing.T) {
	for _, c := range []struct {
		x        float64
		from, to string
		want     float64
	}{
		{52800, "kg", "t", 52.8},
		{1, "lb", "kg", 0.45359237}, // by the agreement of 1959
		{1, "short ton", "lbs", 2000},
		{2, "1000 lbs", "lb", 2000},
		{3, "thousand tonnes", "MT", 3000},
		{3, "'000 t", "t", 3000},
		{3, "thousands of pounds", "1,000 lb", 3},
		{3, "1000 short tons", "short ton", 3000},
		{10, "ha", "m²", 100000},
		{640, "acres", "km2", 2.589988110336}, // a square mile
		{25000, "count/ha", "ind m-2", 2.5},
		{120, "urchins per 60 m^2", "count/m2", 2},
		{1, "kg ha⁻¹", "g/m2", 0.1},
		{3, "per m2", "#/m2", 3},
		{0.35, "fraction", "%", 35},
		{500, "kg/trap", "t/traps", 0.5},
		{7, "index", "Index", 7},
	} {
		got, err := Convert(c.x, c.from, c.to)
		if err != nil || math.Abs(got-c.want) > 1e-14*c.want {
			t.Errorf("%v %s is %v %s (%v), want %v", c.x, c.from, got, c.to, err, c.want)
		}
	}
}

func TestInexactConversionNamesBothUnits(t *testing.T) {
	for _, pair := range [][2]string{{"count", "kg"}, {"g/m2", "count/m2"}, {"count", "count/m2"}, {"tons", "tonnes"}, {"kg/trap", "kg/hour"}, {"percent", "m2"}} {
		_, err := Convert(1, pair[0], pair[1])
		if err == nil || !strings.Contains(err.Error(), pair[0]) || !strings.Contains(err.Error(), pair[1]) {
			t.Errorf("%s to %s: %v", pair[0], pair[1], err)
		}
	}
}

func FuzzConvert(f *testing.F) {
	for _, pair := range [][2]string{{"kg", "lb"}, {"count/60 m2", "n ha-1"}, {"0 t", "t"}, {"/", "per "}, {"1000t", "million g"}, {"％", "fraction"}} {
		f.Add(pair[0], pair[1])
	}
	f.Fuzz(func(t *testing.T, from, to string) {
		if same, err := Convert(3, from, from); err != nil || same != 3 {
			t.Fatalf("3 %q is %v of itself (%v)", from, same, err)
		}
		there, err := Convert(3, from, to)
		if err != nil {
			return
		}
		if back, err := Convert(there, to, from); err != nil || !(math.Abs(back-3) < 1e-12) {
			t.Fatalf("3 %q came back from %q as %v (%v)", from, to, back, err)
		}
	})
}
