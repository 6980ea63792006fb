"use strict";
// Text from the ontology enters the document only through `make`, as text nodes.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const [tree, search, results] = ["tree", "search", "results"].map(byId);

// Long lists grow by this many items at a time.
const BATCH = 200;

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function count(n, noun) {
  return `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : noun.endsWith("s") ? "es" : "s"}`;
}

// Fills `list` with the first items, and a button for more.
function fill(list, items, render, batch = BATCH, from = 0) {
  list.append(...items.slice(from, from + batch).map((item) => make("li", "", ...render(item))));
  if (from + batch < items.length) {
    const button = make("button", "", `${(items.length - from - batch).toLocaleString("en")} more`);
    const last = make("li", "plain", button);
    button.onclick = () => {
      last.remove();
      fill(list, items, render, BATCH, from + batch);
      list.children[from + batch].querySelector("a")?.focus();
    };
    list.append(last);
  }
  return list;
}

// Entities

const title = (entity) => data.entities[entity][0];
const identifier = (entity) => data.entities[entity][1];
const iri = (entity) => data.namespaces[data.entities[entity][2]] + data.entities[entity][3];
const collator = new Intl.Collator("en", { numeric: true });
const sorted = (entities) => [...entities].sort((a, b) => collator.compare(title(a), title(b)));

const nodeOf = new Map();
const children = data.nodes.map(() => []);
data.nodes.forEach(([members, parents], node) => {
  members.forEach((entity) => nodeOf.set(entity, node));
  parents.forEach((link) => children[link >> 1].push(2 * node + (link & 1)));
});

// A root leads to its own explanation, and a dependant to that of its first root.
const caseOf = new Map();
data.cases.forEach((one, index) => one.root !== null && caseOf.set(one.root, index));
data.cases.forEach((one, index) => one.dependants.forEach((it) => caseOf.has(it) || caseOf.set(it, index)));
const unsatisfiable = new Set([...data.unsatisfiable, ...caseOf.keys()]);

function link(entity, text = title(entity)) {
  const leads = nodeOf.has(entity) || caseOf.has(entity);
  const element = make(leads ? "a" : "span", unsatisfiable.has(entity) ? "bad" : "", text);
  element.title = [identifier(entity), iri(entity)].filter(Boolean).join("\n");
  if (leads) {
    element.href = "#";
    element.onclick = (event) => {
      event.preventDefault();
      if (caseOf.has(entity)) showCase(caseOf.get(entity));
      else reveal(nodeOf.get(entity));
    };
  }
  return element;
}

const aside = (text) => (text ? make("span", "aside", text) : "");
const named = (entity) => [link(entity), aside(identifier(entity))];
const chips = (entities) => fill(make("ul", "plain chips"), sorted(entities), (it) => [link(it)], 30);

// Explanations

function step({ spans, place }) {
  const pieces = spans.map(([text, entity, isMarked]) => {
    const piece = entity === null ? text : link(entity, text);
    return isMarked ? make("mark", "", piece) : piece;
  });
  return [...pieces, aside(place)];
}

// The identifiers that are codes, such as GO:0008150, each beside its label.
function legend(steps) {
  const entities = new Set(steps.flatMap((it) => it.spans.map((span) => span[1])));
  const coded = [...entities].filter((it) => it !== null && /\d/.test(identifier(it)));
  return coded.length ? make("p", "aside legend", coded.map((it) => `${title(it)} ${identifier(it)}`).join(" · ")) : "";
}

function caseBody(one) {
  const parts = [];
  one.justifications.forEach(({ steps, minimal }, index) => {
    parts.push(make("h3", "", one.justifications.length > 1 ? `Justification ${index + 1}` : "Because"));
    parts.push(steps.length ? fill(make("ol", "justification"), steps, step) : make("p", "", "It holds in every ontology."));
    parts.push(legend(steps));
    if (!minimal) parts.push(make("p", "aside", "This may not be minimal: glaux cannot decide every part of it."));
  });
  if (one.repairs.length) parts.push(make("h3", "", "Repairs, the best first"));
  const repair = ({ steps, lost, mended }) => [
    ...steps.map((it, index) => make("div", "", index ? "and " : "Remove ", ...step(it))),
    make("div", "aside", `${mended ? `mends ${count(mended, "class")}, ` : ""}loses ${count(lost, "subsumption")}`),
  ];
  if (one.repairs.length) parts.push(fill(make("ol", "repairs"), one.repairs, repair));
  if (one.dependants.length) parts.push(make("h3", "", "Unsatisfiable because of it"), chips(one.dependants));
  for (const [heading, lines] of one.sections) {
    parts.push(make("h3", "", heading));
    for (const [depth, text] of lines) {
      parts.push(make("div", "", text));
      parts.at(-1).style.marginLeft = `${1 + 1.5 * depth}rem`;
    }
  }
  return parts;
}

// A fold whose content is made when it is first opened.
function fold(heading, note, body, isOpen) {
  const details = make("details", "", make("summary", "", heading, aside(note)));
  details.unfold = () => {
    if (details.children.length === 1) details.append(...body());
    details.open = true;
  };
  details.ontoggle = () => details.open && details.unfold();
  if (isOpen) details.unfold();
  return details;
}

