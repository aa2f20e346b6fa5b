package prose

import (
	"math"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/holdfast/holdfast/internal/testenv"
)

func TestNumbers(t *testing.T) {
	for _, c := range [][2]string{
		{Significant(54.321, 2), "54"}, {Significant(987654, 3), "988,000"}, {Significant(0.050, 3), "0.05"},
		{Significant(-1234, 2), "−1,200"}, {Significant(0, 2), "0"}, {Significant(3.7e-12, 2), "3.7e-12"},
		{Significant(math.NaN(), 2), Missing}, {Fixed(-0.04, 1), "0.0"}, {Fixed(math.Inf(1), 1), Missing},

		{Within(54.321, 85), "54"}, {Within(112.7, 85), "110"}, {Within(1.004, 0.7), "1.0"}, {Within(9.96, 20), "10"},
		{Within(412.34, 3), "412"}, {Within(0.0312, 5), "0.03"},

		{Percent(0.254), "25%"}, {Percent(-0.08), "−8%"}, {Percent(0.004), "0.4%"}, {Percent(0.0001), "<0.1%"},
		{Percent(0.997), "99.7%"}, {Percent(1), "100%"}, {Percent(0), "0%"},

		{Chance(0), "<1%"}, {Chance(1), ">99%"}, {Chance(0.657), "65%"}, {Chance(0.899), "89%"}, {Chance(0.332), "34%"},
		{Likelihood(0.66), "likely"}, {Likelihood(0.9), "very likely"}, {Likelihood(0.5), "about as likely as not"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func read(t *rapid.T, text string) float64 {
	x, err := strconv.ParseFloat(strings.NewReplacer(",", "", "−", "-", "%", "").Replace(text), 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestAChanceAgreesWithItsWord(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		p := rapid.Float64Range(0.01, 0.99).Draw(t, "p")
		if shown := read(t, Chance(p)) / 100; Likelihood(shown) != Likelihood(p) || math.Abs(shown-p) > 0.01 {
			t.Fatalf("%v is shown as %s", p, Chance(p))
		}
	})
}

func TestRoundingIsSmallBesideTheInterval(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		x := math.Pow(10, rapid.Float64Range(-4, 9).Draw(t, "size"))
		width := x * math.Pow(10, rapid.Float64Range(-3, 2).Draw(t, "width"))
		if shown := read(t, Within(x, width)); math.Abs(shown-x) > width/2 || shown <= 0 {
			t.Fatalf("%v with an interval of %v is shown as %v", x, width, shown)
		}
	})
}

func TestWrap(t *testing.T) {
	fits := func(line string) bool { return utf8.RuneCountInString(line) <= 10 }
	got := Wrap("a reef at 54"+NoBreak+"t controls.discount_rate aaaaaaaaaX̱b", fits)
	want := []string{"a reef at", "54" + NoBreak + "t", "controls.", "discount_", "rate", "aaaaaaaaa", "X̱b"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if got := Clean("Ta\u0304wharanui\r\n\u202eB\x00"); got != "Tāwharanui  B" {
		t.Errorf("cleaned to %q", got)
	}
}
