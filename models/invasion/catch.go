package invasion

// Species is one of the two fished species.
type Species int

// The fished species.
const (
	Lobster Species = iota
	Abalone
)

func (s Species) String() string { return [...]string{"lobster", "abalone"}[s] }

// Sector is a part of a fishery with its own size limit.
type Sector int

// The sectors, in the order in which they fish.
const (
	Commercial Sector = iota
	Recreational
	Illegal
)

func (s Sector) String() string { return [...]string{"commercial", "recreational", "illegal"}[s] }

// Catch is a year's catch in tonnes, by Species and then Sector.
type Catch [2][3]float64

// Total adds up the sectors of a species.
func (c Catch) Total(s Species) float64 { return c[s][Commercial] + c[s][Recreational] + c[s][Illegal] }

// Record is a history of catches. Abalone are unfished when it begins.
type Record struct {
	First   int // the year of Catches[0]
	Catches []Catch
}

// Last is the year of the last catch.
func (r Record) Last() int { return r.First + len(r.Catches) - 1 }

// At gives no catch before the record, and the last one after it.
func (r Record) At(year int) Catch {
	if year < r.First || len(r.Catches) == 0 {
		return Catch{}
	}
	return r.Catches[min(year, r.Last())-r.First]
}

// The years of the published case.
const (
	firstAbaloneYear = 1951
	publishedArrival = 1985
	firstProjected   = 2008
)

// poachedAbalone is the assumed illegal catch, in tonnes a year, at its height.
const poachedAbalone = 550

// publishedRecord is the catch of the invaded zone from 1951 to 2007. The
// paper prints only the last lobster catches; the rest is assumed.
func publishedRecord() Record {
	return assumedRecord(func(year int) Catch {
		return Catch{Lobster: lobsterCatch(year), Abalone: abaloneCatch(year, 1, 1994, poachedAbalone)}
	})
}

// otherZoneRecord has no lobsters, and poaching that came later.
func otherZoneRecord() Record {
	return assumedRecord(func(year int) Catch { return Catch{Abalone: abaloneCatch(year, 0.6, 1997, 300)} })
}

func assumedRecord(catch func(year int) Catch) Record {
	record := Record{First: firstAbaloneYear}
	for year := firstAbaloneYear; year < firstProjected; year++ {
		record.Catches = append(record.Catches, catch(year))
	}
	return record
}

func lobsterCatch(year int) [3]float64 {
	switch {
	case year < 1992:
		return [3]float64{}
	case year < 2000:
		return [3]float64{Recreational: 40}
	case year < 2003:
		return [3]float64{25, 40, 2.5}
	case year == 2003:
		return [3]float64{Recreational: 20.5}
	}
	return [3]float64{91, 20.5, 9.1}
}

// abaloneCatch follows the paper's account: heavy fishing until the rules of
// 1970, a steady fishery after, and poaching that grows over five years while
// the legal sectors are wound down.
func abaloneCatch(year int, size float64, poachedFrom int, poached float64) [3]float64 {
	if year < 1970 {
		return [3]float64{Commercial: 640 * size}
	}
	legal := size * min(1, max(0, float64(2004-year)/8))
	illegal := min(1, max(0, float64(year-poachedFrom+1)/5))
	return [3]float64{240 * legal, 80 * legal, poached * illegal}
}
