# Eight sites on the west coast of Vancouver Island, from the series of Watson
# and Estes. Sea otters are the predator. The file does not say what area its
# counts cover, and the fit does not need to know.
# The data lie in ../shared/data, beside the checkout.
version: 1
title: West Vancouver Island kelp forests

surveys:
  kelp:
    file: ../../../shared/data/vancouver-island/INPUT_WVI_Untransformed.csv
    columns: {site: SITE, year: YEAR, value: [NEREO, MACRO, LAMSP, PTERY]} # canopy and stalked kelps
    unit: count
  urchin:
    file: ../../../shared/data/vancouver-island/INPUT_WVI_Untransformed.csv
    columns: {site: SITE, year: YEAR, value: SFRAN} # red urchins
    unit: count
  predator:
    file: ../../../shared/data/vancouver-island/INPUT_WVI_Untransformed.csv
    columns: {site: SITE, year: YEAR, value: OTTER_density}
    unit: count

reef:
  forest_at_least: 10 # assumed
