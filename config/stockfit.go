package config

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/holdfast/holdfast/internal/arith"
)

// StockFit says how a production model is fitted. Its zero value is the default fit.
type StockFit struct {
	// Method is bayes (the default), with process error and priors, or ml, with neither.
	Method string `json:"method,omitempty" jsonschema:"enum=bayes,enum=ml"`
	// Shape is the production curve: schaefer (the default), fox or pella.
	Shape string `json:"shape,omitempty" jsonschema:"enum=schaefer,enum=fox,enum=pella"`
	// BmsyK fixes B_MSY over K for the pella shape, which is otherwise estimated.
	BmsyK float64 `json:"bmsy_k,omitempty"`
	// StartDepletion is the first year's biomass over K: a number, or free. By
	// default it is 1 under ml, and follows its prior under bayes.
	StartDepletion Depletion `json:"start_depletion,omitzero"`
	// Priors replace the default priors of bayes.
	Priors StockPriors `json:"priors,omitzero"`
	// Draws is the number of posterior draws; 4000 by default.
	Draws int `json:"draws,omitempty"`
}

// Depletion is a biomass over K that is fixed, or free to be estimated.
type Depletion struct {
	Fixed float64
	Free  bool
}

// UnmarshalText reads a number or the word free.
func (d *Depletion) UnmarshalText(text []byte) error {
	word := strings.TrimSpace(string(text))
	if strings.EqualFold(word, "free") {
		*d = Depletion{Free: true}
		return nil
	}
	fixed, err := strconv.ParseFloat(word, 64)
	if err != nil || !(fixed >= 0.01 && fixed <= 2) {
		return errors.New("write the first year's biomass as a share of K, from 0.01 to 2, or the word free")
	}
	*d = Depletion{Fixed: fixed}
	return nil
}

// MarshalText gives the written form.
func (d Depletion) MarshalText() ([]byte, error) {
	if d.Free {
		return []byte("free"), nil
	}
	return []byte(plainNumber(d.Fixed)), nil
}

// StockPriors replace the default priors of a fit.
type StockPriors struct {
	// R is the growth rate, per year.
	R *Prior `json:"r,omitempty"`
	// K is the unfished biomass, in the unit of the catch.
	K *Prior `json:"k,omitempty"`
	// StartDepletion is the first year's biomass over K.
	StartDepletion *Prior `json:"start_depletion,omitempty"`
	// Shape is the exponent p of the pella shape; 1 is Schaefer's.
	Shape *Prior `json:"shape,omitempty"`
	// ProcessSD is the standard deviation of the yearly shock to log biomass.
	ProcessSD *Prior `json:"process_sd,omitempty"`
	// ObservationSD is that of each log index, beyond any standard errors given.
	ObservationSD *Prior `json:"observation_sd,omitempty"`
	// BBmsy is B/B_MSY in the last year. It has no default.
	BBmsy *Prior `json:"b_bmsy,omitempty"`
	// Depletion is biomass over K in the last year. It has no default.
	Depletion *Prior `json:"depletion,omitempty"`
	// FFmsy is F/F_MSY in the last year. It has no default.
	FFmsy *Prior `json:"f_fmsy,omitempty"`
}

// Prior is a lognormal prior, with either cv or log_sd.
type Prior struct {
	// Median is the value with half the prior on each side.
	Median float64 `json:"median" jsonschema:"required"`
	// CV is the standard deviation over the mean.
	CV float64 `json:"cv,omitempty"`
	// LogSD is the standard deviation of the logarithm.
	LogSD float64 `json:"log_sd,omitempty"`
}

// Spread returns the standard deviation of the logarithm, however it was given.
func (p Prior) Spread() float64 { return cmp.Or(p.LogSD, arith.LogSD(p.CV)) }

// FullPriors returns the priors with the defaults filled in.
func (f StockFit) FullPriors(largestCatch float64) StockPriors {
	p := f.Priors
	start := Prior{Median: 0.9, LogSD: 0.25}
	if f.StartDepletion.Free {
		start.LogSD = 1
	}
	p.R = cmp.Or(p.R, &Prior{Median: 0.2, LogSD: 0.5})
	p.K = cmp.Or(p.K, &Prior{Median: 8 * largestCatch, LogSD: 1})
	p.StartDepletion = cmp.Or(p.StartDepletion, &start)
	p.Shape = cmp.Or(p.Shape, &Prior{Median: 1, LogSD: 1})
	p.ProcessSD = cmp.Or(p.ProcessSD, &Prior{Median: 0.07, LogSD: 0.5})
	p.ObservationSD = cmp.Or(p.ObservationSD, &Prior{Median: 0.2, LogSD: 0.5})
	return p
}

