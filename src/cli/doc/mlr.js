// @ts-check
// The search box, and the buttons on proofs. A page reads well without them.
"use strict";

/** @typedef {[name: string, id: string][]} Names */
/** @typedef {[words: string, tone: string] | null} Flaw */
/** @typedef {[names: Names, code: string, doc: string, isPrivate: boolean, flaw: Flaw]} Item */
/** @typedef {[title: string, file: string, opening: string, items: Item[]]} Listing */
/**
 * @typedef {object} Entry
 * @property {Names} names
 * @property {string} file
 * @property {string} place
 * @property {string} code
 * @property {string} doc
 * @property {boolean} isPrivate
 * @property {Flaw} flaw
 * @property {string} key All of its text, folded.
 */

(() => {
  const MAX_RESULTS = 50;
  const search = /** @type {HTMLElement} */ (document.querySelector("[role=search]"));
  const input = /** @type {HTMLInputElement} */ (search.querySelector("input"));
  const results = /** @type {HTMLElement} */ (search.querySelector("[role=listbox]"));
  /** @type {Entry[] | "unasked" | "Loading…" | "The index mlr-index.js cannot be read."} */
  let index = "unasked";
  let chosen = 0;

  /** @param {string} tag @param {string} className @param {...(Node | string)} children */
  function element(tag, className, ...children) {
    const made = Object.assign(document.createElement(tag), { className });
    made.append(...children);
    return made;
  }

  /** @type {Record<string, string>} */
  const ASCII = {
    "∀": "all",
    "∃": "ex",
    "→": "->",
    "↔": "<->",
    "∧": "&",
    "∨": "or",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "⇒": "=>",
  };

  /** Drops what a search should not depend on: case, accents and the spelling of signs. @param {string} text */
  function folded(text) {
    const plain = text.replace(/[∀∃→↔∧∨≤≥≠⇒]/g, (sign) => ASCII[sign]);
    return plain
      .normalize("NFD")
      .replace(/[\u0300-\u036f`]/g, "")
      .toLowerCase();
  }

  function loadIndex() {
    if (index !== "unasked") return;
    index = "Loading…";
    /** @param {Listing[]} listings */
    const mlrIndex = (listings) => {
      index = listings.flatMap(([title, file, opening, items]) => {
        /** @type {Item} */
        const page = [[[title, ""]], "", opening, false, null];
        return [page, ...items].map(([names, code, doc, isPrivate, flaw]) => {
          const key = folded(`${code} ${doc} ${names.map(([name]) => name).join(" ")}`);
          return { names, file, place: code ? title : "file", code, doc, isPrivate, flaw, key };
        });
      });
      showResults();
    };
    Object.assign(window, { mlrIndex });
    const onerror = () => {
      index = "The index mlr-index.js cannot be read.";
      showResults();
    };
    document.head.append(Object.assign(document.createElement("script"), { src: "mlr-index.js", onerror }));
  }

  /** The best first: by name, then by the whole phrase, then by its words. @param {Entry[]} entries @param {string} query */
  function find(entries, query) {
    const words = folded(query).split(/\s+/);
    const phrase = words.join(" ");
    /** @param {string} name */
    const rankOf = (name) => {
      const own = folded(name);
      const tests = [name === query, own === phrase, own.startsWith(phrase), words.every((word) => own.includes(word))];
      return [...tests, true].indexOf(true);
    };
    const hits = entries
      .filter((entry) => words.every((word) => entry.key.includes(word)))
      .map((entry) => {
        const ranked = entry.names
          .map(([name, id]) => ({ name, id, rank: rankOf(name) }))
          .sort((a, b) => a.rank - b.rank);
        const { name, id, rank } = ranked[0] ?? { name: entry.code.split(" ")[0], id: "", rank: 4 };
        const score = 2 * (rank === 4 && !entry.key.includes(phrase) ? 5 : rank) + Number(entry.isPrivate);
        return { entry, name, id, score, size: rank < 4 ? name.length : entry.key.length };
      });
    return hits.sort((a, b) => a.score - b.score || a.size - b.size);
  }

  function showResults() {
    const query = input.value.trim();
    setOpen(query !== "");
    if (typeof index === "string") return results.replaceChildren(element("p", "", index));
    const hits = query ? find(index, query) : [];
    const rows = hits.slice(0, MAX_RESULTS).map(({ entry, name, id }, number) => {
      const head = element("span", "head", element("strong", "", name));
      if (entry.flaw) head.append(element("span", `badge ${entry.flaw[1]}`, entry.flaw[0]));
      if (entry.isPrivate) head.append(element("span", "badge", "private"));
      head.append(element("small", "", entry.place));
      const doc = entry.doc.split("`").map((part, at) => (at % 2 ? element("code", "", part) : part));
      const row = element("a", "", head, element("span", "", ...doc), element("code", "", entry.code));
      row.setAttribute("role", "option");
      return Object.assign(row, { id: `mlr-result-${number}`, href: `./${entry.file}${id && "#"}${id}`, tabIndex: -1 });
    });
    const more = hits.length - rows.length;
    const note = more > 0 ? `and ${more} more; add a word` : rows.length ? "" : "Nothing has all of these words.";
    results.replaceChildren(...rows, ...(note ? [element("p", "", note)] : []));
    choose(0);
  }

  /** @param {boolean} isOpen */
  function setOpen(isOpen) {
    results.hidden = !isOpen;
    input.setAttribute("aria-expanded", String(isOpen));
  }

  /** @param {number} number */
  function choose(number) {
    const rows = results.querySelectorAll("a");
    chosen = rows.length && (number + rows.length) % rows.length;
    rows.forEach((row, own) => row.setAttribute("aria-selected", String(own === chosen)));
    input.setAttribute("aria-activedescendant", rows[chosen]?.id ?? "");
    rows[chosen]?.scrollIntoView({ block: "nearest" });
  }

  search.hidden = false;
  for (const type of ["focus", "input"]) {
    input.addEventListener(type, () => {
      loadIndex();
      showResults();
    });
  }
  input.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    if (event.key === "ArrowDown") choose(chosen + 1);
    else if (event.key === "ArrowUp") choose(chosen - 1);
    else if (event.key === "Enter") results.querySelectorAll("a")[chosen]?.click();
    else if (event.key === "Escape") input.blur();
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", () => setOpen(false));
  // The box keeps the focus until the click is over, or the list would close under the pointer.
  results.addEventListener("mousedown", (event) => event.preventDefault());
  results.addEventListener("click", () => input.blur());
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === input || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    input.focus();
    input.select();
  });

  /** A button with two states. @param {string} off @param {string} on @param {(isOn: boolean) => void} set */
  function toggle(off, on, set) {
    const button = element("button", "", off);
    button.addEventListener("click", () => {
      const isOn = button.textContent === off;
      button.textContent = isOn ? on : off;
      set(isOn);
    });
    return button;
  }

  /** Each line of a goal is written out somewhere in its proof, and each goal lists its own. @param {Element} proof */
  function offerWholeGoals(proof) {
    const lines = new Map(
      [...proof.querySelectorAll("[data-n]")].map((line) => [Number(line.getAttribute("data-n")), line]),
    );
    const goals = [...proof.querySelectorAll("[data-lines]")].map((goal) => ({ goal, changes: [...goal.children] }));
    /** @param {Element} goal */
    const whole = (goal) =>
      (goal.getAttribute("data-lines") ?? "").split(" ").flatMap((run) => {
        const [first, last = first] = run.split("-").map(Number);
        return Array.from({ length: last - first + 1 }, (_, step) => lines.get(first + step)?.cloneNode(true) ?? "");
      });
    /** @param {boolean} isWhole */
    const show = (isWhole) =>
      goals.forEach(({ goal, changes }) => goal.replaceChildren(...(isWhole ? whole(goal) : changes)));
    if (goals.length > 1) proof.querySelector("ol")?.before(toggle("Show whole goals", "Show only changes", show));
  }

  const proofs = /** @type {NodeListOf<HTMLDetailsElement>} */ (document.querySelectorAll("details.proof"));
  proofs.forEach((proof) => proof.addEventListener("toggle", () => offerWholeGoals(proof), { once: true }));
  /** @param {boolean} isOpen */
  const unfold = (isOpen) => proofs.forEach((proof) => (proof.open = isOpen));
  if (proofs.length) document.querySelector("h1")?.before(toggle("Unfold all proofs", "Fold all proofs", unfold));
})();
