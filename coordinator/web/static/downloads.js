import { address, fetchFile, save } from "./api.js";
import { askFirst, openDialog } from "./dialogs/dialog.js";
import { button, field, h } from "./dom.js";
import { act, showFailure } from "./report.js";
import { listed } from "./words.js";

const ARCHIVES = { json: "JSON, with the journal", xlsx: "Workbook (.xlsx)", csv: "CSV", html: "Report (.html)" };

/** `of` names a batch, an order or a part. */
export const labelsLink = (words, of = {}) =>
  h(
    "a.button.small",
    { href: address("labels", of), target: "_blank", "aria-label": [words, ...Object.entries(of).flat()].join(" ") },
    words,
  );

export function planDownloads() {
  const download = (format) => () => fetchFile("report", { format }).then(({ file }) => save(file), showFailure);
  return [
    button("Download report", download("html"), { class: "small" }),
    button("Download workbook", download("xlsx"), { class: "small" }),
  ];
}

/** A page cannot tell whether a download reached the disk, so a person says so before anything is dropped. */
export function askArchive(names) {
  const formats = Object.entries(ARCHIVES).map(([value, words]) => h("option", { value }, words));
  openDialog({
    title: `Archive ${listed(names)}`,
    confirm: "Download the archive",
    content: [
      h("p", "First download the record of the finished doors. Nothing leaves the line until you have it."),
      field("As", h("select", { name: "format" }, formats)),
    ],
    async submit({ format }) {
      const { file, headers } = await fetchFile("archive", [["format", format], ...names.map((it) => ["batch", it])]);
      save(file);
      const consequence = `Once ${listed(names)} has left the line, that file is the only record. This cannot be undone.`;
      askFirst(`Is ${file.name} saved?`, consequence, "It is saved: drop the doors", () =>
        act("archive", { copy: headers.get("Paintline-Copy") }),
      );
    },
  });
}
