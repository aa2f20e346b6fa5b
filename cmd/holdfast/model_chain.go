package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/cmd/holdfast/internal/modelplot"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models/cascade"
)

type chainJSON struct {
	modelHeader
	cascade.Chain
	Pulsed []string `json:"pulsed"`
	// Capital holds, for each state that a reef may start in, its outlook.
	Capital []capitalJSON `json:"natural_capital"`
}

type capitalJSON struct {
	From string `json:"from"`
	// ByRound is the expected kelp after 0, 1, 2 and more rounds.
	ByRound    []float64 `json:"by_round"`
	Stationary float64   `json:"stationary"`
	// Shares are those of the states in the long run.
	Shares []float64 `json:"stationary_shares"`
}

func newModelChainCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "chain cascade",
		Short: "Give the cascade's joint states, their Markov chain and its natural capital",
		Long: `Give the stable states of the cascade model, the chances that a round of shocks
moves a reef between them, and the kelp expected after each round.

A state is named K or D for kelp or its absence, then C or B for few or many urchins.
A press control is a changed parameter (--set S=7). A pulse control takes a state
to KC with certainty in every round (--pulse DB).`,
		Example: "  holdfast model chain cascade --set S=7 --pulse DB",
	}
	choice, outputs := modelFlags(cmd), addModelOutputs(cmd, "expected kelp by round", "expected kelp by round")
	rounds := countFlag(cmd, "rounds", 10, 1, 10_000, "look `N` rounds ahead")
	pulsed := cmd.Flags().StringSlice("pulse", []string{}, "apply a pulse control in these `STATES`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		setup, err := choice.setup(args[0])
		if err != nil {
			return err
		}
		chain, err := cascade.NewChain(setup)
		if err != nil {
			return err
		}
		if chain, err = withPulses(chain, *pulsed); err != nil {
			return err
		}
		result := chainJSON{modelHeader: headerOf(setup), Chain: chain, Pulsed: *pulsed}
		var byRound [][]float64
		for i, state := range chain.States {
			shares := chain.Stationary(i)
			byRound = append(byRound, chain.Capital(i, *rounds))
			result.Capital = append(result.Capital, capitalJSON{state.Name, byRound[i], chain.ExpectedKelp(shares), shares})
		}
		return showModel(cmd, outputs, result, modelViews{
			text: result.print,
			csv:  func() [][]string { return result.capitalTable(exactly) },
			plot: func() figures.Figure {
				return result.titled("Natural capital by round of shocks", modelplot.Capital(chain, byRound))
			},
		})
	}
	return cmd
}

func withPulses(chain cascade.Chain, names []string) (cascade.Chain, error) {
	var existing []string
	for _, state := range chain.States {
		existing = append(existing, state.Name)
	}
	for _, name := range names {
		if !slices.Contains(existing, cascade.KC) {
			return chain, fault.Usage("at these values the state KC does not exist, so no pulse can reach it; first apply a press control, such as a higher S")
		}
		if !slices.Contains(existing, name) {
			return chain, fault.Usage("--pulse: at these values there is no state %q; %s", name, fault.Suggest(name, existing))
		}
		chain = chain.Pulsed(chain.Index(cascade.KC), chain.Index(name))
	}
	return chain, nil
}

func (c chainJSON) print(out io.Writer) {
	chance := func(p float64) string { return strconv.FormatFloat(p, 'f', 5, 64) }
	rows := [][]string{{"state", "U", "K"}}
	for i, state := range c.States {
		rows[0] = append(rows[0], "to "+state.Name)
		rows = append(rows, cellsOf(chance, c.Transition[i], state.Name, briefly(state.Urchins), briefly(state.Kelp)))
	}
	fmt.Fprintf(out, "%s\n\n", c.caption())
	printGrid(out, rows)
	fmt.Fprintln(out, "\nExpected kelp")
	printGrid(out, c.capitalTable(briefly))
}

func (c chainJSON) capitalTable(format func(float64) string) [][]string {
	rows := [][]string{{"round"}}
	for round := range c.Capital[0].ByRound {
		rows = append(rows, []string{strconv.Itoa(round)})
	}
	rows = append(rows, []string{"stationary"})
	for _, capital := range c.Capital {
		for i, cell := range cellsOf(format, slices.Concat(capital.ByRound, []float64{capital.Stationary}), "from "+capital.From) {
			rows[i] = append(rows[i], cell)
		}
	}
	return rows
}
