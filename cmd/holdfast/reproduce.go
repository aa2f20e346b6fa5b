package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/cmd/holdfast/internal/reproduce"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/catalog"
)

type reproductionJSON struct {
	Landmarks []landmarkJSON            `json:"landmarks"`
	Counts    map[reproduce.Verdict]int `json:"counts"`
}

type landmarkJSON struct {
	Model string `json:"model"`
	reproduce.Landmark
	Verdict reproduce.Verdict `json:"verdict"`
}

func newReproduceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reproduce [MODEL...]",
		Short: "Compute the papers' results afresh, and set ours beside them",
		Long: `Compute afresh each result that the five papers print, and give the published
value, ours, the tolerance and a verdict. The exit status is 0 whatever the verdicts.`,
		Example: "  holdfast reproduce cascade coralline",
	}
	workers, outputs := workersFlag(cmd), addModelOutputs(cmd, "the landmarks", "")
	cmd.RunE = func(cmd *cobra.Command, names []string) error {
		chosen := catalog.All()
		for _, name := range names {
			if _, err := catalog.Find(name); err != nil {
				return err
			}
		}
		if len(names) > 0 {
			chosen = slices.DeleteFunc(chosen, func(m *models.Model) bool { return !slices.Contains(names, m.Name) })
		}
		result := reproductionJSON{Counts: map[reproduce.Verdict]int{}}
		for _, model := range chosen {
			cmd.PrintErrln("Reproducing", model.Name)
			landmarks, err := reproduce.Landmarks(cmd.Context(), model, *workers)
			if err != nil {
				return err
			}
			for _, landmark := range landmarks {
				result.Landmarks = append(result.Landmarks, landmarkJSON{model.Name, landmark, landmark.Verdict()})
				result.Counts[landmark.Verdict()]++
			}
		}
		return showModel(cmd, outputs, result, modelViews{text: func(out io.Writer) { result.print(out, chosen) }, csv: result.table})
	}
	return cmd
}

func (r reproductionJSON) print(out io.Writer, chosen []*models.Model) {
	for _, model := range chosen {
		rows := [][]string{{"quantity", "published", "ours", "tolerance", "verdict", "note"}}
		var notes []string
		for _, l := range r.Landmarks {
			if l.Model != model.Name {
				continue
			}
			mark := ""
			if l.Note != "" {
				if !slices.Contains(notes, l.Note) {
					notes = append(notes, l.Note)
				}
				mark = fmt.Sprintf("[%d]", slices.Index(notes, l.Note)+1)
			}
			rows = append(rows, []string{l.Quantity, fmt.Sprintf("%.7g", l.Published), fmt.Sprintf("%.7g", l.Ours), fmt.Sprintf("%.4g", l.Tolerance), string(l.Verdict), mark})
		}
		fmt.Fprintf(out, "%s: %s\n\n", model.Name, model.Source)
		printGrid(out, rows)
		fmt.Fprintln(out)
		for i, note := range notes {
			fmt.Fprintln(out, bullet(fmt.Sprintf("[%d] %s", i+1, note)))
		}
		fmt.Fprintln(out)
	}
	var counts []string
	for _, verdict := range []reproduce.Verdict{reproduce.Agrees, reproduce.RestsOnAssumed, reproduce.Misprinted, reproduce.Differs} {
		counts = append(counts, fmt.Sprintf("%s: %d", verdict, r.Counts[verdict]))
	}
	fmt.Fprintf(out, "%d landmarks; %s\n", len(r.Landmarks), strings.Join(counts, "; "))
}

func (r reproductionJSON) table() [][]string {
	rows := [][]string{{"model", "quantity", "published", "ours", "tolerance", "verdict", "assumed", "note"}}
	for _, l := range r.Landmarks {
		cells := cellsOf(exactly, []float64{l.Published, l.Ours, l.Tolerance}, l.Model, l.Quantity)
		rows = append(rows, append(cells, string(l.Verdict), strconv.FormatBool(l.Assumed), l.Note))
	}
	return rows
}
