package invasion

import "github.com/holdfast/holdfast/models"

type parameters struct {
	startingLobsters, lobsterCapacity, lobsterMortality, lobsterSteepness float64
	lobsterLength, lobsterGrowth, lobsterMass                             float64
	sizeLimit                                                             [3]float64

	Balance
	shelterThreshold, shelterSteepness float64

	abaloneCapacity, abaloneMortality, youngMortality, abaloneSteepness float64
	abaloneGrowth, abaloneMass, movement                                float64
	abaloneAttack, abaloneHandling                                      float64

	otherUrchinCapacity, otherAbaloneCapacity float64
	future                                    Future
}

// Fields lists the values that a zone runs on, each varied by a quarter in a
// sensitivity analysis, and then those that only the published case uses.
func (p *parameters) Fields() []models.Field {
	const rate, catch = "1/year", "t/year"
	fields := []models.Field{
		models.Define(&p.startingLobsters, "B0", 314, "t", "lobsters on arrival"),
		models.Define(&p.lobsterCapacity, "K_J", 1510.6, "t", "unfished spawning biomass of lobsters").Positive(),
		models.Define(&p.lobsterMortality, "M_J", 0.105, rate, "natural mortality of lobsters").Within(0.001, 5),
		models.Define(&p.lobsterSteepness, "h_J", 0.7, "", "steepness of lobster recruitment").Within(0.21, 1).Assume(),
		models.Define(&p.lobsterLength, "Linf_J", 95.4, "mm", "greatest carapace length").Within(1, 1000).Assume(),
		models.Define(&p.lobsterGrowth, "k_J", 0.104, rate, "growth rate of a lobster").Within(0.001, 5).Assume(),
	}
	fields = append(fields, p.fields()...)
	fields = append(fields,
		models.Define(&p.shelterThreshold, "U_thresh", 0.3, "share of K_U", "urchins under which young abalone lack shelter").Within(0, 1).Positive(),
		models.Define(&p.shelterSteepness, "shelter", 5, "", "log of the fall in their survival with no urchins").Assume(),
		models.Define(&p.abaloneCapacity, "K_A", 5500, "t", "unfished inshore spawning biomass of abalone").Positive(),
		models.Define(&p.abaloneMortality, "mu", 0.126, rate, "natural mortality of old abalone").Within(0.001, 5),
		models.Define(&p.youngMortality, "lambda", 0.2, rate, "extra mortality of abalone at age 0").Within(0, 5),
		models.Define(&p.abaloneSteepness, "h_A", 0.7, "", "steepness of abalone recruitment").Within(0.21, 1).Assume(),
		models.Define(&p.abaloneGrowth, "k_A", 0.2424, rate, "growth rate of an abalone").Within(0.001, 5).Assume(),
		models.Define(&p.movement, "rho", 0.03, rate, "share of abalone that move offshore").Within(0, 0.9).Assume(),
		models.Define(&p.abaloneAttack, "alpha_A", 0.007, "1/(t year)", "attack rate on young abalone"),
		models.Define(&p.abaloneHandling, "beta_A", 5.768, "1/t", "saturation of predation on young abalone"),
	)
	for i, field := range fields {
		fields[i] = field.Varied(0.75*field.Value, 1.25*field.Value)
	}
	future := &p.future.Catch
	return append(fields,
		models.Define(&p.lobsterMass, "W_J", 270, "g", "mass of a lobster of 80 mm").Positive().Assume(),
		models.Define(&p.abaloneMass, "W_A", 300, "g", "mass of an abalone of 114 mm").Positive().Assume(),
		models.Define(&p.sizeLimit[Commercial], "size_commercial", 75, "mm", "smallest lobster in the commercial catch"),
		models.Define(&p.sizeLimit[Recreational], "size_recreational", 80, "mm", "smallest lobster in the recreational catch"),
		models.Define(&p.sizeLimit[Illegal], "size_illegal", 40, "mm", "smallest lobster that poachers' gear holds").Assume(),

		models.Define(&p.otherUrchinCapacity, "K_U_other", 14600, "t", "urchin carrying capacity of the other zone").Positive(),
		models.Define(&p.otherAbaloneCapacity, "K_A_other", 3500, "t", "unfished inshore abalone of the other zone").Positive(),
		models.Define(&future[Lobster][Commercial], "C_commercial", 91, catch, "commercial lobster catch from 2008"),
		models.Define(&future[Lobster][Recreational], "C_recreational", 20.5, catch, "recreational lobster catch from 2008"),
		models.Define(&future[Lobster][Illegal], "C_illegal", 9, catch, "illegal lobster catch from 2008"),
		models.Define(&future[Abalone][Illegal], "C_abalone", poachedAbalone, catch, "illegal abalone catch from 2008").Assume(),
		models.Define(&p.future.Culled, "culled", 0, "", "share of the lobsters removed in 2008").Within(0, 1),
	)
}

// PublishedOnly lists the parameters that describe the paper's second zone and
// its projections, and so have no effect on a Case.
func PublishedOnly() []string {
	return []string{"K_U_other", "K_A_other", "C_commercial", "C_recreational", "C_illegal", "C_abalone", "culled"}
}
