# Seven stations around San Nicolas Island, California, surveyed by the US
# Geological Survey in spring and autumn. There is no predator series.
# The data lie in ../shared/data, beside the checkout.
version: 1
title: San Nicolas Island kelp forests

surveys:
  kelp:
    file: ../../../shared/data/san-nicolas/SNI_SubtidalSwath_OriginalDataFile.csv
    columns: {site: SITE, date: date, value: MacPyr} # giant kelp
    area: 20 m2 # a year's transects and seasons are pooled
    unit: count/m2
  urchin:
    file: ../../../shared/data/san-nicolas/SNI_SubtidalSwath_OriginalDataFile.csv
    columns: {site: SITE, date: date, value: [StrPur, MesFra]} # purple and red
    area: 20 m2
    unit: count/m2

reef:
  forest_at_least: 0.05 # assumed; as for the Channel Islands
