// The shop, as forms. Nothing reaches the line until its effect on the plan has been shown.

import { fetchFile, save } from "../api.js";
import { askWhatIf } from "../dialogs/what_if.js";
import { button, h, options, update } from "../dom.js";
import { showFailure } from "../report.js";
import { may } from "../role.js";
import { boothsForm } from "../shop/booths.js";
import { faultsAt, forgetShown } from "../shop/controls.js";
import { begin, catchUp, check, draft, fillInExample, isEdited, isNew, takeInNewer } from "../shop/draft.js";
import { changeoversForm, coloursForm, dryingForm, finishesForm, toolsForm } from "../shop/paints.js";
import { keysOf, named, valueAt } from "../shop/tables.js";
import { calendarForm, lineForm, zoneList } from "../shop/times.js";
import { isCurrent, status, workstationNames } from "../status.js";
import { counted, listed } from "../words.js";

/** At "#/shop/own", a visitor of the demo begins a shop of their own. */
export function shopView(root, rest, left) {
  const form = h("form.shop.stack", { onsubmit: review }, h("p.empty", "Loading the shop…"));
  root.append(form, zoneList());
  let [entrySeen, wantsOwn] = [undefined, rest === "own" && status.demo && !draft.replaces];

  function draw() {
    if (left.aborted || !draft.shop) return;
    forgetShown();
    update(form, heading(), h("div.stack", notices()), forms(draft.shop), saveBar());
    // A field that somebody has typed in no longer follows its attribute.
    for (const field of form.querySelectorAll("input[value], select[value]"))
      if (field.localName === "select" || field !== document.activeElement) field.value = field.getAttribute("value");
  }

  async function load() {
    try {
      await catchUp();
    } catch {
      entrySeen = undefined; // so that the next news of the line tries again
      return;
    }
    if (wantsOwn) begin(undefined, { replaces: true });
    wantsOwn = false;
    draw();
  }

  draft.onChange = draw;
  return () => {
    const entry = status.line ? status.latest?.number : null; // only an event changes the shop
    if (entry !== entrySeen) load();
    entrySeen = entry;
    draw();
  };
}

function heading() {
  const download = () => fetchFile("shop").then(({ file }) => save(file), showFailure);
  const about = isNew()
    ? "Say which booths and colours you have. The rest can wait, and all of it can be changed later."
    : "Changes reach the line only once you have seen what they do to the plan.";
  return h(
    "section.card.row.spread",
    h("div", h("h1", isNew() ? "Set up your shop" : "Shop"), h("p.note", about)),
    h(
      "div.row",
      may("shop") && isNew() && button("Fill in an example", fillInExample, { class: "small" }),
      may("shop") && button("Open a shop file", chooseFile, { class: "small" }),
      status.demo && !isNew() && may("shop") && h("a.button.small", { href: "#/shop/own" }, "Begin another shop"),
      !isNew() && button("Download shop.toml", download, { class: "small" }),
    ),
  );
}

function notices() {
  const absent = isCurrent() ? workstationNames().filter((name) => !status.live_agents.includes(name)) : [];
  return [
    draft.newer &&
      h(
        "div.banner.row.spread",
        h("p", h("strong", "Somebody else has changed the shop."), " Your own changes are not saved yet."),
        button("Add mine to theirs", takeInNewer, { class: "small" }),
      ),
    draft.clashes.length > 0 &&
      h("p.banner", `You both changed ${listed(draft.clashes.map((keys) => keys.join(": ")))}. Theirs is shown.`),
    absent.length > 0 && agentAdvice(absent),
  ];
}

function agentAdvice(names) {
  const quoted = (name) => (/^\w[\w.-]*$/.test(name) ? name : `-- '${name.replaceAll("'", "'\\''")}'`);
  const line = status.name === "main" ? "" : `--line ${quoted(status.name).replace(/^-- /, "")} `;
  return h(
    "section.card.stack.agents",
    h("h2", `${listed(names)} ${names.length > 1 ? "have" : "has"} no agent`),
    h("p", "Under ", h("code", "paintline up"), " an added booth gets its agent within seconds. Otherwise, start it:"),
    h(
      "ul",
      names.map((name) => h("li", h("code", `paintline agent ${line}${quoted(name)}`))),
    ),
    h(
      "p",
      "With Compose or Kubernetes, download shop.toml, give it to ",
      h("code", "paintline deploy"),
      " again, and apply the result.",
    ),
  );
}

function forms(shop) {
  return h(
    "fieldset.stack",
    { disabled: !may("shop") },
    boothsForm(shop),
    h(
      "div.halves",
      h("div.stack", coloursForm(shop), finishesForm(shop), dryingForm(shop), toolsForm(shop)),
      h("div.stack", lineForm(shop), calendarForm(shop), changeoversForm(shop)),
    ),
    h("datalist", { id: "paints" }, options(keysOf(valueAt(shop, "operations")))),
  );
}

function saveBar() {
  if (!may("shop") || !(isEdited() || isNew())) return null;
  const { faults } = draft;
  const words = faults.length ? `${counted(faults.length, "thing")} to put right` : "Not saved yet";
  return h(
    "div.save-bar",
    h("div", { role: "status" }, h(`span.tag.${faults.length ? "bad" : "warn"}`, words), faultsAt("")),
    (isEdited() || draft.replaces) && button("Discard", leaveDraft),
    h("button.primary", { disabled: draft.newer !== null }, isNew() ? "Set up the line" : "Preview and save"),
  );
}

function leaveDraft() {
  begin();
  location.hash = "#/shop";
}

async function review(event) {
  event.preventDefault();
  const form = event.currentTarget;
  await check().catch(showFailure);
  if (!draft.faults.length) return askToSave("shop/form", named(draft.shop));
  form.querySelector("[aria-invalid]")?.focus();
  form.querySelector(".fault")?.scrollIntoView({ block: "center" });
}

function chooseFile() {
  const onchange = async ({ target: { files } }) => {
    const body = new FormData();
    body.append("file", new File([await files[0].arrayBuffer()], files[0].name));
    askToSave("shop", body);
  };
  h("input", { type: "file", accept: ".toml,text/plain", onchange }).click();
}

function askToSave(path, body) {
  const query = Object.entries({ edition: draft.base.edition, reset: draft.replaces });
  askWhatIf({
    title: isNew() ? "Set up the line with this shop?" : "Change the shop?",
    confirm: "Save the shop",
    content: draft.replaces && h("p", "The example’s doors and its journal leave the line."),
    request: () => ({ path, body, query }),
    async done() {
      leaveDraft();
      await catchUp();
    },
  });
}
