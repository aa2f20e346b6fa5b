// Package reproduce computes afresh the results that the five papers print.
//
// Tolerances follow from how a value was published, never from how near ours
// comes: one unit of the last printed digit, or one step of the author's grid,
// unless a note says otherwise. A claim made in words counts 1 for yes and 0
// for no.
package reproduce

import (
	"context"
	"errors"
	"fmt"

	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
)

// Landmarks returns those of one model of the catalog.
func Landmarks(ctx context.Context, model *models.Model, workers int) ([]Landmark, error) {
	r := &review{ctx: work.WithProgress(ctx, nil), workers: workers, model: model}
	switch model.Name {
	case "cascade":
		r.cascade()
	case "rocky-reef":
		r.rockyReef()
	case "coralline":
		r.coralline()
	case "coral-reef":
		r.coralReef()
	case "invasion":
		r.invasion()
	}
	return r.landmarks, r.err
}

// review gathers a model's landmarks. It keeps the first error, after which its
// methods return zero values, so that a paper's results read as a plain list.
type review struct {
	ctx       context.Context
	workers   int
	model     *models.Model
	landmarks []Landmark
	err       error
}

type values = map[string]float64

func (r *review) check(err error) (ok bool) {
	if r.err == nil {
		r.err = err
	}
	return r.err == nil
}

func (r *review) include(landmarks []Landmark) { r.landmarks = append(r.landmarks, landmarks...) }

// compare adds a landmark, and returns it until the next is added.
func (r *review) compare(quantity string, published, ours, tolerance float64) *Landmark {
	r.landmarks = append(r.landmarks, Landmark{Quantity: quantity, Published: published, Ours: ours, Tolerance: tolerance})
	return &r.landmarks[len(r.landmarks)-1]
}

func (r *review) claim(question string, published, ours bool) *Landmark {
	count := map[bool]float64{true: 1}
	return r.compare(question+" (1 is yes)", count[published], count[ours], 0)
}

func misprinted(landmark *Landmark, note string) {
	landmark.Misprint, landmark.Note = true, note
}

func (r *review) with(changes values) models.Setup {
	setup, err := r.model.Defaults().With(changes)
	r.check(err)
	return setup
}

func (r *review) sweep(setup models.Setup, symbol string, high float64) dynamics.Diagram {
	diagram, err := dynamics.Continue(r.ctx, setup, dynamics.Axis{Parameter: symbol, Span: models.Span{High: high}})
	r.check(err)
	return diagram
}

var errMissing = errors.New("a landmark could not be computed")

// point returns the first tipping point of a kind at which a regime, or "", is lost.
func (r *review) point(diagram dynamics.Diagram, kind, lost string) float64 {
	for _, point := range diagram.TippingPoints {
		if point.Kind == kind && point.RegimeLost == lost {
			return point.At
		}
	}
	r.check(fmt.Errorf("%w: %s has no such %s along %s", errMissing, r.model.Name, kind, diagram.Axis.Parameter))
	return 0
}
