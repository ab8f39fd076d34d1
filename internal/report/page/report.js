/**
 * The table's data, by column. An index into `paths` is a row if it is also one
 * into `titles`. The other paths are URLs that rows only refer to.
 * @typedef {object} Data
 * @property {string} origin Empty if the site has no address.
 * @property {"exact" | "at most"} depthIs
 * @property {"exact" | "at least"} inLinksAre
 * @property {string[]} paths
 * @property {number[]} parents The step before on a shortest path, or -1.
 * @property {string[]} titles
 * @property {string[]} answers A status, "unfetched" or "unknown".
 * @property {string[][]} flags
 * @property {number[]} folders
 * @property {number[]} depths -1 with no known path.
 * @property {number[]} inCounts
 * @property {number[]} outCounts -1 if the page was not read.
 * @property {number[] | null} ranks
 * @property {number[] | null} dependants
 * @property {number[][]} sources
 * @property {number[][]} targets
 * @property {number[][]} linkTexts For each target, an index into `anchors`.
 * @property {string[]} anchors
 * @property {Record<string, string>} classes The colours of some flags.
 */

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: number) => number | string} key What to sort by. -1 comes last.
 * @property {(row: number) => string} text
 */

const ROWS_AT_ONCE = 15;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const classes = new Map(Object.entries(data.classes));
const rows = [...data.titles.keys()];
const table = /** @type {HTMLTableElement} */ (byId("table"));
const search = /** @type {HTMLInputElement} */ (byId("search"));
const filter = /** @type {HTMLSelectElement} */ (byId("filter"));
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

/** @param {number} index */
function reference(index) {
  if (index >= rows.length) return element("span", "url", [data.paths[index]]);
  return Object.assign(element("a", "url", [data.paths[index]]), { href: `#page-${index}` });
}

/** @param {number} index */
const tags = (index) => (data.flags[index] ?? []).flatMap((flag) => [" ", element("span", `tag ${classes.get(flag) ?? "neutral"}`, [flag])]);

/**
 * @param {string} title
 * @param {string} precision
 * @param {number[]} counts
 * @returns {Column}
 */
function countColumn(title, precision, counts) {
  return {
    title: precision === "exact" ? title : `${title} (${precision})`,
    key: (row) => counts[row],
    text: (row) => number(counts[row]),
  };
}

/** @type {Column[]} */
const columns = [
  { title: "Page", key: (row) => data.paths[row], text: (row) => data.paths[row] },
  { title: "Status", key: (row) => data.answers[row], text: (row) => data.answers[row] },
  countColumn("Depth", data.depthIs, data.depths),
  countColumn("Links in", data.inLinksAre, data.inCounts),
  countColumn("Links out", "exact", data.outCounts),
];
const { ranks, dependants } = data;
if (ranks) {
  columns.push({ title: "PageRank", key: (row) => ranks[row], text: (row) => `${(100 * ranks[row]).toPrecision(2)}%` });
}

const view = { column: columns[2], ascending: true, start: 0, matches: rows };

/** A reader searches for "café", and not for its escapes. @param {string} path */
function decoded(path) {
  try {
    return decodeURI(path);
  } catch {
    return path;
  }
}

const haystacks = rows.map((row) => {
  const path = data.paths[row];
  return `${path} ${decoded(path)} ${data.titles[row]}`.toLowerCase();
});

/** @param {number} row */
const labels = (row) => [...data.flags[row], data.answers[row]];

function select() {
  const words = search.value.toLowerCase().split(/\s+/).map((word) => word.replace(data.origin, ""));
  const { key } = view.column;
  view.matches = rows
    .filter((row) => words.every((word) => haystacks[row].includes(word)))
    .filter((row) => !filter.value || labels(row).includes(filter.value))
    .sort((a, b) => {
      const [x, y] = [key(a), key(b)];
      if (x === y) return 0;
      if (x === -1 || y === -1) return x === -1 ? 1 : -1;
      return x < y === view.ascending ? -1 : 1;
    });
  turnTo(0);
}

/** @param {number} start */
function turnTo(start) {
  view.start = start;
  const shown = view.matches.slice(start, start + ROWS_AT_ONCE);
  const end = start + shown.length;
  table.tBodies[0].replaceChildren(...shown.map(tableRow));
  byId("count").textContent = shown.length
    ? `${number(start + 1)} to ${number(end)} of ${number(view.matches.length)}`
    : "No page in this table matches.";
  byId("previous").toggleAttribute("disabled", start === 0);
  byId("next").toggleAttribute("disabled", end === view.matches.length);
  [...table.rows[0].cells].forEach((cell, i) => {
    const order = view.ascending ? "ascending" : "descending";
    cell.setAttribute("aria-sort", columns[i] === view.column ? order : "none");
  });
}

/** @param {number} row */
function tableRow(row) {
  const page = element("td", "", [reference(row), ...tags(row), element("p", "muted", [data.titles[row]])]);
  return element("tr", "", [page, ...columns.slice(1).map((column) => element("td", "", [column.text(row)]))]);
}

function setUpTable() {
  for (const column of columns) {
    const button = element("button", "", [column.title]);
    button.addEventListener("click", () => {
      view.ascending = view.column !== column || !view.ascending;
      view.column = column;
      select();
    });
    table.rows[0].append(Object.assign(element("th", "", [button]), { scope: "col" }));
  }
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const label of rows.flatMap(labels)) counts.set(label, (counts.get(label) ?? 0) + 1);
  for (const [label, count] of [...counts].sort()) filter.add(new Option(`${label} (${number(count)})`, label));
  search.addEventListener("input", select);
  filter.addEventListener("change", select);
  byId("previous").addEventListener("click", () => turnTo(view.start - ROWS_AT_ONCE));
  byId("next").addEventListener("click", () => turnTo(view.start + ROWS_AT_ONCE));
  select();
}

