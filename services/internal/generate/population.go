package generate

import (
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/mortality"
)

// A band is a sex and a range of ages in whole years.
type band struct {
	sex              mortality.Sex
	youngest, oldest int
}

// bands are those of the actuarial opinion on a large fund at 31 December 2022. Their open ends are closed here.
var bands = [...]band{
	{mortality.Male, 22, 44}, {mortality.Male, 45, 49}, {mortality.Male, 50, 54}, {mortality.Male, 55, 59},
	{mortality.Male, 60, 69}, {mortality.Male, 70, 79}, {mortality.Male, 80, 92},
	{mortality.Female, 22, 39}, {mortality.Female, 40, 44}, {mortality.Female, 45, 49}, {mortality.Female, 50, 54},
	{mortality.Female, 55, 64}, {mortality.Female, 65, 74}, {mortality.Female, 75, 92},
}

type byBand [len(bands)]int

// A group is one category of the fund.
type group struct {
	category category.Category
	// members is the number of rows in a fund of about eleven million.
	members byBand
	// mean is the mean balance, or for life and term pensions the mean monthly pension, in roubles.
	mean byBand
}

func level(value int) (all byBand) {
	for i := range all {
		all[i] = value
	}
	return all
}

// Where a table is named, the members are the opinion's, and the means are its liabilities or
// yearly payments per member, rounded. The other groups are made up.
var groups = [category.Count]group{
	{category.OPSAccumulation, // Tables 39 and 40
		byBand{2382005, 477166, 376124, 147791, 55635, 1380, 82, 2560381, 841111, 750970, 548075, 172511, 9935, 610},
		byBand{46100, 108700, 120400, 56000, 14800, 9200, 23600, 26200, 73700, 96200, 121500, 60700, 7100, 4700}},
	{category.OPSLife, // Table 37
		byBand{135, 703, 3638, 1310, 139, 3, 0, 3, 47, 1033, 8637, 5811, 12, 1},
		byBand{1200, 1260, 1220, 1250, 1280, 1460, 0, 1120, 1000, 970, 1080, 1250, 1920, 1870}},
	{category.OPSTerm, // Table 38
		byBand{6, 33, 247, 184, 778, 43, 9, 0, 5, 113, 1042, 2301, 139, 6},
		byBand{2120, 1580, 1530, 1900, 2650, 2360, 2570, 0, 1460, 1220, 1270, 1950, 2110, 2520}},
	{category.OPSPayable, level(800), level(70000)},
	{category.NPOAccumulation, // Tables 27 and 28
		byBand{386918, 108853, 90613, 46729, 28117, 2713, 342, 416674, 216207, 228561, 193032, 87595, 17960, 1151},
		byBand{19100, 35500, 42500, 70400, 222200, 409500, 118700, 15400, 26000, 31500, 39500, 109000, 303200, 21300}},
	{category.NPOLife, // Table 25
		byBand{0, 4, 12, 105, 3054, 1239, 659, 0, 0, 4, 444, 9378, 3350, 2180},
		byBand{0, 610, 1220, 1260, 1960, 1820, 1810, 0, 0, 750, 1520, 1580, 1830, 1560}},
	{category.NPOTerm, // Table 22
		byBand{34, 33, 141, 398, 3541, 1759, 837, 16, 20, 79, 821, 8392, 2919, 1037},
		byBand{6110, 2720, 1670, 2360, 3810, 3120, 1920, 780, 920, 850, 1540, 2030, 3510, 910}},
	{category.NPOExhaustion, byBand{0, 0, 50, 200, 1800, 700, 150, 0, 0, 30, 400, 4000, 1500, 400}, level(180000)},
	{category.NPOSolidary, level(200), level(2000000)},
	{category.NPOPayable, level(250), level(50000)},
	{category.DSAccumulation,
		byBand{110000, 40000, 45000, 50000, 55000, 8000, 500, 110000, 70000, 85000, 110000, 170000, 40000, 4000},
		byBand{35000, 55000, 70000, 95000, 110000, 100000, 90000, 30000, 45000, 60000, 85000, 105000, 100000, 90000}},
	{category.DSLife, byBand{0, 0, 0, 0, 400, 80, 10, 0, 0, 0, 0, 800, 200, 20}, level(2500)},
	{category.DSTerm, byBand{0, 0, 0, 0, 900, 150, 20, 0, 0, 0, 0, 1800, 400, 40}, level(4500)},
	{category.DSPayable, level(100), level(60000)},
}

// runningTotals holds the members up to and including each band of each group, to draw from.
var runningTotals = func() (totals []int) {
	total := 0
	for _, g := range groups {
		for _, members := range g.members {
			total += members
			totals = append(totals, total)
		}
	}
	return totals
}()
