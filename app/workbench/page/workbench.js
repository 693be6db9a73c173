// The server holds all the state. This sends it what the user does, and shows the parts that it renders.
const POLL = 80; // milliseconds
const STAGES = ["file", "reading", "plan"];

const board = new Board({
  open: (row) => attempt(async () => {
    $("task").innerHTML = (await call(`task?${new URLSearchParams({ id: row.id })}`).then((r) => r.json())).form;
    openDialog($("task"));
  }),
  pin: (row, position) => act("ask", { kind: "pin", task: row.id, position: String(position) }),
});
let shown = { version: -1 };
let queue = Promise.resolve(); // actions are sent in turn, so a quick second one is not refused
let clickEnds = null; // leaving a field sends it, and the answer must not take away the button under the pointer

async function call(path, body) {
  const json = body && !(body instanceof Blob);
  const request = body && { method: "POST", body: json ? JSON.stringify(body) : body, headers: json ? { "Content-Type": "application/json" } : {} };
  const response = await fetch(path, request).catch(() => {
    throw new Error("The program is no longer running. Start it again with rcpsp open.");
  });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

function attempt(work) {
  queue = queue.then(work).catch((error) => tell({ error: error.message })).finally(() => showBusy({}));
  return queue;
}

function act(path, body = {}) {
  return attempt(async () => follow(await (await call(path, body)).json()));
}

async function follow(state) {
  tell({});
  while (state.doing) {
    showBusy(state);
    await new Promise((done) => setTimeout(done, POLL));
    state = await (await call("state")).json();
  }
  if (state.version !== shown.version) {
    const view = await (await call("view")).json();
    await clickEnds;
    show(view);
  }
  tell(shown.stage === "reading" ? { error: state.error } : state); // a reading lists its own remarks
}

function showBusy({ doing = "", progress = "" }) {
  const stoppable = ["Searching", "Repairing", "Weighing changes"].includes(doing), begins = $("busy").hidden;
  $("busy").hidden = !doing;
  $("stop").hidden = !stoppable;
  $("doing").textContent = `${doing}…`;
  $("progress").textContent = progress;
  if (begins && doing === "Searching") $("stop").focus();
}

function tell({ error = "", warnings = [] }) {
  $("messages").hidden = !error && !warnings.length;
  $("error").textContent = error;
  $("warnings").replaceChildren();
  for (const warning of warnings) add($("warnings"), "p", {}, warning);
}

function show(view) {
  const focused = document.activeElement, planned = shown.stage === "plan";
  const unfolded = [...document.querySelectorAll("details[open] summary")].map((each) => each.firstChild.textContent);
  shown = view;
  document.title = $("title").textContent = view.title ?? "rcpsp";
  for (const part of ["reading", "outcome", "downloads"]) $(part).innerHTML = view.parts[part] ?? "";
  for (const summary of document.querySelectorAll("summary")) summary.parentElement.open = unfolded.includes(summary.firstChild.textContent);
  for (const id of ["undo", "redo"]) Object.assign($(id), { disabled: !view[id], title: view[id] ?? "" });
  $("download").disabled = view.stage === "file";
  for (const button of document.querySelectorAll("[data-stage]")) button.disabled = STAGES.indexOf(button.dataset.stage) > STAGES.indexOf(view.stage);
  $("board").hidden = !view.chart;
  goTo(view.stage);
  if (view.chart) board.setPlan(view.chart);
  if (view.chart && !planned) board.scale.show(0, Infinity);
  $("history")?.scrollTo(0, 1e6);
  const again = focused.id !== "stop" && $(focused.id);
  if (again && again !== focused && focused.matches("input")) again.value = focused.value; // still being typed
  [again, $("gantt"), $("solve-first")].find((each) => each && each.offsetParent && !each.disabled)?.focus({ preventScroll: true });
}

function openDialog(dialog) {
  const field = dialog.querySelector("[data-action] :is(input:not([type=hidden]), select, button)");
  hideTip();
  dialog.showModal();
  field?.focus();
  field?.select?.();
}

function goTo(stage) {
  for (const button of document.querySelectorAll("[data-stage]")) button.setAttribute("aria-current", button.dataset.stage === stage);
  for (const each of STAGES) $(`stage-${each}`).hidden = each !== stage;
  board.redraw();
}

async function download(fields) {
  showBusy({ doing: "Writing" });
  const response = await call("download", fields), disposition = response.headers.get("Content-Disposition");
  const [, encoded] = disposition.match(/filename\*=UTF-8''(.*)/) ?? [];
  const name = encoded ? decodeURIComponent(encoded) : disposition.match(/filename="?(.*?)"?$/)[1];
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(await response.blob()), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  tell(await (await call("state")).json());
}

function upload(file) {
  const most = Number($("file").dataset.most);
  if (file?.size > most) tell({ error: `${file.name} is larger than the limit of ${most / 2 ** 20} MB.` });
  else if (file) act(`file?${new URLSearchParams({ name: file.name })}`, file);
}

function send(form, submitter) {
  const fields = Object.fromEntries(new FormData(form, submitter)), { action } = form.dataset;
  form.closest("dialog")?.close();
  if (action === "download") attempt(() => download(fields));
  else act(action, fields);
}

document.addEventListener("submit", (event) => {
  if (!event.target.dataset.action) return;
  event.preventDefault();
  send(event.target, event.submitter);
});
document.addEventListener("change", ({ target }) => target.form?.dataset.action === "correct" && send(target.form));
document.addEventListener("click", ({ target }) => {
  if (target.dataset.dialog) openDialog($(target.dataset.dialog));
  if (target.dataset.stage) goTo(target.dataset.stage);
});
document.addEventListener("pointerdown", ({ target }) => {
  if (target.closest("button")) clickEnds = new Promise((done) => document.addEventListener("pointerup", () => setTimeout(done), { once: true }));
});
document.addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  if (!["z", "y"].includes(key) || event.target.closest("input, dialog")) return;
  event.preventDefault();
  $(key === "y" || event.shiftKey ? "redo" : "undo").click();
});
for (const id of ["undo", "redo"]) $(id).addEventListener("click", () => act(id));
$("stop").addEventListener("click", () => call("stop", {}).catch((error) => tell({ error: error.message })));
$("dismiss").addEventListener("click", () => tell({}));
$("file").addEventListener("change", ({ target }) => {
  upload(target.files[0]);
  target.value = "";
});
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") upload(event.dataTransfer.files[0]);
  });
}

addEventListener("pagehide", () => shown.chart && sessionStorage.setItem(location.pathname, JSON.stringify(board.view)));
attempt(async () => {
  await follow(await (await call("state")).json());
  const view = shown.chart && sessionStorage.getItem(location.pathname);
  if (view) board.view = JSON.parse(view);
});
