// Elements are built from values, never from markup, so a name can only ever be text.

const SVG = "http://www.w3.org/2000/svg";
const PROPERTIES = ["onclick", "onchange", "oninput", "onsubmit", "onkeydown", "checked"];

export const h = (tag, ...rest) => build(tag, (name) => document.createElement(name), ...rest);
export const svg = (tag, ...rest) => build(tag, (name) => document.createElementNS(SVG, name), ...rest);

/** `tag` may carry classes, as in "p.note". The attributes are optional, and `style` is an object. */
function build(tag, create, ...children) {
  const [name, ...classes] = tag.split(".");
  const { style = {}, ...attributes } = children[0]?.constructor === Object ? children.shift() : {};
  const element = create(name);
  for (const [key, value] of Object.entries(attributes)) {
    if (PROPERTIES.includes(key)) element[key] = value;
    else if (value !== false && value != null) element.setAttribute(key, value === true ? "" : value);
  }
  for (const [key, value] of Object.entries(style)) element.style.setProperty(key, value);
  if (classes.length) element.classList.add(...classes);
  element.append(...nodes(children));
  return element;
}

function nodes(children) {
  return children
    .flat(Infinity)
    .filter((child) => child !== false && child != null && child !== "")
    .map((child) => (child instanceof Node ? child : document.createTextNode(child)));
}

/** Give `parent` these children, changing those that it has in place, so that focus and clicks survive a refresh. */
export function update(parent, ...children) {
  const [old, fresh] = [[...parent.childNodes], nodes(children)];
  for (const [at, node] of fresh.entries()) {
    if (old[at]) morph(old[at], node);
    else parent.append(node);
  }
  for (const node of old.slice(fresh.length)) node.remove();
}

function morph(old, fresh) {
  if (old.nodeName !== fresh.nodeName) return old.replaceWith(fresh);
  if (old instanceof Text) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) === value) continue;
    if (name === "style")
      old.style.cssText = value; // the security policy forbids it as an attribute
    else old.setAttribute(name, value);
  }
  for (const name of PROPERTIES) if (name in fresh) old[name] = fresh[name];
  update(old, ...fresh.childNodes);
}

export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, label);
export const field = (label, control) => h("label.field", h("span", label), control);
export const check = (label, attributes) => h("label.check", h("input", { type: "checkbox", ...attributes }), label);
export const options = (names) => names.map((name) => h("option", { value: name }, name));
export const card = (title, ...children) => h("section.card", h("h2", title), children);
export const unseen = (text) => h("span.unseen", text);
export const meter = (done, all, tone = "info") =>
  h(`div.meter.${tone}`, h("span", { style: { "--share": `${(100 * done) / (all || 1)}%` } }));

/** Pairs of a name and a fact. Those with no fact are left out. */
export const facts = (pairs) =>
  h(
    "dl",
    pairs.filter(([, fact]) => fact).map(([name, fact]) => [h("dt", name), h("dd", fact)]),
  );

/** A narrow screen has no room for the headings, so each cell knows its own. */
export function table(headings, rows) {
  const heads = headings.map((heading) => h("th", { scope: "col" }, heading));
  const cell = (content, at) => h("td", { "data-heading": heads[at].textContent }, content);
  const body = rows.map((cells) => h("tr", cells.map(cell)));
  return h("table", h("thead", h("tr", heads)), h("tbody", body));
}
