package main

import (
	"context"
	"errors"
	"slices"

	"github.com/holdfast/holdfast/internal/table"
	"github.com/holdfast/holdfast/models"
)

// readDraws reads a table whose first row names parameters. Each later row gives
// a full set of values, with the setup's for the parameters that the table
// leaves out. No row is passed over, so that runs and rows stay in step.
func readDraws(ctx context.Context, path string, setup models.Setup) (draws [][]float64, varied []string, err error) {
	const mostDraws = 1_000_000
	sheet, err := table.Open(ctx, path, table.Options{HeaderRow: 1, FillDown: []string{"none"}})
	if err != nil {
		return nil, nil, err
	}
	defer sheet.Close()
	places, err := drawColumns(sheet, setup.Model)
	if err != nil {
		return nil, nil, err
	}
	parameters := setup.Model.Parameters()
	var faults table.Faults
	for sheet.Next() {
		if len(draws) == mostDraws {
			return nil, nil, sheet.Fault(sheet.Row.Line, -1, "there are over a million runs", "split the file")
		}
		draw := slices.Clone(setup.Values)
		for column, place := range places {
			if place < 0 {
				continue
			}
			if draw[place], err = drawValue(sheet, column, parameters[place]); err != nil {
				faults.Add(parameters[place].Symbol, func() error { return err })
			}
		}
		draws = append(draws, draw)
	}
	err = errors.Join(sheet.Err(), faults.Err())
	if sheet.Notes.Count > 0 {
		err = errors.Join(err, sheet.Fault(sheet.Notes.Rows[0], -1, "the row holds no run", "remove it, or give a number in each column"))
	} else if err == nil && len(draws) == 0 {
		err = sheet.HeaderFault("there are no rows under the header", "add a row of values for each run")
	}
	return draws, sheet.Names(), err
}

// drawColumns returns the parameter of each column, or -1 for a first column
// with no name, which is how R and pandas write row numbers.
func drawColumns(sheet *table.Reader, model *models.Model) ([]int, error) {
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

func drawValue(sheet *table.Reader, column int, parameter models.Parameter) (float64, error) {
	// Draws are mostly written by programs, in a form that needs no guessing.
	value, plain := parseFinite(sheet.Row.Text(column))
	if !plain || sheet.Format.Separator != "comma" {
		number, err := sheet.Number(sheet.Row, column)
		if err != nil {
			return 0, err
		}
		if number.Kind != table.Present || number.Percent {
			return 0, sheet.Fault(sheet.Row.Line, column, "the cell holds no plain number", "give every run a value for "+parameter.Symbol)
		}
		value = number.Value
	}
	if err := parameter.Check(value); err != nil {
		return 0, sheet.Fault(sheet.Row.Line, column, err.Error(), "")
	}
	return value, nil
}
