// An index page: a click on a column's header sorts by it. Cells without a value come last.
const collator = new Intl.Collator(undefined, { numeric: true });

function sortBy(header) {
  const table = header.closest("table"), sign = header.ariaSort === "ascending" ? -1 : 1;
  const isNumber = header.classList.contains("number");
  const rows = [...table.tBodies[0].rows].map((row) => {
    const cell = row.cells[header.cellIndex];
    return { row, value: cell.dataset.value ?? cell.textContent.trim() };
  });
  rows.sort(({ value: a }, { value: b }) => Number(!a) - Number(!b) || sign * (isNumber ? a - b : collator.compare(a, b)));
  for (const other of header.parentElement.children) other.ariaSort = null;
  header.ariaSort = sign > 0 ? "ascending" : "descending";
  for (const { row } of rows) table.tBodies[0].append(row);
}

for (const button of document.querySelectorAll("th button")) {
  button.addEventListener("click", () => sortBy(button.parentElement));
}

// Reports keep unfinished work in the browser's storage, which some browsers let this page see.
function showWorkInBrowser() {
  for (const cell of document.querySelectorAll("td")) {
    if (!cell.dataset.id) continue;
    const stored = JSON.parse(localStorage.getItem(`breathline ${cell.dataset.id}`));
    const isNew = stored && (!stored.isSaved || stored.share > Number(cell.dataset.value) + 0.005);
    const text = isNew ? `${Math.floor(100 * stored.share + 0.05)} % in this browser${stored.isSaved ? "" : ", not saved"}` : "";
    cell.querySelector("small").textContent = text;
  }
}

addEventListener("pageshow", () => {
  try {
    showWorkInBrowser();
  } catch {
    // Storage is switched off, and the page's own figures stand.
  }
});
