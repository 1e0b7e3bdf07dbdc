// Getting things out of the page: downloads and the clipboard.

/** The same escape as in the result tables, so that a spreadsheet runs nothing. */
function spreadsheetText(text) {
  return /^[=+\-@\t\r']/.test(text) ? `'${text}` : text;
}

function tsvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = spreadsheetText(value);
  return /["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function download(name, type, content) {
  const address = URL.createObjectURL(new Blob([content], { type }));
  el("a", { href: address, download: name.replace(/[^\p{L}\p{N}.]+/gu, "-") }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Frames and plain HTTP have no clipboard API, but may still copy a selection.
    const focused = document.activeElement;
    const area = document.body.appendChild(el("textarea", { class: "offscreen" }, text));
    area.select();
    const copied = document.execCommand("copy");
    area.remove();
    focused.focus();
    return copied;
  }
}

function copyButton(label, text) {
  const status = el("span", { class: "status", role: "status" });
  const copy = async () => {
    status.textContent = (await copyText(text)) ? "Copied" : "The browser refused to copy";
    setTimeout(() => fill(status), 3000);
  };
  return el("span", { class: "copy" }, button(label, copy), status);
}
