package main

import (
	"context"
	"errors"
	"slices"

	"github.com/holdfast/holdfast/internal/table"
	"github.com/holdfast/holdfast/models"
)

// readDraws reads a table whose headers are parameters. Each row gives a full
// set of values, with the setup's for the parameters that the table leaves out.
func readDraws(ctx context.Context, path string, setup models.Setup) (draws [][]float64, varied []string, err error) {
	parameters := setup.Model.Parameters()
	symbols := make([]string, len(parameters))
	for i, parameter := range parameters {
		symbols[i] = parameter.Symbol
	}
	sheet, err := table.Read(ctx, path, table.Options{Wanted: symbols, FillDown: []string{"none"}})
	if err != nil {
		return nil, nil, err
	}
	places, err := drawColumns(sheet, setup.Model)
	if err != nil {
		return nil, nil, err
	}
	var faults table.Faults
	for _, row := range sheet.Rows {
		draw := slices.Clone(setup.Values)
		for column, place := range places {
			if place < 0 {
				continue
			}
			if draw[place], err = drawValue(sheet, row, column, parameters[place]); err != nil {
				faults.Add(symbols[place], func() error { return err })
			}
		}
		draws = append(draws, draw)
	}
	if len(draws) == 0 {
		return nil, nil, sheet.HeaderFault("there are no rows under the header", "add a row of values for each run")
	}
	return draws, sheet.Names(), faults.Err()
}

// drawColumns returns the parameter of each column, or -1 for a first column
// with no name, which is how R and pandas write row numbers.
func drawColumns(sheet *table.Table, model *models.Model) ([]int, error) {
	var places []int
	var faults []error
	for column, header := range sheet.Columns {
		place, err := model.Parameter(header.Name)
		switch {
		case column == 0 && header.Name == "":
			place = -1
		case err != nil:
			place, faults = -1, append(faults, sheet.HeaderFault(err.Error(), ""))
		case slices.Contains(places, place):
			faults = append(faults, sheet.HeaderFault(header.Name+" heads two columns", "remove one"))
		}
		places = append(places, place)
	}
	return places, errors.Join(faults...)
}

func drawValue(sheet *table.Table, row table.Row, column int, parameter models.Parameter) (float64, error) {
	number, err := sheet.Number(row, column)
	if err != nil {
		return 0, err
	}
	if number.Kind != table.Present || number.Percent {
		return 0, sheet.Fault(row.Line, column, "the cell holds no plain number", "give every run a value for "+parameter.Symbol)
	}
	if err := parameter.Check(number.Value); err != nil {
		return 0, sheet.Fault(row.Line, column, err.Error(), "")
	}
	return number.Value, nil
}