const cases = data.cases.map((one, index) => {
  const notes = [one.root === null ? "" : identifier(one.root), one.dependants.length ? count(one.dependants.length, "dependant") : ""];
  const details = fold(one.heading, notes.filter(Boolean).join(" · "), () => caseBody(one), index < 3);
  details.classList.add("case");
  return details;
});

function showCase(index) {
  cases[index].unfold();
  cases[index].firstChild.focus();
  cases[index].scrollIntoView({ block: "nearest" });
}

function drawReport() {
  const report = byId("report");
  if (unsatisfiable.size) report.append(make("h2", "bad", `Unsatisfiable (${unsatisfiable.size.toLocaleString("en")})`));
  else if (cases.length) report.append(make("h2", "", "Explanations"));
  if (data.shared.length) {
    const item = (it) => [...step(it.step), make("div", "aside", `breaks ${count(it.classes, "class")} through ${count(it.roots, "root")}`)];
    report.append(fold("Axioms that several root causes share", "", () => [fill(make("ul"), data.shared, item, 5)], true));
  }
  cases.forEach((it) => report.append(it));
  const others = data.unsatisfiable.filter((it) => !caseOf.has(it));
  if (others.length) report.append(fold("Not explained here", String(others.length), () => [chips(others)], !cases.length));

  const kinds = [...new Set(data.changes.map((it) => it[0]))];
  if (kinds.length) report.append(make("h2", "", "Changes"));
  for (const kind of kinds) {
    for (const isGained of [true, false]) {
      const own = data.changes.filter((it) => it[0] === kind && it[1] === isGained);
      const text = ([, , parts]) => parts.map((it) => (typeof it === "string" ? it : title(it))).join("");
      own.sort((a, b) => collator.compare(text(a), text(b)));
      const item = ([, , parts]) => parts.map((it) => (typeof it === "string" ? it : link(it)));
      const how = isGained ? "gained" : "lost";
      if (own.length) report.append(fold(`${kind} ${how}`, String(own.length), () => [fill(make("ul", how), own, item)], true));
    }
  }
}

// The tree

const gained = new Set(
  data.changes.filter(([kind, isGained]) => isGained && kind === "Subsumptions").map((it) => it[2].flatMap((part) => nodeOf.get(part) ?? []).join()),
);

function treeItem(link, parent) {
  const node = link >> 1;
  const [members] = data.nodes[node];
  const row = make("div", "row", members.map(title).join(" ≡ "), aside(identifier(members[0])));
  if (link & 1) row.append(make("span", "badge inferred", "inferred"));
  if (gained.has([node, parent].join())) row.append(make("span", "badge new", "new"));
  const item = make("li", "", row);
  item.node = node;
  item.tabIndex = -1;
  item.setAttribute("role", "treeitem");
  item.setAttribute("aria-label", row.textContent);
  if (children[node].length) item.setAttribute("aria-expanded", "false");
  return item;
}

// The last item of a long list stands for the rest, and is replaced by them when it is reached.
function growGroup(group, atLeast = 0) {
  group.querySelector(":scope > .rest")?.remove();
  const from = group.children.length;
  const end = Math.max(from + BATCH, atLeast);
  group.links.slice(from, end).forEach((it) => group.append(treeItem(it, group.node)));
  if (end < group.links.length) {
    const rest = make("li", "rest", make("div", "row aside", `${(group.links.length - end).toLocaleString("en")} more`));
    rest.setAttribute("role", "treeitem");
    group.append(rest);
  }
  return group.children[from];
}

const isOpen = (item) => item.getAttribute("aria-expanded") === "true";

function setOpen(item, open) {
  if (!item.hasAttribute("aria-expanded")) return;
  if (open && item.children.length === 1) {
    const group = make("ul");
    const name = (link) => title(data.nodes[link >> 1][0][0]);
    group.links = children[item.node].sort((a, b) => collator.compare(name(a), name(b)));
    group.node = item.node;
    group.setAttribute("role", "group");
    growGroup(group);
    item.append(group);
  }
  item.setAttribute("aria-expanded", String(open));
  if (item.children.length > 1) item.lastChild.hidden = !open;
}

let selected = null;

function select(item, takesFocus = true) {
  if (!item) return;
  if (item.classList.contains("rest")) item = growGroup(item.parentNode);
  if (selected) {
    selected.tabIndex = -1;
    selected.removeAttribute("aria-selected");
  }
  selected = item;
  item.tabIndex = 0;
  item.setAttribute("aria-selected", "true");
  const [members, parents] = data.nodes[item.node];
  const parent = (it, index) => [index ? ", " : "Below ", link(data.nodes[it >> 1][0][0]), it & 1 ? make("span", "badge inferred", "inferred") : ""];
  byId("details").replaceChildren(
    ...members.slice(0, 5).map((it) => make("p", "", make("b", "", title(it)), aside(iri(it)))),
    make("p", "", ...parents.flatMap(parent)),
  );
  if (takesFocus) {
    item.focus({ preventScroll: true });
    item.firstChild.scrollIntoView({ block: "nearest", inline: "start" });
  }
}

