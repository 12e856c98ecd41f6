// Search and sort for the index. Without this, the tables are there in their first order.
const search = document.getElementById("search");
search.closest("[data-needs-script]").hidden = false;
search.addEventListener("input", () => {
  const wanted = search.value.toLowerCase().split(/\s+/);
  for (const row of document.querySelectorAll("tbody tr")) {
    row.words ??= row.textContent.toLowerCase();
    row.hidden = !wanted.every((word) => row.words.includes(word));
  }
});

const collator = new Intl.Collator("en", { numeric: true });
for (const head of document.querySelectorAll("thead th")) {
  const button = document.createElement("button");
  button.append(...head.childNodes);
  head.append(button);
  button.addEventListener("click", () => {
    const sign = head.ariaSort === "ascending" ? -1 : 1;
    for (const other of head.parentNode.children) other.removeAttribute("aria-sort");
    head.ariaSort = sign > 0 ? "ascending" : "descending";
    const body = head.closest("table").tBodies[0];
    const numeric = head.classList.contains("n");
    const keyed = [...body.rows].map((row) => {
      const cell = row.cells[head.cellIndex];
      return [numeric ? parseFloat(cell.dataset.value ?? cell.textContent) : cell.textContent, row];
    });
    // What is not defined goes last in either direction.
    keyed.sort(([a], [b]) => (numeric ? isNaN(a) - isNaN(b) || sign * (a - b) : sign * collator.compare(a, b)));
    const sorted = document.createDocumentFragment();
    for (const [, row] of keyed) sorted.append(row);
    body.append(sorted);
  });
}
