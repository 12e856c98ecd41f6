# Writes binary_reference.json: Rscript tests/analysis/binary_reference.R > tests/analysis/binary_reference.json
suppressMessages(library(metafor))
plain <- data.frame(a = c(12, 5, 30, 8, 41), n1 = c(60, 45, 120, 33, 200), c = c(20, 6, 28, 19, 77), n2 = c(58, 50, 115, 35, 210))
zeros <- rbind(plain, data.frame(a = c(0, 4, 9), n1 = c(25, 30, 9), c = c(3, 0, 6), n2 = c(24, 31, 10)))
tight <- list(threshold = 1e-12)
case <- function(d, measure, method, model, fit) sprintf(
  '{"rows": "%s", "measure": "%s", "method": "%s", "model": "%s", "estimate": %.12g, "se": %.12g, "Q": %.12g}',
  paste(seq_len(nrow(d)), d$a, d$n1, d$c, d$n2, sep = ",", collapse = "\\n"), measure, method, model, fit$b, fit$se, fit$QE)
out <- c()
for (d in list(plain, zeros)) {
  # metafor corrects the estimate of a risk difference as well as its variance, so zero cells differ there.
  for (m in if (identical(d, plain)) c("RR", "OR", "RD") else c("RR", "OR")) {
    e <- escalc(m, ai = a, n1i = n1, ci = c, n2i = n2, data = d)
    out <- c(out, case(d, m, "IV", "common", rma(yi, vi, data = e, method = "EE")),
             case(d, m, "IV", "random", rma(yi, vi, data = e, control = tight)))
    if (m != "RD") out <- c(out, case(d, m, "MH", "common",
      rma.mh(ai = a, n1i = n1, ci = c, n2i = n2, data = d, measure = m, add = c(0.5, 0.5), to = c("only0", "only0"))))
  }
  out <- c(out, case(d, "OR", "Peto", "common", rma.peto(ai = a, n1i = n1, ci = c, n2i = n2, data = d, add = 0)))
}
cat("[", paste(out, collapse = ",\n "), "]\n", sep = "")
