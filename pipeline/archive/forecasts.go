package archive

import (
	"encoding/json"

	"github.com/holdfast/holdfast/reports/findings"
)

// scoreForecasts judges by the earlier run's own meaning of a forest.
func scoreForecasts(before, after snapshot) *findings.ForecastScore {
	var project struct {
		Reef struct {
			ForestAtLeast float64 `json:"forest_at_least"`
		} `json:"reef"`
	}
	was, is := before.data.Find("kelp"), after.data.Find("kelp")
	if before.results.Reef == nil || was == nil || is == nil || len(was.Points) == 0 || was.Unit != is.Unit ||
		json.Unmarshal(before.manifest.Project, &project) != nil {
		return nil
	}
	forest := func(p findings.Point) float64 {
		if p.Value >= project.Reef.ForestAtLeast {
			return 1
		}
		return 0
	}
	chances, lastSeen := map[siteYear]float64{}, map[string]float64{}
	for _, site := range before.results.Reef.Sites {
		for _, forecast := range site.Forecast {
			chances[siteYear{site.ID, forecast.Year}] = forecast.PForest
		}
	}
	lastYear := map[string]int{}
	for _, point := range was.Points {
		lastSeen[point.Site], lastYear[point.Site] = forest(point), point.Year
	}
	// A year's surveys may come in parts. For a site still to come, the account of that year was a forecast.
	for _, site := range before.results.Reef.Sites {
		for _, year := range site.History {
			if year.Year > lastYear[site.ID] {
				chances[siteYear{site.ID, year.Year}] = year.PForest
			}
		}
	}
	var score findings.ForecastScore
	for _, point := range is.Points {
		chance, ok := chances[siteYear{point.Site, point.Year}]
		if !ok {
			continue
		}
		miss, change := chance-forest(point), lastSeen[point.Site]-forest(point)
		score.N++
		score.Brier += miss * miss
		score.BrierNoChange += change * change
		if miss*miss < 0.25 {
			score.Right++
		}
	}
	if score.N == 0 {
		return nil
	}
	score.Brier /= float64(score.N)
	score.BrierNoChange /= float64(score.N)
	return &score
}
