package production

import (
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/reports/findings"
)

func TestAddingARichSiteIsNoIncrease(t *testing.T) {
	index := Standardize("x", "", []findings.Point{
		{Site: "poor", Year: 1, Value: 2}, {Site: "poor", Year: 2, Value: 1}, {Site: "poor", Year: 3, Value: 0},
		{Site: "rich", Year: 2, Value: 10}, {Site: "rich", Year: 4, Value: 10},
		{Site: "empty", Year: 1}, {Site: "empty", Year: 4},
	})
	if len(index) != 1 || len(index[0].Points) != 4 {
		t.Fatalf("%+v", index)
	}
	p := index[0].Points
	testenv.NearShare(t, "the fall", p[1].Value/p[0].Value, 0.5, 1e-9)
	testenv.NearShare(t, "the level", p[3].Value, 5.5, 1e-9)
	if p[2].Value != 0 {
		t.Errorf("a year with nothing found is %v", p[2].Value)
	}
}

func TestYearsThatShareNoSiteAreNotCompared(t *testing.T) {
	index := Standardize("x", "", []findings.Point{
		{Site: "a", Year: 1, Value: 2}, {Site: "a", Year: 2, Value: 1}, {Site: "b", Year: 3, Value: 50}, {Site: "b", Year: 4, Value: 40},
	})
	if len(index) != 2 || index[1].Name != "x from 3" || len(index[0].Points) != 2 {
		t.Errorf("%+v", index)
	}
}

func TestYearEffectsMatchR(t *testing.T) {
	rng := random.Seed(1).Stream()
	var points []findings.Point
	rows := "site year area count\n"
	for site := range 6 {
		for year := site; year < site+7; year++ {
			area, count := float64(10+rng.IntN(50)), float64(rng.IntN(8*(site+1)))
			points = append(points, findings.Point{Site: fmt.Sprint(site), Year: year, Value: count / area, AreaM2: area})
			rows += fmt.Sprintln(site, year, area, count)
		}
	}
	r := exec.CommandContext(t.Context(), testenv.Program(t, "Rscript"), "-e",
		`d <- read.table("stdin", header=TRUE); m <- glm(count ~ factor(year) + factor(site) + offset(log(area)), poisson, d); cat(exp(coef(m)[2:12]))`)
	r.Stdin = strings.NewReader(rows)
	out, err := r.Output()
	if err != nil || len(strings.Fields(string(out))) != 11 {
		t.Fatal(string(out), err)
	}
	got := Standardize("x", "", points)[0].Points
	for i, text := range strings.Fields(string(out)) {
		want, _ := strconv.ParseFloat(text, 64)
		testenv.NearShare(t, fmt.Sprint("year ", i+1), got[i+1].Value/got[0].Value, want, 1e-5)
	}
}
