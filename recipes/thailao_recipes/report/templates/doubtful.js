"use strict";
(() => {
  const ROWS_LISTED = 7;
  const part = (name) => document.getElementById(`doubtful${name}`);
  const [panel, editor, player] = [part(""), part("-text"), part("-audio")];
  const { rows, earlier, key, file } = JSON.parse(part("-content").textContent);
  const storageKey = `thailao-corrections-${key}`;
  const decisions = new Map(restored()); // ID to [action, text]
  let position = Math.max(rows.findIndex((row) => !decisions.has(row.id)), 0);
  let isSaved = !decisions.size;

  // Some browsers give a local file no storage. The warning on leaving then has to do.
  function restored() {
    try {
      return JSON.parse(localStorage.getItem(storageKey)) ?? [];
    } catch {
      return [];
    }
  }

  function remember() {
    isSaved = false;
    try {
      localStorage.setItem(storageKey, JSON.stringify([...decisions]));
    } catch {}
  }

  const textOf = (row) => decisions.get(row.id)?.[1] || row.text;
  const stateOf = (row) => decisions.get(row.id)?.[0] ?? (row.skipped ? "skipped for now" : "kept for now");

  function show() {
    const row = rows[position];
    const progress = `${decisions.size} decided${isSaved ? "" : ", not saved"}`;
    part("-place").textContent = `Row ${position + 1} of ${rows.length}: ${row.id} (${stateOf(row)}). ${progress}.`;
    part("-why").textContent = row.why + (row.audio ? "" : " Its audio could not be read.");
    editor.value = textOf(row);
    if (player.getAttribute("src") !== row.audio) player.setAttribute("src", row.audio);
    const first = Math.max(Math.min(position - (ROWS_LISTED >> 1), rows.length - ROWS_LISTED), 0);
    part("-list").replaceChildren(...rows.slice(first, first + ROWS_LISTED).map((other, n) => line(other, first + n)));
  }

  function line(row, index) {
    const element = document.createElement("tr");
    for (const cell of [index + 1, row.score?.toFixed(2) ?? "", textOf(row).slice(0, 120), stateOf(row)]) {
      element.insertCell().textContent = cell;
    }
    element.className = index === position ? "current" : "";
    element.onclick = () => moveTo(index);
    return element;
  }

  function play() {
    player.currentTime = 0;
    player.play().catch(() => {}); // Moving on interrupts it.
  }

  function moveTo(index) {
    const before = position;
    position = Math.max(Math.min(index, rows.length - 1), 0);
    show();
    if (position !== before) play();
  }

  function decide(action, text = "") {
    decisions.set(rows[position].id, [action, text]);
    remember();
    moveTo(position + 1);
  }

  function acceptText() {
    const text = editor.value.trim();
    if (!text) return;
    panel.focus();
    if (text === rows[position].text) decide("keep");
    else decide("edit", text);
  }

  // A spreadsheet would run a cell that starts like a formula.
  const cell = (text) => `"${text.replace(/^(?=\s*[=+\-@])/, "'").replaceAll('"', '""')}"`;

  function save() {
    const table = new Map(earlier.map((correction) => [correction[0], correction]));
    for (const row of rows) {
      if (!decisions.has(row.id)) continue;
      const [action, text] = decisions.get(row.id);
      const before = table.get(row.id);
      // This row's text is itself an edit, so the source still has the one before it.
      if (before?.[1] !== "edit") table.set(row.id, [row.id, action, text, row.text]);
      else if (action !== "keep") table.set(row.id, [row.id, action, text, before[3]]);
    }
    const lines = [["id", "action", "text", "was"], ...table.values()].map((cells) => `${cells.map(cell).join(",")}\r\n`);
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
    link.download = file;
    link.click();
    isSaved = true;
    show();
  }

  // By the key's place, so that they also work on a Thai or Lao layout.
  const commands = {
    Space: play,
    KeyK: acceptText,
    KeyE: () => editor.focus(),
    KeyD: () => decide("drop"),
    KeyU: () => {
      decisions.delete(rows[position].id);
      remember();
      show();
    },
    ArrowUp: () => moveTo(position - 1),
    ArrowDown: () => moveTo(position + 1),
    KeyS: save,
  };
  const editorCommands = {
    Enter: acceptText,
    Escape: () => {
      panel.focus();
      show();
    },
  };

  panel.addEventListener("keydown", (event) => {
    const command = event.target === editor ? editorCommands[event.key] : commands[event.code];
    if (!command || event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    command();
  });
  for (const button of panel.querySelectorAll("button")) {
    button.onclick = () => {
      panel.focus();
      commands[button.dataset.key]();
    };
  }
  addEventListener("beforeunload", (event) => isSaved || event.preventDefault());
  show();
})();
