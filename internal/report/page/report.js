/**
 * The table's data, by column. An index into `paths` is a row if it is also one
 * into `titles`. The other paths are URLs that rows only refer to.
 * @typedef {object} Data
 * @property {string} origin Empty if the site has no address.
 * @property {"exact" | "at most"} depthIs
 * @property {"exact" | "at least"} inLinksAre
 * @property {number} total The number of URLs, with those that have no row.
 * @property {string[]} texts
 * @property {{name: string, title: string, class: string}[]} tags
 * @property {[string, string][]} sectionNames The pattern and the title of each section.
 * @property {string[]} paths
 * @property {number[]} parents The step before on a shortest path, or -1.
 * @property {string[]} titles
 * @property {string[]} answers A status, or why there is none.
 * @property {number[][]} tagged Indexes into `tags`.
 * @property {number[][][]} faults For each place at fault, five indexes into `texts`: its fix, rule, subject, link text and line.
 * @property {number[]} moreFaults The number that were left out.
 * @property {number[]} sections An index into `sectionNames`, or -1.
 * @property {number[]} depths -1 with no known path.
 * @property {number[]} inCounts
 * @property {number[]} outCounts -1 if the page was not read.
 * @property {number[] | null} equity
 * @property {number[] | null} visits
 * @property {number[] | null} dependants
 * @property {number[][]} sources
 * @property {number[][]} targets
 * @property {number[][]} linkTexts For each target, an index into `texts`.
 */

/**
 * @typedef {object} Column
 * @property {string} name Its name in the address.
 * @property {string} title
 * @property {(row: number) => number | string} key What to sort by. -1 comes last.
 * @property {(row: number) => string} text
 */

const ROWS_AT_ONCE = 15;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const rows = [...data.titles.keys()];
const rowByPath = new Map(rows.map((row) => [data.paths[row], row]));
const table = /** @type {HTMLTableElement} */ (byId("table"));
const matrix = /** @type {HTMLTableElement | null} */ (document.getElementById("matrix"));
const search = /** @type {HTMLInputElement} */ (byId("search"));
const filter = /** @type {HTMLSelectElement} */ (byId("filter"));
const sectionFilter = /** @type {HTMLSelectElement} */ (byId("section"));
const dialog = /** @type {HTMLDialogElement} */ (byId("detail"));

/**
 * Strings become text nodes, so nothing from the site is ever parsed as HTML.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function element(tag, className, children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children) made.append(child);
  return made;
}

/** @param {number} count */
const number = (count) => (count < 0 ? "–" : count.toLocaleString("en-GB"));

/** @param {string} text */
const remark = (text) => element("p", "muted", [text]);

// The address holds the whole view, as in #at=pages&q=kettle&show=broken&sort=-depth&page=/about.
// Controls only change the address, and the page is drawn from it, so the two always agree.

/** The keys that say which rows the table of pages shows. */
const TABLE_KEYS = ["q", "section", "show", "sort", "from"];

/** A plain anchor, such as #fixes, is short for #at=fixes. @param {string} hash */
const parse = (hash) => new URLSearchParams(hash.includes("=") || hash.length < 2 ? hash.slice(1) : { at: hash.slice(1) });

/** @param {string} key */
const stateOf = (key) => parse(location.hash).get(key) ?? "";

/** @param {URLSearchParams} state */
const hashOf = (state) => `#${state.size === 1 && state.has("at") ? state.get("at") : String(state).replaceAll("%2F", "/")}`;

/**
 * Changes some keys of the address, and draws the page. An empty value removes its key.
 * @param {Record<string, string>} changes
 * @param {"pushState" | "replaceState"} how Whether Back undoes it.
 */
function go(changes, how) {
  const state = parse(location.hash);
  for (const [key, value] of Object.entries(changes)) {
    if (value) state.set(key, value);
    else state.delete(key);
  }
  if (hashOf(state) !== (location.hash || "#")) history[how](null, "", hashOf(state));
  draw();
}

function draw() {
  drawTable();
  if (matrix) sortSections(matrix);
  drawDetail();
}

