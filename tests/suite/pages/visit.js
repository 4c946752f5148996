// Goes through the pages in a frame as a reader would, and writes the first thing that is amiss into <output>.

const frame = document.querySelector("iframe");
const one = (selector) => frame.contentDocument.querySelector(selector);
const all = (selector) => [...frame.contentDocument.querySelectorAll(selector)];
const next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));
const press = (target, key) => target.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));

function expect(what, actual, wanted = true) {
  if (JSON.stringify(actual) !== JSON.stringify(wanted)) throw new Error(`${what}: ${JSON.stringify(actual)}`);
}

async function go(act) {
  const loaded = next(frame, "load");
  act();
  await loaded;
}

const visit = (page) => go(() => (frame.src = `my%20site%20%231/${page}`));

async function search(query) {
  one("input").value = query;
  one("input").dispatchEvent(new Event("input"));
  if (one("[role=listbox]").textContent === "Loading…") await next(one("script[src='mlr-index.js']"), "load");
  return all("[role=option] strong").map((name) => name.textContent);
}

async function main() {
  await visit("index.html");
  press(one("body"), "/");
  expect("the focus", frame.contentDocument.activeElement === one("input"));
  expect("by name", (await search("double")).slice(0, 2), ["Double", "DoubleGrows"]);
  expect("by doc comment", await search("SMALLER never"), ["DoubleGrows"]);
  expect("by statement", (await search("n ≤ Double n"))[0], "DoubleGrows");
  expect("a program", await search("cLarger"), ["cLarger"]);
  expect("nothing", await search("(.*"), []);
  await search("double");
  press(one("input"), "ArrowDown");
  await go(() => press(one("input"), "Enter"));
  expect("the target", one(":target").id, "DoubleGrows");

  const proof = one(":target").closest("article").querySelector("details");
  const goal = proof.querySelector("li:last-child [data-lines]");
  const lines = () => [...goal.children].map((line) => line.textContent);
  expect("folded", goal.checkVisibility(), false);
  proof.querySelector("summary").click();
  await next(proof, "toggle");
  expect("unfolded", goal.checkVisibility());
  const changes = ["_ : n <= n + n", "⊢ n + n = Double n"];
  expect("the changes", lines(), changes);
  proof.querySelector("button").click();
  expect("the whole goal", lines(), ["n : nat", "Sum : Double n = n + n", ...changes]);
  proof.querySelector("button").click();
  expect("the changes again", lines(), changes);
  one("main > button").click();
  expect("all unfolded", all("details.proof").map((it) => it.open), [true, true, true]);

  await go(() => all("main a").find((link) => link.textContent === "monus").click());
  expect("a bundled name", [one("h1").textContent, one(":target").id], ["std.prelude", "monus"]);

  frame.width = 360;
  for (const [page, times] of [["index.html", 1], ["hostile.html", 4]]) {
    await visit(page);
    expect(`the text of ${page}`, one("main").textContent.split(HOSTILE).length - 1, times);
    expect(`the width of ${page}`, one("html").scrollWidth <= 360);
    expect("the search", await search("onerror"), ["hostile", "Hostile"]);
    expect("the text of a result", all("[role=option]").every((row) => row.textContent.includes(HOSTILE)));
    expect("markup", [all("img, body script").length, "hacked" in frame.contentWindow], [0, false]);
  }
  return "all is well";
}

main().catch(String).then((report) => (document.querySelector("output").textContent = report));
