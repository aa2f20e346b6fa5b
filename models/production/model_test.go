package production

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/holdfast/holdfast/internal/testenv"
)

func TestReferencePointsHaveTheirClosedForms(t *testing.T) {
	schaefer, fox := Model{0.4, 1000, 1}, Model{0.4, 1000, 0}
	testenv.NearShare(t, "Schaefer's MSY", schaefer.MSY(), 100, 1e-12)
	testenv.NearShare(t, "Schaefer's B_MSY", schaefer.BMSY(), 500, 1e-12)
	testenv.NearShare(t, "Fox's MSY", fox.MSY(), 400/math.E, 1e-12)
	testenv.NearShare(t, "Fox's surplus", fox.Surplus(200), 0.4*200*math.Log(5), 1e-12)
	testenv.NearShare(t, "the surplus near Fox's limit", Model{0.4, 1000, 1e-7}.Surplus(200), fox.Surplus(200), 1e-6)
}

func TestMSYIsThePeakAndAnEquilibrium(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		share := rapid.Float64Range(0.15, 0.85).Draw(t, "B_MSY/K")
		m := Model{rapid.Float64Range(0.01, 1).Draw(t, "r"), 1000, shapeFor(share)}
		next, _ := m.Step(m.BMSY(), m.MSY())
		if math.Abs(m.BMSY()-1000*share) > 1e-6 || math.Abs(next-m.BMSY()) > 1e-6 || max(m.Surplus(0.99*m.BMSY()), m.Surplus(1.01*m.BMSY())) >= m.MSY() {
			t.Errorf("%+v: B_MSY %v, then %v", m, m.BMSY(), next)
		}
	})
}

func TestCatchIsCappedAtWhatIsThere(t *testing.T) {
	if next, taken := (Model{0.4, 1000, 1}).Step(100, 500); next != 1 || taken != 135 {
		t.Errorf("left %v and took %v", next, taken)
	}
}
