// The server draws the page. This only sends forms and drops without a reload, and notices a stopped server.
"use strict";

const byId = (id) => document.getElementById(id);
let queue = Promise.resolve();
let waiting = 0;

function showStopped(isStopped) {
  byId("stopped").hidden = !isStopped;
  byId("verdict").classList.toggle("stale", isStopped);
}

// Changes go one after another, each to the desk that the one before it made.
function send(action, body) {
  waiting += 1;
  byId("busy").hidden = false;
  document.body.setAttribute("aria-busy", "true");
  queue = queue.then(async () => {
    try {
      const response = await fetch(onCurrentDesk(action), { method: "POST", body });
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      if (!page.getElementById("content")) throw new Error("This is another server.");
      if (response.ok) history.pushState(null, "", response.url);
      show(page, body);
    } catch {
      showStopped(true);
    }
    waiting -= 1;
    byId("busy").hidden = waiting === 0;
    document.body.setAttribute("aria-busy", String(waiting > 0));
  });
}

function onCurrentDesk(action) {
  const path = new URL(action, location).pathname.split("/");
  if (path.length > 3) path[2] = new URL(byId("drop").action).pathname.split("/")[2];
  return path.join("/");
}

// Puts in the new parts, and keeps the focus, the open sections, the scrolling and whatever was typed meanwhile.
function show(page, sent) {
  const focused = document.activeElement;
  const typed = [...document.querySelectorAll("#settings input[autocomplete]")].filter(
    (input) => input.value !== input.defaultValue && (waiting > 1 || input.value !== sent.get(input.name)),
  );
  const opened = [...document.querySelectorAll("details[open]")];
  const scrolled = [...document.querySelectorAll(".scroll[id], .paper, .side")].map((box) => [box.id, box.scrollLeft, box.scrollTop]);
  const caret = focused.selectionStart;
  for (const part of page.querySelectorAll("[data-part]")) byId(part.id).replaceChildren(...part.childNodes);
  for (const input of typed) if (byId(input.id)) byId(input.id).value = input.value;
  for (const details of opened) byId(details.id)?.setAttribute("open", "");
  for (const [id, left, top] of scrolled) byId(id)?.scrollTo(left, top);
  const again = (focused.id && byId(focused.id)) || (focused.name === "answer" && byId("questions"));
  if (again) again.focus({ preventScroll: true });
  if (again && typeof caret === "number") again.setSelectionRange(caret, caret);
  if (sent.has("files") || sent.has("cells")) scrollTo(0, 0);
  buildLines();
}

async function buildLines() {
  const lines = [...document.querySelectorAll("[data-line]")];
  const tally = new Map();
  for (const line of lines) {
    const html = await fetch(line.dataset.line).then((response) => response.ok && response.text(), () => null);
    if (!line.isConnected) return;
    if (!html) return showStopped(true);
    line.innerHTML = html; // The server has escaped all text.
    const verdict = line.querySelector("[data-verdict]").textContent;
    tally.set(verdict, (tally.get(verdict) ?? 0) + 1);
    byId("progress").value += 1;
  }
  if (!lines.length) return;
  byId("tally").textContent = [...tally].map(([verdict, count]) => `${verdict}: ${count}`).join(", ");
  byId("zip").hidden = false;
}

function sendFiles(files) {
  const body = new FormData();
  for (const file of files) body.append("files", file);
  if (files.length) send(byId("drop").action, body);
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  send(event.target.action, new FormData(event.target, event.submitter));
});

document.addEventListener("change", (event) => {
  const form = event.target.closest("form[data-auto]");
  if (form?.isConnected) send(form.action, new FormData(form));
});

// A download waits for the changes before it, so that it is never that of an older desk.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href*='/download/']");
  if (!link || !waiting) return;
  event.preventDefault();
  queue.then(() => location.assign(onCurrentDesk(link.href)));
});

document.addEventListener("paste", (event) => {
  const cells = event.clipboardData.getData("text/plain");
  if (event.target.matches("input:not([type=file])") || !/\t/.test(cells)) return;
  event.preventDefault();
  const body = new FormData();
  body.append("cells", cells);
  send(byId("drop").action, body);
});

document.addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  sendFiles(event.dataTransfer.files);
});

addEventListener("popstate", () => {
  const shown = new URL(byId("drop").action).pathname.split("/")[2];
  if (shown !== (location.pathname.split("/")[2] || "new")) location.reload();
});

setInterval(() => {
  fetch(document.body.dataset.alive).then((response) => showStopped(!response.ok), () => showStopped(true));
}, 2000);

buildLines();