// Check returns the faults of a fit that was set up without a project file.
func (f StockFit) Check() error {
	var faults []error
	f.check(scope{origin: &Origin{}, faults: &faults})
	return errors.Join(faults...)
}

func (f StockFit) check(s scope) {
	s.at("method").oneOf(cmp.Or(f.Method, "bayes"), "bayes", "ml")
	s.at("shape").oneOf(cmp.Or(f.Shape, "schaefer"), "schaefer", "fox", "pella")
	if f.BmsyK != 0 || s.at("bmsy_k").given() {
		s.at("bmsy_k").within(f.BmsyK, 0.15, 0.85)
		if f.Shape != "pella" {
			s.at("bmsy_k").fail("only the pella shape has a choice of B_MSY/K", "remove it, or set the shape to pella")
		}
	}
	if f.Draws != 0 || s.at("draws").given() {
		s.at("draws").within(float64(f.Draws), 400, 100000)
	}
	p, at := f.Priors, s.at("priors")
	if p.StartDepletion != nil && f.StartDepletion.Fixed > 0 && f.Method != "ml" {
		s.at("start_depletion").fail("the starting depletion is both fixed and given a prior", "remove one of the two")
	}
	if p.Shape != nil && (f.Shape != "pella" || f.BmsyK != 0) {
		at.at("shape").fail("the shape is not being estimated", "remove this prior, or set the shape to pella without bmsy_k")
	}
	p.R.check(at.at("r"), 3)
	p.K.check(at.at("k"), 1e18)
	p.StartDepletion.check(at.at("start_depletion"), 2)
	p.Shape.check(at.at("shape"), 20)
	p.ProcessSD.check(at.at("process_sd"), 1)
	p.ObservationSD.check(at.at("observation_sd"), 3)
	p.BBmsy.check(at.at("b_bmsy"), 5)
	p.Depletion.check(at.at("depletion"), 2)
	p.FFmsy.check(at.at("f_fmsy"), 20)
}

func (p *Prior) check(s scope, largest float64) {
	if p == nil {
		return
	}
	if !(p.Median > 0 && p.Median <= largest) {
		s.at("median").fail(fmt.Sprintf("%v is out of range", p.Median), fmt.Sprintf("give a number above 0 and at most %v", largest))
	}
	switch {
	case (p.CV == 0) == (p.LogSD == 0):
		s.fail("a prior needs one measure of its spread", "give either cv or log_sd, above 0")
	case p.CV != 0:
		s.at("cv").within(p.CV, 0.001, 100)
	default:
		s.at("log_sd").within(p.LogSD, 0.001, 3)
	}
}

// listDefaults puts the defaults that bear on the advice among the
// assumptions. The keys stay unset, since some depend on the data or on each other.
func (f StockFit) listDefaults(s scope) {
	list := func(s scope, value, note string) { assume(s, new(string), value, note) }
	list(s.at("shape"), "schaefer", "production curve")
	if f.Method == "ml" {
		list(s.at("start_depletion"), "1", "first year's biomass over the unfished biomass")
		return
	}
	p := f.FullPriors(1)
	prior := func(key string, p *Prior, unit, note string) {
		list(s.at("priors").at(key), fmt.Sprintf("median %v%s, log sd %v", p.Median, unit, p.LogSD), "prior on "+note)
	}
	prior("r", p.R, "", "the growth rate")
	prior("k", p.K, " times the largest catch", "the unfished biomass")
	if f.StartDepletion.Fixed == 0 {
		prior("start_depletion", p.StartDepletion, "", "the first year's biomass over the unfished biomass")
	}
	if f.Shape == "pella" && f.BmsyK == 0 {
		prior("shape", p.Shape, "", "the production curve's exponent")
	}
	prior("process_sd", p.ProcessSD, "", "the yearly shock to biomass")
	prior("observation_sd", p.ObservationSD, "", "the noise in each index")
}
