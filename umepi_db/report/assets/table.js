// A table that sorts by its headings and draws one page at a time, however many rows it has.

import { element, onChoice, printable, withCommas } from "./elements.js";

export function numberColumn(heading, key, cell = (row) => withCommas(key(row))) {
  return { heading, key, cell, className: "number" };
}

/**
 * A column has a `heading` and a `cell(row)`. With a numeric `key(row)` it sorts, largest first unless `ascending`;
 * ties keep the order in which the rows were given. With `choose(row, byArrowKey)`, the first cell is a button.
 * `ifEmpty` is the text that stands in place of a table without rows.
 */
export class Table {
  #rows = [];
  #sorted = [];
  #page = 0;

  constructor(container, { columns, pageSize, sortBy, choose, isChosen, ifEmpty }) {
    Object.assign(this, { columns, pageSize, choose, isChosen });
    this.sortColumn = columns.find((column) => column.heading === sortBy);
    this.ascending = Boolean(this.sortColumn?.ascending);
    this.headings = columns.map((column) => this.#heading(column));
    this.body = element("tbody");
    this.body.addEventListener("keydown", (press) => this.#moveByArrow(press));
    this.emptyNote = element("p", "if-empty", ifEmpty ?? "");
    this.position = element("span", "note");
    this.previous = this.#pageButton("Previous", -1);
    this.next = this.#pageButton("Next", 1);
    this.pager = element("div", "pager", this.position, this.previous, this.next);
    this.table = element("table", "", element("thead", "", element("tr", "", ...this.headings)), this.body);
    this.scroller = element("div", "scroller", this.table);
    // Above the rows, so that their height does not move its buttons.
    container.append(this.pager, this.scroller, this.emptyNote);
  }

  show(rows) {
    this.#rows = rows;
    this.scroller.style.minHeight = "";
    this.#sort();
  }

  /** Turn to the page that holds a row, if any does. */
  reveal(row) {
    const page = Math.floor(this.#sorted.indexOf(row) / this.pageSize);
    if (page >= 0 && page !== this.#page) this.#turnTo(page);
    this.#markChosen();
  }

  get first() {
    return this.#sorted[0];
  }

  get #lastPage() {
    return Math.max(Math.ceil(this.#sorted.length / this.pageSize) - 1, 0);
  }

  #heading(column) {
    const label = column.key ? element("button", "", column.heading) : column.heading;
    const heading = element("th", column.className, label);
    heading.scope = "col";
    if (column.key) {
      heading.addEventListener("click", () => {
        this.ascending = column === this.sortColumn ? !this.ascending : Boolean(column.ascending);
        this.sortColumn = column;
        this.#sort();
      });
    }
    return heading;
  }

  #pageButton(label, move) {
    const button = element("button", "screen-only", label);
    button.addEventListener("click", () => {
      // A shorter page could shorten the document, which would then scroll under the pointer.
      this.scroller.style.minHeight = `${this.scroller.offsetHeight}px`;
      this.#turnTo(Math.min(Math.max(this.#page + move, 0), this.#lastPage));
    });
    return button;
  }

  #sort() {
    const key = this.sortColumn?.key;
    const sign = this.ascending ? 1 : -1;
    this.#sorted = key ? [...this.#rows].sort((a, b) => sign * (key(a) - key(b))) : this.#rows;
    this.headings.forEach((heading, index) => {
      if (this.columns[index] !== this.sortColumn) heading.removeAttribute("aria-sort");
      else heading.setAttribute("aria-sort", this.ascending ? "ascending" : "descending");
    });
    this.#turnTo(0);
  }

  #turnTo(page) {
    this.#page = page;
    const start = page * this.pageSize;
    const rows = this.#sorted.slice(start, start + this.pageSize);
    this.body.replaceChildren(...rows.map((row) => this.#line(row)));
    this.#markChosen();
    this.table.hidden = !rows.length;
    this.emptyNote.hidden = rows.length > 0;
    this.pager.hidden = this.#lastPage === 0;
    const shown = `${withCommas(start + 1)}–${withCommas(start + rows.length)}`;
    this.position.textContent = `${shown} of ${withCommas(this.#sorted.length)}`;
    // Not `disabled`, which would drop the keyboard's focus on the last page.
    this.previous.setAttribute("aria-disabled", page === 0);
    this.next.setAttribute("aria-disabled", page === this.#lastPage);
  }

  #line(row) {
    const cells = this.columns.map(({ heading, cell, className }, index) => {
      const drawn = element("td", className, this.choose && !index ? element("button", "", cell(row)) : cell(row));
      // A narrow page has no room for columns, and labels each figure instead.
      if (drawn.textContent) drawn.dataset.heading = printable(heading);
      return drawn;
    });
    const line = element("tr", this.choose && "choosable", ...cells);
    if (this.choose) onChoice(line, () => this.choose(row, false));
    return line;
  }

  #markChosen() {
    [...this.body.rows].forEach((line, index) => {
      if (this.isChosen?.(this.#sorted[this.#page * this.pageSize + index])) line.setAttribute("aria-current", "true");
      else line.removeAttribute("aria-current");
    });
  }

  #moveByArrow(press) {
    const move = { ArrowDown: 1, ArrowUp: -1 }[press.key];
    if (!move) return;
    press.preventDefault();
    const index = this.#page * this.pageSize + press.target.closest("tr").sectionRowIndex + move;
    const row = this.#sorted[index];
    if (!row) return;
    this.reveal(row);
    this.body.rows[index % this.pageSize].querySelector("button").focus();
    if (this.isChosen) this.choose(row, true);
  }
}
