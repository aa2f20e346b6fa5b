package workbook

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/holdfast/holdfast/internal/prose"
	"github.com/holdfast/holdfast/reports/findings"
	"github.com/holdfast/holdfast/reports/internal/counted"
)

func titleOf(r *findings.Results) string {
	title := cmp.Or(r.Title, "Reef and fishery assessment")
	if r.Simulated && !strings.Contains(strings.ToLower(title), "simulated") {
		title += " (simulated data)"
	}
	return title
}

// summary is the first sheet while it is filled in.
type summary struct {
	*sheet
	others []*sheet
}

func summarySheet(edition findings.Edition, agency string, others []*sheet) *sheet {
	r := edition.Results
	s := summary{&sheet{name: "Summary", colour: slate}, others}
	s.heading = []string{titleOf(r), prose.Join("  |  ", agency, edition.Run.Period, fmt.Sprintf("Data to %d", r.AsOf), "Low and high bound a 90% interval", "The list of sheets follows the findings")}
	if r.Reef != nil {
		s.addReef(r.Reef)
	}
	if r.Scenario != nil {
		s.addScenario(r.Scenario)
	}
	s.addStocks(r.Stocks)
	if r.Harvest != nil {
		s.addPolicies(r)
	}
	if r.Controls != nil {
		s.addControls(r.Controls)
	}
	if len(r.Warnings) > 0 {
		s.figure("Notes", "Warnings", mixed, float64(len(r.Warnings)), "", "About the data and the fits.")
	}
	findingRows := len(s.rows)
	for _, other := range others {
		s.figure(other.name, other.about, count, float64(len(other.rows)), "rows", features(other))
		s.rows[len(s.rows)-1].text("Part", "Contents")
	}
	s.rows[findingRows].ruled = true
	return s.sheet
}

func features(s *sheet) string {
	var live, charts string
	if s.live() && s.name != "Inputs" {
		live = "Live: follows Inputs."
	}
	if n := len(s.charts); n > 0 {
		charts = english.Plural(n, "chart", "") + "."
	}
	return prose.Sentences(live, charts)
}

// line adds a finding, with a link to the sheet that has the detail.
func (s summary) line(sheetName, item, unit, note string) *row {
	row := s.add()
	row.text("Part", "Findings")
	if row.text("Sheet", ""); slices.ContainsFunc(s.others, func(other *sheet) bool { return other.name == sheetName }) {
		row.text("Sheet", sheetName).link = sheetName
	}
	row.text("Item", item)
	for _, name := range []string{"Value", "Low", "High"} {
		row.cell(column{name: name, measure: mixed, numeric: true})
	}
	row.text("Unit", unit)
	row.text("Note", note)
	return row
}

func (s summary) figure(sheetName, item string, m measure, x float64, unit, note string) {
	s.line(sheetName, item, unit, note).number("Value", m, x).format = m.format
}

func (s summary) interval(sheetName, item string, m measure, e findings.Estimate, unit, note string) {
	row := s.line(sheetName, item, unit, note)
	row.number("Value", m, e.Estimate).format = m.format
	if e.Low != e.High {
		row.number("Low", m, e.Low).format = m.format
		row.number("High", m, e.High).format = m.format
	}
}

// unless returns a verdict's text where it goes against the claim.
func unless(v findings.Verdict, claim string) string {
	if v.Supported {
		return claim
	}
	return cmp.Or(v.Text, claim)
}

func (s summary) addReef(reef *findings.Reef) {
	sites, note := slices.DeleteFunc(slices.Clone(reef.Sites), counted.Stale), "Of the %d surveyed in the last three years."
	if len(sites) == 0 {
		sites, note = reef.Sites, "Of %d, none surveyed in the last three years."
	}
	forests := 0
	for _, site := range sites {
		if site.Forest {
			forests++
		}
	}
	s.figure("Sites", "Sites in forest", mixed, float64(forests), "sites", fmt.Sprintf(note, len(sites)))
	if n := len(reef.Outlook); n > 0 {
		s.interval("Outlook", fmt.Sprintf("Share of sites in forest in %d", reef.Outlook[n-1].Year), share, reef.Outlook[n-1].ForestShare, "", "With no work on the reef.")
	}
	s.interval("Reef fit", "Collapse threshold", mixed, reef.Collapse, reef.UrchinUnit, unless(reef.Verdicts.Collapse, "No forest lasts over this many urchins. It is not a safe limit."))
	s.interval("Reef fit", "Recovery threshold", mixed, reef.Recovery, reef.UrchinUnit, unless(reef.Verdicts.Recovery, "No barren lasts under this many urchins."))
	s.line("Hindcast", "Skill of the forecasts", "", cmp.Or(reef.Verdicts.Skill.Text, reef.HindcastReason))
	if reef.Indicative {
		s.line("Notes", "Advice on the reef is a guide only", "", prose.Sentences(reef.IndicativeReasons...))
	}
}

func (s summary) addScenario(sc *findings.Scenario) {
	kind := "A scenario, not fitted to these data"
	if sc.Fitted {
		kind = "Fitted to these data"
	}
	s.line("Parameters", "Reef model", "", fmt.Sprintf("%s: %s (%s).", kind, sc.Title, sc.Source))
	for _, regime := range sc.Regimes {
		if len(sc.Sites) > 0 {
			s.figure("Sites", "Sites that end up "+regime.Label, mixed, float64(regime.Sites), "sites", fmt.Sprintf("Of the %d placed, if left alone.", len(sc.Sites)))
		} else {
			s.figure("Regimes", "Starting points that end up "+regime.Label, share, regime.Share, "", "")
		}
	}
}

