package reproduce

import "github.com/holdfast/holdfast/policy/resilience"

// coralline sets continuation against the paper's closed forms, worked out at
// the values of its Figure 4.
func (r *review) coralline() {
	const tolerance = 1e-6
	mortality := r.sweep(r.with(nil), "mu_H", 1)
	r.compare("mu_H over which urchins leave a forest (eq. 5)", 0.45, r.point(mortality, "transcritical", ""), tolerance)
	r.compare("mu_H under which a forest is lost (eq. 7)", 0.3, r.point(mortality, "transcritical", "forest"), tolerance)
	r.compare("mu_H over which a barren is lost (eq. 9)", 10.0/17, r.point(mortality, "fold", "barren"), tolerance)

	facilitation := r.sweep(r.with(nil), "f_H", 1)
	r.compare("f_H over which urchins leave a forest (eq. 4)", 13.0/15, r.point(facilitation, "transcritical", ""), tolerance).Assumed = true
	r.compare("f_H under which a forest is lost (eq. 6)", 0.8, r.point(facilitation, "transcritical", "forest"), tolerance).Assumed = true

	r.claim("At f_H 1 a forest is never lost", true, resilience.MarginOf(r.sweep(r.with(values{"f_H": 1}), "mu_H", 1), "forest", 0.4) == nil)
	r.claim("At f_H 0 there is no bistability", true, resilience.HysteresisOf(r.sweep(r.with(values{"f_H": 0}), "mu_H", 4)).Width == 0)

	unequal := r.sweep(r.with(values{"K_C": 50}), "mu_H", 1)
	misprinted(r.compare("mu_H under which a forest is lost, K_C 50 (eq. 7)", 0.3, r.point(unequal, "transcritical", "forest"), tolerance),
		"Worked afresh, equations 6 and 7 need K_C in place of the printed K_A.")
	weak := r.sweep(r.with(values{"f_H": 0.4}), "mu_H", 2)
	misprinted(r.compare("Width of hysteresis in mu_H, f_H 0.4 (eqs. 7 and 9)", 0.05, resilience.HysteresisOf(weak).Width, tolerance),
		"Up to an f_H of 0.5, equations 8 and 9 put the fold at negative crust, which no reef can have.")
}
