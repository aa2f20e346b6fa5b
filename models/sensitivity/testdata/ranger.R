# The forest half of the baseline for the sensitivity analysis of rocky-reef.
#
#   Rscript ranger.R DRAWS.csv ENDS.csv
#
# Prints the seconds that ranger takes on one core, then each parameter's share
# of the unscaled permutation importance.
files <- commandArgs(trailingOnly = TRUE)
draws <- read.csv(files[1])
ends <- read.csv(files[2])
urchins <- ends$forest_Us + ends$forest_Um + ends$forest_Ul
level <- (2 * urchins + 2.5 * ends$forest_L) / (urchins + ends$forest_L)

timing <- system.time(forest <- ranger::ranger(
  x = draws, y = level, num.trees = 500, mtry = 8,
  importance = "permutation", num.threads = 1, seed = 1, verbose = FALSE
))
cat("seconds", timing[["user.self"]] + timing[["sys.self"]], "\n")
importance <- pmax(forest$variable.importance, 0)
cat(sprintf("%s %.4f\n", names(importance), importance / sum(importance)), sep = "")
