// Sends each form, and patches the page with the answer, so that focus and scrolling stay where they are.
const $ = (id) => document.getElementById(id);
const STOPPED = "hetflow has stopped, and its terminal says how to go on. You can close this page.";
const isBusy = () => $("task")?.matches("[data-busy]");
let queue = Promise.resolve();
let waiting = 0;
let stopped = false;
let wantsFile = false;

function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeName !== fresh.nodeName) return old.replaceWith(fresh);
  if (old.nodeType !== Node.ELEMENT_NODE) return void (old.nodeValue = fresh.nodeValue);
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === old.getAttribute(name)) continue; // What is unfolded is the person's affair.
    if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
  patchChildren(old, [...fresh.childNodes]);
}

// What has an id is kept, even when something before it comes or goes.
function patchChildren(parent, wanted) {
  const ids = new Set(wanted.map((child) => child.id));
  for (const child of [...parent.children]) if (child.id && !ids.has(child.id)) child.remove();
  const kept = new Map([...parent.children].filter((child) => child.id).map((child) => [child.id, child]));
  let next = parent.firstChild;
  const step = () => {
    const passed = next;
    next = next.nextSibling;
    return passed;
  };
  for (const child of wanted) {
    const twin = kept.get(child.id);
    while (twin && next && !next.id) step().remove();
    if (twin ? twin === next : next && !next.id && !child.id) patch(step(), child);
    else patch(parent.insertBefore(twin ?? child, next), child);
  }
  while (next) step().remove();
}

// `asked` is false where the page is only following a file or a task, and must disturb nothing.
function show(html, asked) {
  const fresh = new DOMParser().parseFromString(html, "text/html");
  const [focused, dialog] = [document.activeElement, $("dialog")];
  if (!asked) fresh.getElementById("notice").replaceWith($("notice").cloneNode(true));
  patch(document.body, fresh.body);
  for (const form of document.forms) {
    const inUse = form.contains(focused) && (!asked || focused.type === "text");
    if (!inUse && (asked || !dialog.contains(form))) form.reset();
  }
  if (!dialog.childElementCount) dialog.close();
  else if (!dialog.open && asked) dialog.showModal();
  if (focused !== document.body && document.activeElement === document.body) {
    ($(focused.id) ?? $("result-title") ?? document.querySelector("main button"))?.focus({ preventScroll: true });
  }
  if (wantsFile && !isBusy()) {
    wantsFile = false;
    if (!$("notice").firstChild) $("made")?.click();
  }
}

function say(words) {
  const line = Object.assign(document.createElement("p"), { className: "banner fault", textContent: words });
  $("notice").replaceChildren(line);
}

function stop() {
  stopped = true;
  $("dialog").close();
  document.querySelector("main").inert = true;
  say(STOPPED);
}

function send(body) {
  if (stopped) return;
  waiting += 1;
  document.body.classList.add("waiting");
  queue = queue.then(async () => {
    const response = await fetch(location.pathname, { method: "POST", body }).catch(stop);
    const html = await response?.text();
    waiting -= 1;
    if (response?.redirected) return location.assign(response.url);
    wantsFile ||= body.get("do") === "download";
    if (response && !response.ok) say("hetflow could not do that. Its terminal says why, and your choices are kept.");
    else if (response && !waiting) show(html, true);
    if (body.get("do") === "cells") reveal();
    document.body.classList.toggle("waiting", waiting > 0);
  }).catch((error) => say(`The page could not be brought up to date (${error.message}). Reload it.`));
}

function reveal() {
  const row = document.querySelector("#grid tr:has(.lit)");
  if (!row) return;
  const numbers = row.querySelectorAll(".lit:not(.label)");
  for (const cell of [[...row.querySelectorAll(".lit")].at(-1), numbers[0]]) cell?.scrollIntoView({ block: "center", inline: "nearest" });
  row.querySelector("button").focus({ preventScroll: true });
}

