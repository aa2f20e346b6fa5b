package reproduce

import (
	"fmt"

	"github.com/holdfast/holdfast/models/cascade"
	"github.com/holdfast/holdfast/policy/controls"
	"github.com/holdfast/holdfast/reports/findings"
)

const roundedFirst = "The paper rounds its chances before it multiplies them, so we allow 0.02 in a chance and 0.2 in kelp."

func (r *review) cascade() {
	r.cascadeFolds()
	chain := r.chain(nil)
	if r.err != nil {
		return
	}
	state := func(name string) cascade.State { return chain.States[chain.Index(name)] }
	r.compare("Urchins on the lower arm", 0.7, state(cascade.KC).Urchins, 0.1)
	r.compare("Urchins on the upper arm", 7.4, state(cascade.DB).Urchins, 0.1)
	r.compare("Kelp at KC", 9.7, state(cascade.KC).Kelp, 0.1)
	r.compare("Kelp at DC", 0.06, state(cascade.DC).Kelp, 0.01)
	r.compare("Kelp at DB", 0.004, state(cascade.DB).Kelp, 0.001)
	r.compare("Kelp at KB", 5.9, state(cascade.KB).Kelp, 0.1)

	printed := [4][4]float64{
		{0.594, 0.006, 0.136, 0.264},
		{0.294, 0.306, 0.336, 0.064},
		{0.049, 0.051, 0.756, 0.144},
		{0.099, 0.001, 0.306, 0.594},
	}
	for i, from := range chain.States {
		for j, to := range chain.States {
			r.compare("Chance from "+from.Name+" to "+to.Name, printed[i][j], chain.Transition[i][j], 0.02).Note = roundedFirst
		}
	}
	r.capital(chain, cascade.KC, "", 7.32, 5.73, 3.29)
	r.capital(chain, cascade.DB, "", 1.33, 2.17)
	r.capital(r.chain(values{"S": 5.5, "alpha": 0.7}), cascade.KC, ", S 5.5, alpha 0.7", 8.37, 7.7, 6.5)

	unclustered := r.chain(values{"omega_l": 0, "omega_h": 0, "pi_l": 0, "pi_h": 0})
	misprinted(r.compare("Expected kelp with no clustering of shocks", 5.1, unclustered.ExpectedKelp(unclustered.Stationary(0)), 0.2),
		"The paper's value does not follow from its equations once every shock moves the state.")
	misprinted(r.claim("Fully resilient at alpha 0.66, S 5.5", true, r.chain(values{"alpha": 0.66, "S": 5.5}).Index(cascade.DB) < 0),
		"The fold lies just above S 5.5, so a barren exists there too.")
	r.cascadeOptions()
}

func (r *review) cascadeFolds() {
	predators := r.sweep(r.with(nil), "S", 12)
	// With no predation urchins rest at alpha/beta, so with beta 1 alpha stands for U.
	urchins := r.sweep(r.with(values{"gamma": 0, "beta": 1}), "alpha", 10)
	r.compare("U under which a barren recovers", 0.6, r.point(urchins, "fold", "barren"), 0.1)
	r.compare("U over which a forest collapses", 7.7, r.point(urchins, "fold", "forest"), 0.1)
	r.compare("S under which urchins break out", 5.5, r.point(predators, "fold", "forest"), 0.1)
	r.compare("S over which urchins are brought down", 8, r.point(predators, "fold", "barren"), 0.1)

	// With no grazing kelp has one state, and every fold is the urchins'.
	slow := r.sweep(r.with(values{"alpha": 0.42, "mu": 0}), "S", 12).TippingPoints
	landmark := r.compare("Folds of urchins at alpha 0.42", 0, float64(len(slow)), 0)
	if len(slow) == 2 {
		misprinted(landmark, fmt.Sprintf("There is a narrow pair, at S %.6f and %.6f.", slow[0].At, slow[1].At))
	}
}

func (r *review) chain(changes values) cascade.Chain {
	chain, err := cascade.NewChain(r.with(changes))
	r.check(err)
	return chain
}

// capital compares expected kelp after one round, two and, if printed, in the long run.
func (r *review) capital(chain cascade.Chain, from, setting string, printed ...float64) {
	start := chain.Index(from)
	ours := chain.Capital(start, 2)[1:]
	ours = append(ours, chain.ExpectedKelp(chain.Stationary(start)))
	for i, published := range printed {
		when := []string{"after 1 round", "after 2 rounds", "in the long run"}[i]
		r.compare("Expected kelp from "+from+" "+when+setting, published, ours[i], 0.2).Note = roundedFirst
	}
}

// cascadeOptions compares the costs and the option value of the Tasmanian example.
func (r *review) cascadeOptions() {
	example := func(asPrinted bool) findings.ThreeRounds {
		options, err := controls.Examples(r.with(nil), controls.Terms{Recovered: 9, AsPrinted: asPrinted})
		r.check(err)
		return options.Tasmania
	}
	printed, ours := example(true), example(false)
	const (
		asPrinted = "from the printed matrix, read as equations 20 and 21 read it"
		slip      = "equations 20 and 21 use the matrix's first row, leaving KC, where the text calls for its first column, returning to KC"
	)
	r.include([]Landmark{
		{Quantity: "cost of one round of prevention, linear", Published: 0.406, Ours: ours.Prevention.Linear, Tolerance: 0.02, Note: "the paper rounds its chances before multiplying them"},
		{Quantity: "cost of restoration, linear", Published: 0.559, Ours: ours.Restoration.Linear, Tolerance: 0.02, Misprint: true, Note: slip},
		{Quantity: "cost of restoration, convex", Published: 1.446, Ours: ours.Restoration.Convex, Tolerance: 0.02, Misprint: true, Note: slip},
		{Quantity: "option value of research", Published: 0.1265, Ours: ours.OptionValue, Tolerance: 0.005, Misprint: true, Note: slip},
		{Quantity: "cost of restoration, linear, as printed", Published: 0.559, Ours: printed.Restoration.Linear, Tolerance: 0.001, Note: asPrinted},
		{Quantity: "cost of restoration, convex, as printed", Published: 1.446, Ours: printed.Restoration.Convex, Tolerance: 0.001, Note: asPrinted},
		{Quantity: "cost of three rounds of prevention, as printed", Published: 1.218, Ours: printed.Prevent, Tolerance: 0.001, Note: asPrinted},
		{Quantity: "option value of research, as printed", Published: 0.1265, Ours: printed.OptionValue, Tolerance: 0.0001, Note: asPrinted},
	})
}
