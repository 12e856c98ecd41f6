// Sends each form, and patches the page with the answer, so that focus and scrolling stay where they are.
const $ = (id) => document.getElementById(id);
const STOPPED = "hetflow has stopped, and its terminal says how to go on. You can close this page.";
let queue = Promise.resolve();
let waiting = 0;
let stopped = false;
let wantsFile = false;

function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeName !== fresh.nodeName || old.id !== fresh.id) return old.replaceWith(fresh);
  if (old.nodeType !== Node.ELEMENT_NODE) return void (old.nodeValue = fresh.nodeValue);
  const own = (name) => name === "open" && old.matches("dialog, details");
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name) && !own(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value && !own(name)) old.setAttribute(name, value);
  const wanted = [...fresh.childNodes];
  wanted.forEach((child, i) => {
    // What has an id is kept, even when something before it has come or gone.
    const same = child.id && [...old.children].find((one) => one.id === child.id);
    while (same && old.childNodes[i] && old.childNodes[i] !== same && !wanted.some((one) => one.id && one.id === old.childNodes[i].id)) old.childNodes[i].remove();
    const there = old.childNodes[i];
    const stays = there?.id && there.id !== child.id && wanted.slice(i).some((one) => one.id === there.id);
    if (there && !stays) patch(there, child);
    else old.insertBefore(child, there ?? null);
  });
  while (old.childNodes.length > wanted.length) old.lastChild.remove();
}

function show(html, asked) {
  const fresh = new DOMParser().parseFromString(html, "text/html");
  const [focused, dialog] = [document.activeElement, $("dialog")];
  // A message is not wiped by the page's own following of a file or a task.
  if (!asked) fresh.getElementById("notice").replaceWith($("notice").cloneNode(true));
  patch(document.body, fresh.body);
  for (const form of document.forms) {
    const inUse = asked ? form.contains(focused) && focused.type === "text" : form.contains(focused) || dialog.contains(form);
    if (!inUse) form.reset();
  }
  const wanted = dialog.childElementCount > 0;
  if (wanted && !dialog.open) dialog.showModal();
  if (!wanted && dialog.open) dialog.close();
  if (!dialog.open && focused !== document.body && document.activeElement === document.body) {
    ($(focused.id) ?? $("result-title") ?? document.querySelector("main button"))?.focus({ preventScroll: true });
  }
  if (wantsFile && !$("task")?.matches("[data-busy]")) {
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
  const pause = $("task")?.matches("[data-busy]") ? 250 : 700;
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
  } else if (target.form?.matches("[data-live]")) send(new FormData(target.form));
});

document.addEventListener("click", (event) => {
  const { target } = event;
  const link = target.closest('a[href^="#cells-"]') ?? target.closest("#plot tr")?.querySelector("a");
  const cell = getSelection().isCollapsed && target.closest("#grid td:not(.why)");
  const button = cell ? cell.closest("table").rows[0].cells[cell.cellIndex].firstElementChild : target.closest("button");
  if (link) {
    event.preventDefault();
    send(new URLSearchParams({ do: "cells", anchor: link.hash.slice(1) }));
  } else if (target === $("dialog") ? outside(event) : button?.id === "close") $("dialog").close();
  else if (!button || button.ariaDisabled) return;
  else if (button.dataset.send) send(new URLSearchParams(button.dataset.send));
  else if (button.dataset.tick) for (const box of button.form.querySelectorAll("[type=checkbox]")) box.checked = button.dataset.tick === "all";
  else if (button.id === "copy") navigator.clipboard.writeText($("command-line").textContent).then(() => (button.textContent = "Copied"), () => getSelection().selectAllChildren($("command-line")));
  else if (button.id === "stop") fetch("stop", { method: "POST" }).finally(stop);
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
