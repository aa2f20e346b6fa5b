package reeffit

// Many sites fix some combinations of parameters tightly and leave others as
// loose as the priors, so the posterior narrows to ridges. A walk in a whole
// block must take steps as short as the narrowest is wide. The moves here walk
// in the few parameters of one ridge at a time.

var (
	// Surveys fix collapse far better than recovery, which trades against the
	// other parameters of regrowth.
	recoveryRidge = []int{pMiddle, pWidth, pBarrenHolds, pCeiling, pLoss}
	// A forest lost under collapse may be put down to a shock or to the blur.
	collapseRidge = []int{pMiddle, pForestHolds, pBlur}
	// A jump in the counts may be the survey's error or the site's shock.
	noiseRidge = []int{pCountNoise, pSiteShock}
)

// How many steps the kelp's ridges try in a sweep.
const recoveryTries, collapseTries = 12, 4

// ridgeWalks has a walker for each ridge.
type ridgeWalks struct{ recovery, collapse, noise *walker }

func newRidgeWalks() *ridgeWalks {
	return &ridgeWalks{
		recovery: newWalker(len(recoveryRidge), 0.2),
		collapse: newWalker(len(collapseRidge), 0.2),
		noise:    newWalker(len(noiseRidge), 0.05),
	}
}

// moveKelpRidges takes the present kelpDensity.
func (c *chain) moveKelpRidges(now float64) {
	for range recoveryTries {
		at := c.at.moved(recoveryRidge, c.ridges.recovery.propose(c.rng))
		// A change of width leaves collapse in place, which straightens the ridge
		// where the width reaches its least. It is a shear, so has no Jacobian.
		at[pMiddle] -= (at.width() - c.at.width()) / 2
		now = c.tryKelp(c.ridges.recovery, at, now)
	}
	for range collapseTries {
		now = c.tryKelp(c.ridges.collapse, c.at.moved(collapseRidge, c.ridges.collapse.propose(c.rng)), now)
	}
}
