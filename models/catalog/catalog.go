// Package catalog lists the models that every analysis can run.
package catalog

import (
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/cascade"
	"github.com/holdfast/holdfast/models/coralline"
	"github.com/holdfast/holdfast/models/coralreef"
	"github.com/holdfast/holdfast/models/invasion"
	"github.com/holdfast/holdfast/models/rockyreef"
)

// All returns every model.
func All() []*models.Model {
	return []*models.Model{
		cascade.Model(),
		rockyreef.Model(),
		coralline.Model(),
		coralreef.Model(),
		invasion.Model(),
	}
}

// Find returns the model of that name, or a fault that names the nearest.
func Find(name string) (*models.Model, error) {
	var known []string
	for _, model := range All() {
		if model.Name == name {
			return model, nil
		}
		known = append(known, model.Name)
	}
	return nil, fault.Usage("there is no model %q; %s", name, fault.Suggest(name, known))
}