// Unfolds one way down to a node, by stated links where there are some.
function reveal(node) {
  const path = [node];
  for (let parents; (parents = data.nodes[path.at(-1)][1]).length; ) {
    path.push((parents.find((it) => !(it & 1)) ?? parents[0]) >> 1);
  }
  const top = path.pop();
  let item = [...tree.children].find((it) => it.node === top);
  while (path.length) {
    setOpen(item, true);
    const [group, next] = [item.lastChild, path.pop()];
    const place = group.links.findIndex((it) => it >> 1 === next);
    if (group.children[place]?.node !== next) growGroup(group, place + 1);
    item = group.children[place];
  }
  select(item);
}

const parentItem = (item) => item.parentNode.closest("[role=treeitem]");
const lastShown = (item) => {
  while (item && isOpen(item)) item = item.lastChild.lastChild;
  return item;
};

function nextShown(item) {
  if (isOpen(item)) return item.lastChild.firstChild;
  while (item && !item.nextSibling) item = parentItem(item);
  return item?.nextSibling;
}

const KEYS = {
  ArrowDown: (item) => select(nextShown(item)),
  ArrowUp: (item) => select(lastShown(item.previousSibling) ?? parentItem(item)),
  ArrowRight: (item) => (isOpen(item) ? select(nextShown(item)) : setOpen(item, true)),
  ArrowLeft: (item) => (isOpen(item) ? setOpen(item, false) : select(parentItem(item))),
  Enter: (item) => setOpen(item, !isOpen(item)),
  " ": (item) => setOpen(item, !isOpen(item)),
  Home: () => select(tree.firstChild),
  End: () => select(lastShown(tree.lastChild)),
};

tree.onkeydown = (event) => {
  if (!KEYS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  KEYS[event.key](selected);
};

tree.onclick = (event) => {
  const item = event.target.closest(".row")?.parentNode;
  if (!item) return;
  setOpen(item, !isOpen(item));
  select(item);
};

// Searching

let haystack = null;

search.oninput = () => {
  const sought = search.value.trim().toLowerCase();
  const words = sought.split(/\s+/);
  haystack ??= [...nodeOf.keys(), ...unsatisfiable].map((it) => [it, `${title(it)}\n${identifier(it)}`.toLowerCase()]);
  const isIri = sought.includes("://");
  const matches = ([entity, text]) => (isIri ? iri(entity).toLowerCase() === sought : words.every((word) => text.includes(word)));
  // Names that start with it come first, and shorter ones before longer.
  const rank = ([, text]) => (text.startsWith(sought) ? 0 : 1e6) + text.length;
  const found = sought ? haystack.filter(matches).map((it) => [it[0], rank(it)]) : [];
  found.sort((a, b) => a[1] - b[1]);
  results.replaceChildren();
  fill(results, found, ([entity]) => named(entity), 50).hidden = !found.length;
  byId("count").textContent = sought ? `${found.length.toLocaleString("en")} found` : "";
};

search.onkeydown = (event) => {
  const first = results.querySelector("a");
  if (event.key === "Enter") first?.click();
  else if (event.key === "ArrowDown") (first ?? selected).focus();
  else return;
  event.preventDefault();
};

results.onkeydown = (event) => {
  const all = [search, ...results.querySelectorAll("a, button")];
  const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === "Escape") search.focus();
  else if (move) all[all.indexOf(event.target) + move]?.focus();
  else return;
  event.preventDefault();
};

document.onkeydown = (event) => {
  if (event.key !== "/" || event.target === search || !data.nodes.length) return;
  event.preventDefault();
  search.select();
  search.focus();
};

// The page

document.title = document.querySelector("h1").textContent = data.title;
const inferred = data.nodes.reduce((sum, [, parents]) => sum + parents.filter((it) => it & 1).length, 0);
const tops = data.nodes.flatMap(([, parents], node) => (parents.length ? [] : [2 * node]));
if (tops.length) {
  const size = nodeOf.size - tops.length + data.unsatisfiable.length;
  byId("summary").textContent = `${count(size, tops.length > 1 ? "name" : "class")}, ${count(inferred, "inferred link")}`;
  byId("taxonomy").hidden = false;
  tree.append(...tops.map((it) => treeItem(it)));
  // A small taxonomy is shown whole, since a class with several parents appears under each.
  const pending = [...tree.children];
  for (let shown = 0; pending.length && (shown < tops.length || (data.nodes.length <= 60 && shown < 100)); shown++) {
    const item = pending.shift();
    setOpen(item, true);
    if (isOpen(item)) pending.push(...item.lastChild.children);
  }
  select(tree.firstChild, false);
}
for (const [texts, className] of [[data.warnings, "warning"], [data.notes, ""]]) {
  document.querySelector("header").append(...texts.map((it) => make("p", className, it)));
}
drawReport();