/** The text of the link between two URLs, if the table has it. @param {number} from @param {number} to */
function linkText(from, to) {
  const at = data.targets[from]?.indexOf(to) ?? -1;
  return at < 0 ? "" : data.anchors[data.linkTexts[from][at]];
}

/** @param {number} index @param {string} remark */
const listItem = (index, remark) => element("li", "", [reference(index), ...tags(index), " ", element("span", "muted", [remark])]);

/** @param {HTMLElement[]} items @param {number} count How many there would be with none left out. */
function list(items, count) {
  if (count > items.length) items.push(element("li", "muted", [`and ${number(count - items.length)} more, in the CSV`]));
  return element("ul", "", items);
}

/** @param {number} row */
function pathFromStart(row) {
  const exact = data.depthIs === "exact";
  const heading = element("h3", "", [exact ? "A shortest path from the start" : "The shortest known path from the start"]);
  if (data.depths[row] < 0) {
    return [heading, element("p", "muted", [exact ? "There is none." : "None has been found yet. An unfetched page may hold one."])];
  }
  const steps = [];
  for (let at = row; at >= 0; at = data.parents[at]) steps.push(listItem(at, linkText(data.parents[at], at)));
  const start = data.depths[row] + 1 - steps.length;
  const path = Object.assign(element("ol", "path", steps.reverse()), { start });
  return start > 0 ? [heading, element("p", "muted", [`Its first ${number(start)} steps are left out.`]), path] : [heading, path];
}

/** @param {number} row */
function showDetail(row) {
  const path = data.paths[row];
  const facts = columns.slice(1).map((column) => [column.title, column.text(row)]);
  if (dependants?.[row]) facts.push(["Only way to", `${number(dependants[row])} more`]);
  const body = [element("p", "", [data.titles[row], ...tags(row)])];
  const address = path.startsWith("/") ? data.origin + path : path;
  if (/^https?:/.test(address)) {
    const visit = Object.assign(element("a", "", ["Visit the page"]), { href: address, target: "_blank", rel: "noreferrer" });
    body.push(element("p", "", [visit]));
  }
  const linksIn = list(data.sources[row].map((from) => listItem(from, linkText(from, row))), data.inCounts[row]);
  const linksOut = list(data.targets[row].map((to) => listItem(to, linkText(row, to))), data.outCounts[row]);
  const none = (/** @type {string} */ text) => element("p", "muted", [text]);
  const noneIn = none(data.inLinksAre === "exact" ? "None." : "None on the fetched pages.");
  const noneOut = none(data.outCounts[row] < 0 ? "Not known: this page was not read." : "None.");
  byId("detail-title").textContent = path;
  byId("detail-body").replaceChildren(
    ...body,
    element("dl", "facts", facts.map(([name, value]) => element("div", "", [element("dt", "", [name]), element("dd", "", [value])]))),
    ...pathFromStart(row),
    element("div", "columns", [
      element("div", "sources", [element("h3", "", ["Links in"]), linksIn.firstChild ? linksIn : noneIn]),
      element("div", "targets", [element("h3", "", ["Links out"]), linksOut.firstChild ? linksOut : noneOut]),
    ]),
  );
  if (!dialog.open) dialog.showModal();
  byId("detail-title").focus();
}

/** Lists a folder's own pages, those with faults first, when it is first opened. @param {HTMLDetailsElement} folder */
function fillFolder(folder) {
  if (!folder.open || folder.querySelector(":scope > ul") || folder.dataset.loose === "0") return;
  const own = rows.filter((row) => `folder-${data.folders[row]}` === folder.id);
  own.sort((a, b) => data.flags[b].length - data.flags[a].length);
  folder.append(list(own.map((row) => listItem(row, data.titles[row])), Number(folder.dataset.loose)));
}

/** The address holds what is open, so that Back works and a page's detail can be linked to. */
function followAddress() {
  const [, kind, index] = /^#(page|folder)-(\d+)$/.exec(location.hash) ?? [];
  if (kind === "page" && Number(index) < rows.length) return showDetail(Number(index));
  dialog.close();
  const target = kind === "folder" ? document.getElementById(`folder-${index}`) : null;
  for (let folder = target?.closest("details"); folder; folder = folder.parentElement?.closest("details")) folder.open = true;
  target?.scrollIntoView();
}

/** Paper cannot be unfolded, so print every finding, and the pages that carry its first cases. */
function setUpPrinting() {
  /** @type {Element[]} */
  let unfolded = [];
  addEventListener("beforeprint", () => {
    unfolded = [...document.querySelectorAll(".lesser:not([open]), .finding:not([open]), .finding > .cases details:not([open])")];
    for (const details of unfolded) details.toggleAttribute("open", true);
  });
  addEventListener("afterprint", () => {
    for (const details of unfolded) details.toggleAttribute("open", false);
  });
}

setUpTable();
setUpPrinting();
for (const folder of /** @type {NodeListOf<HTMLDetailsElement>} */ (document.querySelectorAll("details.folder"))) {
  folder.addEventListener("toggle", () => fillFolder(folder));
  fillFolder(folder);
}
dialog.addEventListener("close", () => {
  if (!dialog.open && location.hash.startsWith("#page-")) history.replaceState(null, "", location.href.split("#")[0]);
});
addEventListener("hashchange", followAddress);
followAddress();
