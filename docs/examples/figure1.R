# Redraw figure 1 from an export with --dialect r, in base R.  usage: Rscript figure1.R TRIALS.csv OUT.pdf
args <- commandArgs(trailingOnly = TRUE)
trials <- subset(read.csv(args[1]), cost >= 1e-4)
trials$risk <- trials$cost * trials$steps + !trials$correct # the error cost is 1

# Average within each instance first, so that the bars hold the spread between them.
by_instance <- aggregate(risk ~ sensors + cost + instance, trials, mean)
points <- aggregate(risk ~ sensors + cost, by_instance, mean)
points$se <- aggregate(risk ~ sensors + cost, by_instance, function(r) sd(r) / sqrt(length(r)))$risk

pdf(args[2], width = 5, height = 4)
plot(risk ~ cost, points, log = "xy", type = "n", xlab = "cost of a step, c")
sizes <- sort(unique(points$sensors))
colours <- palette.colors(length(sizes) + 1)[-1]
for (k in seq_along(sizes)) {
  line <- points[points$sensors == sizes[k], ]
  lines(risk ~ cost, line, type = "o", col = colours[k], pch = k)
  segments(line$cost, line$risk - 2 * line$se, y1 = line$risk + 2 * line$se, col = colours[k])
}
legend("topleft", paste("L =", sizes), col = colours, pch = seq_along(sizes), lty = 1, bty = "n")
invisible(dev.off())
