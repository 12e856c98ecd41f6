# metafor's side of speed.py: Rscript peer.R fit|report EFFECTS.csv FOLDER
suppressMessages(library(metafor))
words <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(words[2])
analyses <- split(rows, rows$analysis)
fit <- function(d) rma(y, v, data = d, control = list(stepadj = 0.5, maxiter = 1000))
work <- switch(words[1],
  # metafor's default settings first; the safer ones only where those do not converge.
  fit = function(d) confint(tryCatch(rma(y, v, data = d), error = function(e) fit(d))),
  report = function(d) reporter(tryCatch(rma(y, v, data = d), error = function(e) fit(d)),
                                dir = words[3], filename = paste0("a", d$analysis[1]), open = FALSE, verbose = FALSE))
began <- Sys.time()
done <- sapply(analyses, function(d) !inherits(try(suppressWarnings(suppressMessages(work(d))), silent = TRUE), "try-error"))
cat(as.numeric(Sys.time() - began, units = "secs"), sum(done), "\n")