function upload(files) {
  const limit = Number(document.body.dataset.limit);
  if (files.reduce((sum, file) => sum + file.size, 0) > limit) {
    return say(`${files[0].name} is larger than ${limit / 2 ** 20} MB, which is hetflow's limit. Save the data alone in a new file.`);
  }
  // Reading them first shows a folder or a locked file for what it is, and not as a lost connection.
  Promise.all(files.map((file) => file.arrayBuffer())).then(
    (contents) => {
      const body = new FormData();
      body.set("do", "upload");
      files.forEach((file, i) => body.append("file", new Blob([contents[i]]), file.name));
      send(body);
    },
    () => say(`${files[0].name} cannot be read. If it is a folder, drop its zip file or the files in it.`),
  );
}

async function follow() {
  const began = performance.now();
  if (!waiting && !stopped) {
    const { review, state } = document.body.dataset;
    const now = await fetch(review ? `state?review=${review}` : "state").then((reply) => reply.json()).catch(stop);
    if (!waiting && !stopped && now !== state) {
      await (queue = queue.then(async () => {
        const html = await fetch(location.pathname).then((reply) => reply.text()).catch(stop);
        if (html && !waiting) show(html, false);
      }));
    }
  }
  const pause = isBusy() ? 250 : 700;
  if (!stopped) setTimeout(follow, Math.min(5000, Math.max(pause, 3 * (performance.now() - began))));
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!event.target.matches("[data-live]")) send(new FormData(event.target, event.submitter));
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") {
    if (target.files.length) upload([...target.files]);
    target.value = "";
  } else if (target.matches("dialog select[name=part]")) {
    for (const other of document.querySelectorAll("dialog select[name=part]")) other.value = target.value;
  } else if (target.form?.matches("[data-live]")) send(new FormData(target.form));
});

const BUTTONS = {
  close: () => $("dialog").close(),
  stop: () => {
    if ("unsaved" in $("stop").dataset && !confirm("Your choices are not saved as a project. Quit all the same?")) return;
    fetch("stop", { method: "POST" }).finally(stop);
  },
  copy: () =>
    navigator.clipboard.writeText($("command-line").textContent).then(
      () => ($("copy").textContent = "Copied"),
      () => getSelection().selectAllChildren($("command-line")),
    ),
};

function press(button) {
  const { send: fields, tick } = button.dataset;
  if (fields) send(new URLSearchParams(fields));
  else if (tick) for (const box of button.form.querySelectorAll("[type=checkbox]")) box.checked = tick === "all";
  else BUTTONS[button.id]?.();
}

document.addEventListener("click", (event) => {
  const { target } = event;
  const link = target.closest('a[href^="#cells-"]') ?? target.closest("#plot tr")?.querySelector("a");
  const cell = getSelection().isCollapsed && target.closest("#grid td:not(.why)");
  const button = cell ? $("grid").querySelector("tr").cells[cell.cellIndex].firstElementChild : target.closest("button");
  if (link) {
    event.preventDefault();
    send(new URLSearchParams({ do: "cells", anchor: link.hash.slice(1) }));
  } else if (target === $("dialog") && outside(event)) target.close();
  else if (button && !button.ariaDisabled) press(button);
});

function outside({ clientX, clientY }) {
  const box = $("dialog").getBoundingClientRect();
  return clientX < box.left || clientX > box.right || clientY < box.top || clientY > box.bottom;
}

$("dialog").addEventListener("close", ({ target }) => {
  if (target.childElementCount && !target.open) send(new URLSearchParams({ do: "dialog" }));
});

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const row = target.closest("#grid tbody tr");
  const next = row && { ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling }[key];
  if (next) next.querySelector("button").focus();
  else if ((event.ctrlKey || event.metaKey) && key.toLowerCase() === "z" && target.type !== "text" && $("undo")) $(event.shiftKey ? "redo" : "undo").click();
  else return;
  event.preventDefault();
});

for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", kind === "dragover");
    if (kind === "drop") upload([...event.dataTransfer.files]);
  });
}

addEventListener("pagehide", () => stopped || navigator.sendBeacon("closed"));
if ($("dialog").childElementCount) $("dialog").showModal();
setTimeout(follow, 250);
