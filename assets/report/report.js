"use strict";
// Sorts, filters and pages the table of documents. Only the rows on show are in the page, so it stays quick.
document.documentElement.classList.add("scripted");
addEventListener("DOMContentLoaded", () => {
  const PAGE = 200;
  const STATUSES = ["malformed", "nonconformant", "partial", "conformant", "skipped"];
  const form = document.getElementById("filters");
  const table = document.querySelector("table.documents");
  const [counter, more] = document.getElementById("pager").children;
  const collator = new Intl.Collator(undefined, { numeric: true });
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const number = (cell) => Number(cell.textContent.replaceAll(",", ""));

  const rows = Array.from(table.tBodies[0].rows, (element) => {
    const [, pathCell, titleCell, errors, warnings] = element.cells;
    const path = (pathCell.querySelector("summary") ?? pathCell).textContent;
    const title = titleCell.textContent;
    const keys = [STATUSES.indexOf(element.dataset.status), path, title, number(errors), number(warnings)];
    return { element, keys, words: folded(`${path}\n${title}`) };
  });
  let limit = PAGE;

  function draw() {
    const words = folded(form.elements.words.value).split(/\s+/);
    const chosen = Array.from(form.querySelectorAll("select")).filter((select) => select.value);
    const matching = rows.filter((row) =>
      words.every((word) => row.words.includes(word)) &&
      chosen.every((select) => row.element.dataset[select.name].split(" ").includes(select.value)));
    const shown = matching.slice(0, limit);
    const body = document.createElement("tbody");
    body.className = "page";
    shown.forEach((row) => body.append(row.element));
    table.tBodies[0].replaceWith(body);

    const [some, found, all] = [shown, matching, rows].map((list) => list.length.toLocaleString("en"));
    const narrowed = matching.length < rows.length ? ` that match, out of ${all}` : "";
    counter.textContent = matching.length ? `Showing ${some} of ${found}${narrowed}.` : "No document matches.";
    more.hidden = shown.length === matching.length;
  }

  function refilter() {
    limit = PAGE;
    draw();
  }

  function sortBy(heading, column) {
    const first = heading.classList.contains("number") ? "descending" : "ascending";
    const now = heading.getAttribute("aria-sort");
    const order = now ? (now === "ascending" ? "descending" : "ascending") : first;
    table.querySelector("[aria-sort]").removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", order);
    const compare = (a, b) => (typeof a === "number" ? a - b : collator.compare(a, b));
    rows.sort((a, b) => compare(a.keys[column], b.keys[column]) * (order === "ascending" ? 1 : -1));
    refilter();
  }

  Array.from(table.tHead.rows[0].cells).forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    button.addEventListener("click", () => sortBy(heading, column));
    heading.append(button);
  });
  table.tHead.rows[0].cells[0].setAttribute("aria-sort", "ascending");

  form.addEventListener("input", refilter);
  form.addEventListener("submit", (event) => event.preventDefault());
  // The event comes before the fields are cleared.
  form.addEventListener("reset", () => setTimeout(refilter));
  more.addEventListener("click", () => {
    limit *= 5;
    draw();
  });
  document.querySelectorAll("[data-filter]").forEach((button) => button.addEventListener("click", () => {
    form.reset();
    form.elements[button.dataset.filter].value = button.dataset.value;
    refilter();
    document.getElementById("documents").scrollIntoView();
  }));

  let opened = [];
  addEventListener("beforeprint", () => {
    opened = document.querySelectorAll("details.rule:not([open])");
    opened.forEach((details) => (details.open = true));
  });
  addEventListener("afterprint", () => opened.forEach((details) => (details.open = false)));

  draw();
});