func (s summary) addStocks(stocks []findings.Stock) {
	for _, stock := range stocks {
		name, basis := stockName(stock), fmt.Sprintf("In %d. Basis: %s.", stock.Year, stock.Basis)
		if stock.BBmsy != nil {
			s.interval("Stocks", name+": biomass", ratio, findings.Estimate(*stock.BBmsy), "B/B_MSY", basis)
		}
		if stock.FFmsy != nil {
			s.interval("Stocks", name+": fishing", ratio, findings.Estimate(*stock.FFmsy), "F/F_MSY", basis)
		}
		if stock.BBmsy == nil && stock.FFmsy == nil {
			s.line("Stocks", name, "", prose.Sentences("Basis: "+stock.Basis+".", stock.Reason))
		}
	}
}

func (s summary) addPolicies(r *findings.Results) {
	h := r.Harvest
	i := slices.IndexFunc(r.Policies, func(p findings.Policy) bool { return p.Recommended })
	if i < 0 {
		s.line("Policies", "No policy is recommended", "", h.Reason)
		return
	}
	p := r.Policies[i]
	note := map[string]string{
		findings.VerdictBetter:     "It does better than the baseline.",
		findings.VerdictWorse:      "It does worse than the baseline, which is outside the limits.",
		findings.VerdictIndistinct: "It cannot be told from the baseline.",
		findings.VerdictBaseline:   "This is the baseline; nothing within the limits ranks higher.",
	}[h.Verdict]
	if p.Difference != nil && p.Difference.Slight {
		note = prose.Sentences(note, "The difference is under one point.")
	}
	note = prose.Sentences(note, h.Caveat)
	if p.Score != nil {
		s.interval("Policies", "Recommended: "+p.Name, points, *p.Score, "points of 100", note)
	} else {
		s.line("Policies", "Recommended: "+p.Name, "", note)
	}
	for _, advice := range h.Catches {
		item := fmt.Sprintf("%s: catch in %d", cmp.Or(advice.Name, advice.Stock), advice.Year)
		switch {
		case advice.Catch != nil:
			s.interval("Catch advice", item, mixed, *advice.Catch, advice.Unit, prose.Sentences(advice.Reason, advice.Caution))
		case advice.Change != nil:
			s.interval("Catch advice", item, share, *advice.Change, "change", prose.Sentences("From "+advice.Today+".", advice.Reason, advice.Caution))
		default:
			s.line("Catch advice", item, "", advice.Reason)
		}
	}
}

func (s summary) addControls(c *findings.Controls) {
	funded := 0
	for _, site := range c.Sites {
		if counted.Funded(site) {
			funded++
		}
	}
	s.figure("Controls", fmt.Sprintf("Spent on the reef in %d", c.FirstYear), count, c.Spent, c.Currency, fmt.Sprintf("Sites with work: %d. Sites to survey first: %d.", funded, len(c.SurveyFirst)))
	if c.Budget != nil {
		s.figure("Budgets", "Yearly budget", count, *c.Budget, c.Currency, "")
		note := "The budget already pays for all the work worth doing."
		if next := c.NextWork; next != nil {
			note = fmt.Sprintf("Next in line: %s at %s.", next.Action, cmp.Or(next.Name, next.ID))
		}
		s.figure("Budgets", "What one more unit of budget buys", ratio, c.MarginalValue, c.Currency, note)
	}
	s.figure("Yearly bills", "Gain from the programme", count, c.Programme.Gain, c.Currency, fmt.Sprintf("Present value over %d years, net of its bills.", c.Horizon))
	if c.Forests > 0 {
		s.figure("Site plans", "Chance that preventing beats restoring, in today's forests", share, c.PreventionWins, "", returns(c.Contest))
	}
	if c.AllSites.Barrens > 0 {
		s.figure("Plans", "Chance that preventing beats restoring, over all sites", share, c.AllSites.PreventionWins, "", returns(c.AllSites))
	}
	s.addLearning("research", c.Research, c.Currency)
	if c.Monitoring != nil {
		s.addLearning("monitoring", *c.Monitoring, c.Currency)
	}
}

func returns(c findings.Contest) string {
	per := func(verb string, value float64) string {
		if value == 0 {
			return verb + " finds no work that pays."
		}
		return fmt.Sprintf("%s returns %.1f for each 1 spent.", verb, value)
	}
	return prose.Sentences(per("Preventing", c.PreventionReturn), per("Restoring", c.RestorationReturn))
}

func (s summary) addLearning(name string, l findings.Learning, currency string) {
	s.figure("Hypotheses", "Option value of "+name, count, l.OptionValue, currency, map[string]string{
		findings.LearningPays:       "Net of its cost: it pays.",
		findings.LearningDoesNotPay: "Net of its cost: it does not pay.",
		findings.LearningTooClose:   "Net of its cost: too close to call, given the simulation's error.",
		findings.LearningUnpriced:   "No cost is given, so this is the most to pay.",
		findings.LearningNoDoubt:    "With one hypothesis there is nothing to learn.",
	}[l.Verdict])
}