/** Unfolds and shows the part that the address names. */
function reveal() {
  const target = document.getElementById(stateOf("at"));
  if (!target) return;
  for (let fold = target.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null) fold.open = true;
  target.scrollIntoView();
  if (dialog.open) return;
  target.tabIndex = -1;
  target.focus({ preventScroll: true });
}

/** What had the focus before the dialog opened. @type {HTMLElement | null} */
let openedFrom = null;

/** Follows a link within the page, and keeps the rest of the view. @param {MouseEvent} event */
function followLink(event) {
  const link = /** @type {Element} */ (event.target).closest("a[href^='#']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const changes = Object.fromEntries(parse(link.getAttribute("href") ?? ""));
  if (!dialog.open) openedFrom = changes.page && link instanceof HTMLElement ? link : null;
  const newFilters = changes.section || changes.show ? { q: "", section: "", show: "", from: "" } : null;
  go({ ...newFilters, page: "", ...changes }, "pushState");
  if (changes.at) reveal();
}

// The table of pages.

/** @param {number} index */
function reference(index) {
  const path = data.paths[index];
  if (index >= rows.length) return element("span", "url", [path]);
  return Object.assign(element("a", "url", [path]), { href: hashOf(new URLSearchParams({ page: path })) });
}

/** @param {number} index */
const tags = (index) => (data.tagged[index] ?? []).flatMap((at) => [" ", element("span", `tag ${data.tags[at].class}`, [data.tags[at].title])]);

/**
 * @param {string} name
 * @param {string} title
 * @param {string} precision
 * @param {number[]} counts
 * @returns {Column}
 */
function countColumn(name, title, precision, counts) {
  return { name, title: precision === "exact" ? title : `${title} (${precision})`, key: (row) => counts[row], text: (row) => number(counts[row]) };
}

/** @type {Column[]} */
const columns = [
  { name: "page", title: "Page", key: (row) => data.paths[row], text: (row) => data.paths[row] },
  { name: "status", title: "Status", key: (row) => data.answers[row], text: (row) => data.answers[row] },
  countColumn("depth", "Depth", data.depthIs, data.depths),
  countColumn("in", "Links in", data.inLinksAre, data.inCounts),
  countColumn("out", "Links out", "exact", data.outCounts),
];
const { equity, visits, dependants } = data;
if (equity) {
  const twoDigits = new Intl.NumberFormat("en-GB", { style: "percent", minimumSignificantDigits: 2, maximumSignificantDigits: 2 });
  columns.push({ name: "equity", title: "Equity", key: (row) => equity[row], text: (row) => twoDigits.format(equity[row]) });
}
if (visits) columns.push(countColumn("visits", "Visits", "exact", visits));

/** A reader searches for "café", and not for its escapes. @param {string} path */
function folded(path) {
  try {
    return decodeURI(path).toLowerCase();
  } catch {
    return path.toLowerCase();
  }
}

const foldedPaths = rows.map((row) => folded(data.paths[row]));
const foldedTitles = data.titles.map((title) => title.toLowerCase());

/** Whether a text is the parts of a pattern, with anything between them. @param {string} text @param {string[]} parts */
function fits(text, parts) {
  if (!text.startsWith(parts[0])) return false;
  let at = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    at = text.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return text.slice(at).endsWith(parts[parts.length - 1]);
}

/**
 * Turns a word of a search into a test. A full URL finds that page, and a star stands for any text.
 * @param {string} typed
 * @returns {(row: number) => boolean}
 */
function matcher(typed) {
  const url = folded(typed).replace(/#.*/, "");
  // A build's address is not known, so its pages are found under any host.
  const origin = /^https?:\/\/[^/]+/.exec(url)?.[0];
  const isElsewhere = foldedPaths.some((path) => origin && path.startsWith(origin));
  const word = !origin ? folded(typed) : isElsewhere ? url : url.slice(origin.length) || "/";
  if (word.includes("*")) {
    const parts = (origin || word.startsWith("/") ? word : `*${word}`).split("*");
    return (row) => fits(foldedPaths[row], parts);
  }
  const spellings = [word, `${word}index.html`, `${word}/`, `${word}/index.html`];
  const exact = origin && spellings.find((spelling) => foldedPaths.includes(spelling));
  if (exact) return (row) => foldedPaths[row] === exact;
  return (row) => foldedPaths[row].includes(word) || foldedTitles[row].includes(word);
}

/** The filters by their names in the address. @type {Map<string, {title: string, has: (row: number) => boolean}>} */
const filters = new Map();
filters.set("faulty", { title: "With an error or a warning", has: (row) => data.tagged[row].some((at) => ["error", "warning"].includes(data.tags[at].class)) });
data.tags.forEach((tag, at) => filters.set(tag.name, { title: tag.title, has: (row) => data.tagged[row].includes(at) }));
for (const answer of [...new Set(data.answers)].sort()) filters.set(answer, { title: `Status: ${answer}`, has: (row) => data.answers[row] === answer });

/** Reads an order such as "-depth". @param {string} order */
const orderOf = (order) => ({ name: order.replace(/^-/, ""), ascending: !order.startsWith("-") });

/** @param {HTMLTableElement} sorted @param {number} column @param {boolean} ascending */
function markOrder(sorted, column, ascending) {
  [...sorted.rows[0].cells].forEach((cell, i) => cell.setAttribute("aria-sort", i !== column ? "none" : ascending ? "ascending" : "descending"));
}

/** Shows a choice, even one from an older address that this report lacks. @param {HTMLSelectElement} select @param {string} value */
function choose(select, value) {
  if (![...select.options].some((option) => option.value === value)) select.add(new Option(`${value} (0 pages)`, value));
  select.value = value;
  select.hidden = select.length <= 2 && !value && select === sectionFilter;
}

/** The view that the table shows. Drawing it again would drop the focus. @type {string | null} */
let drawnView = null;
let firstShown = 0;

function drawTable() {
  const [query, section, show, sort, from] = TABLE_KEYS.map(stateOf);
  if (search.value !== query) search.value = query;
  choose(sectionFilter, section);
  choose(filter, show);
  const view = JSON.stringify([query, section, show, sort, from]);
  if (view === drawnView) return;
  drawnView = view;

  const tests = query.split(/\s+/).filter(Boolean).map(matcher);
  if (section) tests.push((row) => data.sectionNames[data.sections[row]]?.[0] === section);
  if (show) tests.push(filters.get(show)?.has ?? (() => false));
  const { name, ascending } = orderOf(sort);
  const column = columns.find((c) => c.name === name) ?? columns[2];
  const matches = rows.filter((row) => tests.every((test) => test(row)));
  matches.sort((a, b) => {
    const [x, y] = [column.key(a), column.key(b)];
    if (x === y) return 0;
    if (x === -1 || y === -1) return x === -1 ? 1 : -1;
    return x < y === ascending ? -1 : 1;
  });

  const wanted = Math.floor(Number(from));
  firstShown = wanted > 0 && wanted < matches.length ? wanted : 0;
  const shown = matches.slice(firstShown, firstShown + ROWS_AT_ONCE);
  const end = firstShown + shown.length;
  table.tBodies[0].replaceChildren(...shown.map(tableRow));
  byId("count").textContent = shown.length ? `${number(firstShown + 1)} to ${number(end)} of ${number(matches.length)}` : "No page in this table matches.";
  // A button that is disabled outright would lose the focus.
  byId("previous").ariaDisabled = String(firstShown === 0);
  byId("next").ariaDisabled = String(end === matches.length);
  markOrder(table, columns.indexOf(column), ascending);
}

/** @param {number} row */
function tableRow(row) {
  const page = element("td", "", [reference(row), ...tags(row), remark(data.titles[row])]);
  return element("tr", "", [page, ...columns.slice(1).map((column) => element("td", "", [column.text(row)]))]);
}

function setUpTable() {
  /** @param {Record<string, string>} changes @param {"pushState" | "replaceState"} how */
  const change = (changes, how) => go({ at: "pages", from: "", ...changes }, how);
  for (const { name, title } of columns) {
    const button = element("button", "", [title]);
    const heading = Object.assign(element("th", "", [button]), { scope: "col" });
    button.addEventListener("click", () => change({ sort: heading.ariaSort === "ascending" ? `-${name}` : name }, "pushState"));
    table.rows[0].append(heading);
  }
  for (const [name, { title, has }] of filters) {
    const count = rows.filter(has).length;
    if (count > 0) filter.add(new Option(`${title} (${number(count)} ${count === 1 ? "page" : "pages"})`, name));
  }
  for (const [pattern, title] of data.sectionNames.toSorted()) sectionFilter.add(new Option(title, pattern));
  // One step of Back undoes a whole search, and not one letter of it.
  search.addEventListener("input", () => change({ q: search.value }, stateOf("q") ? "replaceState" : "pushState"));
  filter.addEventListener("change", () => change({ show: filter.value }, "pushState"));
  sectionFilter.addEventListener("change", () => change({ section: sectionFilter.value }, "pushState"));
  for (const [id, step] of Object.entries({ previous: -ROWS_AT_ONCE, next: ROWS_AT_ONCE })) {
    byId(id).addEventListener("click", () => {
      if (byId(id).ariaDisabled !== "true") change({ from: firstShown + step > 0 ? String(firstShown + step) : "" }, "replaceState");
    });
  }
}

// The table of sections.

const sectionRows = [...(matrix?.tBodies[0].rows ?? [])];

/** @param {HTMLTableElement} sections */
function sortSections(sections) {
  const { name, ascending } = orderOf(stateOf("order") || "-faulty");
  const column = Math.max(0, [...sections.rows[0].cells].findIndex((cell) => cell.dataset.name === name));
  const sorted = sectionRows.toSorted((a, b) => {
    const [x, y] = [a.cells[column], b.cells[column]];
    const order = column === 0 ? (x.textContent ?? "").localeCompare(y.textContent ?? "") : Number(x.dataset.value) - Number(y.dataset.value);
    return ascending ? order : -order;
  });
  if (sorted.some((row, i) => row !== sections.tBodies[0].rows[i])) sections.tBodies[0].append(...sorted);
  markOrder(sections, column, ascending);
}

function setUpSections() {
  for (const cell of matrix?.rows[0].cells ?? []) {
    cell.firstElementChild?.addEventListener("click", () => {
      // Names start from A, and counts from the largest.
      const ascending = cell.ariaSort === "none" ? cell.cellIndex === 0 : cell.ariaSort === "descending";
      go({ at: "sections", order: (ascending ? "" : "-") + cell.dataset.name }, "pushState");
    });
  }
}

// The dialog about one page.

/** The text of the link between two URLs, if the table has it. @param {number} from @param {number} to */
function linkText(from, to) {
  const at = data.targets[from]?.indexOf(to) ?? -1;
  return at < 0 ? "" : data.texts[data.linkTexts[from][at]];
}

/** @param {number} index @param {string} text */
const listItem = (index, text) => element("li", "", [reference(index), " ", element("span", "muted", [text])]);

/** @param {HTMLElement[]} items @param {number} count How many there would be with none left out. @param {string} ifNone */
function list(items, count, ifNone) {
  if (count > items.length) items.push(element("li", "muted", [`and ${number(count - items.length)} more, in the CSV`]));
  return items.length ? element("ul", "", items) : remark(ifNone);
}

/** Lists a page's faults under the fixes that clear them. @param {number} row */
function ownFaults(row) {
  const byFix = Map.groupBy(data.faults[row], ([fix]) => fix);
  if (byFix.size === 0) return [];
  const parts = [...byFix].flatMap(([fix, places]) => {
    const items = places.map((place) => {
      const [, rule, subject, anchor, where] = place.map((at) => data.texts[at]);
      const quoted = anchor ? [" as ", element("q", "", [anchor])] : [];
      return element("li", "", [element("span", "tag", [rule]), " ", element("span", "url", [subject]), ...quoted, " ", element("span", "where", [where])]);
    });
    return [element("p", "", [data.texts[fix]]), element("ul", "", items)];
  });
  if (data.moreFaults[row]) parts.push(remark(`Another ${number(data.moreFaults[row])} are in the CSV of findings.`));
  return [element("h3", "", ["What to fix here"]), element("div", "own", parts)];
}

/** @param {number} row */
function pathFromStart(row) {
  const exact = data.depthIs === "exact";
  const heading = element("h3", "", [exact ? "A shortest path from home" : "The shortest known path from home"]);
  if (data.depths[row] < 0) return [heading, remark(exact ? "There is none." : "None is known. A page that was not read may hold one.")];
  const steps = [];
  for (let at = row; at >= 0; at = data.parents[at]) steps.push(listItem(at, linkText(data.parents[at], at)));
  const start = data.depths[row] + 1 - steps.length;
  const path = Object.assign(element("ol", "path", steps.reverse()), { start });
  return start > 0 ? [heading, remark(`Its first ${number(start)} steps are left out.`), path] : [heading, path];
}

/** @param {number} row */
function detailOf(row) {
  const path = data.paths[row];
  const facts = columns.slice(1).map((column) => [column.title, column.text(row)]);
  if (dependants?.[row]) facts.push(["Only way to", `${number(dependants[row])} more`]);
  const intro = [element("p", "", [data.titles[row], ...tags(row)])];
  const address = path.startsWith("/") ? data.origin + path : path;
  if (/^https?:/.test(address)) {
    intro.push(element("p", "", [Object.assign(element("a", "", ["Visit the page"]), { href: address, target: "_blank", rel: "noreferrer" })]));
  }
  const noneIn = data.inLinksAre === "exact" ? "None." : "None on the pages read.";
  const noneOut = data.outCounts[row] < 0 ? "Not known: this page was not read." : "None.";
  const linksIn = list(data.sources[row].map((from) => listItem(from, linkText(from, row))), data.inCounts[row], noneIn);
  const linksOut = list(data.targets[row].map((to) => listItem(to, linkText(row, to))), data.outCounts[row], noneOut);
  return [
    ...intro,
    element("dl", "facts", facts.map(([name, value]) => element("div", "", [element("dt", "", [name]), element("dd", "", [value])]))),
    ...ownFaults(row),
    ...pathFromStart(row),
    element("div", "columns", [
      element("div", "sources", [element("h3", "", ["Links in"]), linksIn]),
      element("div", "targets", [element("h3", "", ["Links out"]), linksOut]),
    ]),
  ];
}

function drawDetail() {
  const path = stateOf("page");
  if (!path) return dialog.close();
  if (dialog.open && byId("detail-title").textContent === path) return;
  const row = rowByPath.get(path);
  const missing = rows.length < data.total ? "This page is not among those that the report has room for." : "This crawl did not find this page.";
  byId("detail-title").textContent = path;
  byId("detail-body").replaceChildren(...(row === undefined ? [remark(missing)] : detailOf(row)));
  if (!dialog.open) dialog.showModal();
  byId("detail-title").focus();
}

function afterClosing() {
  if (dialog.open) return;
  go({ page: "" }, "replaceState");
  // A dialog that an address opened has no link to go back to.
  (openedFrom?.isConnected ? openedFrom : document.activeElement === document.body || dialog.contains(document.activeElement) ? search : null)?.focus();
  openedFrom = null;
}

/** Paper cannot be unfolded, so print every fix with its first places. */
function setUpPrinting() {
  /** @type {Element[]} */
  let unfolded = [];
  addEventListener("beforeprint", () => {
    unfolded = [...document.querySelectorAll(".others:not([open]), .fix.card:not([open])")];
    for (const details of unfolded) details.toggleAttribute("open", true);
  });
  addEventListener("afterprint", () => {
    for (const details of unfolded) details.toggleAttribute("open", false);
  });
}

/** An open fix has an address of its own, to send to whoever will do it. */
function setUpFixes() {
  for (const fix of /** @type {NodeListOf<HTMLDetailsElement>} */ (document.querySelectorAll(".fix"))) {
    fix.firstElementChild?.addEventListener("click", () => go({ at: fix.open ? "fixes" : fix.id }, "replaceState"));
  }
}

setUpTable();
setUpSections();
setUpFixes();
setUpPrinting();
document.addEventListener("click", followLink);
dialog.addEventListener("close", afterClosing);
addEventListener("pageshow", draw);
addEventListener("hashchange", (event) => {
  draw();
  if (parse(new URL(event.oldURL).hash).get("at") !== stateOf("at") && stateOf("at")) reveal();
});
draw();
reveal();
