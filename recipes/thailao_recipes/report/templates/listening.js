"use strict";
(() => {
  // Writing down comes first, and lets the listener meet the range of voices before rating them.
  const PARTS = ["dictation", "naturalness", "preference"];
  const byId = (id) => document.getElementById(id);
  const { formatVersion, test, questions, maxPlays, confirmation, audio } = JSON.parse(byId("content").textContent);
  const storageKey = `thailao-listening-${test}`;
  const form = byId("question");
  const fields = form.elements;
  const buttons = [...form.querySelectorAll(".play")];
  const player = new Audio();
  let isKept = true; // by the browser, over a reload
  let isSaved = true;
  let state = restored(); // null until a listener starts
  let playing = null; // the side that sounds now

  function restored() {
    try {
      return JSON.parse(localStorage.getItem(storageKey));
    } catch {
      isKept = false;
      return null;
    }
  }

  function remember() {
    try {
      localStorage.setItem(storageKey, JSON.stringify(state));
    } catch {
      isKept = false;
    }
  }

  const randomNumber = () => crypto.getRandomValues(new Uint32Array(1))[0];
  const shuffled = (items) => items.map((item) => [randomNumber(), item]).sort((a, b) => a[0] - b[0]).map((pair) => pair[1]);
  const untouched = () => ({ plays: 0, heard: [], draft: "" });
  const current = () => state?.queue[state.answers.length];

  function queueOf(part) {
    const column = randomNumber(); // of the Latin squares
    return shuffled(questions[part]).map((versions) => ({ part, clips: shuffled(versions[column % versions.length]) }));
  }

  function answersAsText() {
    const { session, listener, native, started, answers } = state;
    return JSON.stringify({ format_version: formatVersion, test, session, listener, native, started, answers });
  }

  // What the form now says, or null while it says nothing.
  function answerTo({ part, clips }) {
    if (part === "dictation") {
      const text = fields.typed.value.trim();
      return text || fields.nothing.checked ? { text } : null;
    }
    if (part === "naturalness") return fields.rating.value ? { rating: Number(fields.rating.value) } : null;
    return fields.preferred.value ? { preferred: clips[fields.preferred.value] ?? null } : null;
  }

  function showScreen() {
    stop();
    const question = current();
    byId("welcome").hidden = Boolean(state);
    form.hidden = !question;
    byId("thanks").hidden = !state || Boolean(question);
    byId("saving").hidden = !state;
    byId("save").className = question ? "" : "main";
    byId("forgetful").hidden = isKept;
    byId("copy").value = state ? answersAsText() : "";
    scrollTo(0, 0);
    if (!question) return;
    form.reset();
    fields.typed.value = state.now.draft;
    for (const element of form.querySelectorAll("[data-part]")) {
      element.hidden = element.disabled = element.dataset.part !== question.part;
    }
    Object.assign(form.querySelector("progress"), { max: state.queue.length, value: state.answers.length });
    byId("place").textContent = `${state.answers.length + 1} / ${state.queue.length}`;
    showControls();
    buttons[0].focus({ preventScroll: true });
  }

  function showControls() {
    const question = current();
    const { plays, heard } = state.now;
    const isDictation = question.part === "dictation";
    const isUsedUp = isDictation && plays >= maxPlays;
    buttons.forEach((button, side) => {
      const detail = isDictation ? `${plays} / ${maxPlays}` : question.clips.length > 1 ? side + 1 : "";
      button.firstChild.textContent = `▶\uFE0E ${detail}${heard.includes(side) && !isDictation ? " ✓" : ""}`;
      button.hidden = side >= question.clips.length;
      button.disabled = playing !== null || isUsedUp;
      button.classList.toggle("playing", playing === side);
    });
    // A reload can cut off the last allowed play, and must not leave the listener stuck.
    const hasHeard = heard.length === question.clips.length || (isUsedUp && playing === null);
    byId("wait").hidden = hasHeard;
    byId("next").disabled = !hasHeard || !answerTo(question);
  }

  function stop() {
    playing = null;
    player.pause();
  }

  function play(side) {
    playing = side;
    player.src = audio[current().clips[side]];
    showControls();
    player.play().then(
      () => {
        byId("mute").hidden = true;
        if (playing === null) return;
        state.now.plays += 1;
        remember();
        showControls();
      },
      (error) => error.name !== "AbortError" && fail(),
    );
  }

  function fail() {
    stop();
    byId("mute").hidden = false;
    if (current()) showControls();
  }

  // A phone call or a headphone's button pauses it too, and that is not hearing it to the end.
  player.onpause = player.onended = () => {
    if (playing === null || !(player.paused || player.ended)) return;
    if (player.ended && !state.now.heard.includes(playing)) state.now.heard.push(playing);
    playing = null;
    remember();
    showControls();
  };
  player.onerror = fail;
  buttons.forEach((button, side) => (button.onclick = () => play(side)));

  byId("welcome").onsubmit = (event) => {
    event.preventDefault();
    const { listener, native } = event.target.elements;
    state = {
      session: [randomNumber(), randomNumber()].map((number) => number.toString(16).padStart(8, "0")).join(""),
      listener: listener.value.trim(),
      native: native.value === "yes",
      started: new Date().toISOString(),
      queue: PARTS.flatMap(queueOf),
      answers: [],
      now: untouched(),
    };
    event.target.reset();
    remember();
    showScreen();
  };

  form.oninput = (event) => {
    if (event.target === fields.nothing) fields.typed.value = "";
    if (event.target === fields.typed) fields.nothing.checked = false;
    state.now.draft = fields.typed.value;
    remember();
    showControls();
  };

  form.onsubmit = (event) => {
    event.preventDefault();
    if (byId("next").disabled) return;
    state.answers.push({ ...current(), ...answerTo(current()) });
    state.now = untouched();
    isSaved = false;
    remember();
    showScreen();
  };

  byId("save").onclick = () => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([`${answersAsText()}\n`], { type: "application/json" }));
    link.download = `answers-${state.session.slice(0, 8)}.json`;
    link.click();
    isSaved = true;
  };

  byId("another").onclick = () => {
    if (!confirm(confirmation)) return;
    state = null;
    isSaved = true;
    remember();
    showScreen();
  };

  byId("copy").onfocus = (event) => event.target.select();
  // The page in a second tab would otherwise write older answers over newer ones.
  addEventListener("storage", (event) => {
    if (event.key !== storageKey) return;
    state = restored();
    showScreen();
  });
  addEventListener("beforeunload", (event) => isKept || isSaved || event.preventDefault());
  byId("needs-browser").hidden = true;
  showScreen();
})();
