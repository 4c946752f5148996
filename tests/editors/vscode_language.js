// The extension's grammar and language configuration. Their patterns mean the same in JavaScript as in Oniguruma.

const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { contributes } = require("../../editors/vscode/package.json");
const grammar = require(`../../editors/vscode/${contributes.grammars[0].path}`);
const configuration = require(`../../editors/vscode/${contributes.languages[0].configuration}`);

/** The highlighted pieces of a line: at each place, the first pattern that matches wins. */
function highlighted(line) {
  const any = new RegExp(grammar.patterns.map((it, index) => `(?<p${index}>${it.match})`).join("|"), "gu");
  return [...line.matchAll(any)].flatMap((found) => {
    const { name, captures } = grammar.patterns.find((_, index) => found.groups[`p${index}`]);
    return name || captures ? [found[0]] : [];
  });
}

const tokens = readFileSync(`${__dirname}/../../src/syntax/token.rs`, "utf8");
const signs = [...tokens.matchAll(/#\[token\("(.*?)"/g)].map((it) => it[1]).filter((it) => !/^[:;,._()[\]{}]$/.test(it));
assert.ok(signs.includes("<->"));
for (const word of [...signs, ...readFileSync("words.txt", "utf8").split("\n")]) {
  assert.deepEqual(highlighted(word), [word]);
}
assert.deepEqual(highlighted("all' x_in éall all’ x1 x₁2 undef F"), []);
assert.deepEqual(highlighted("def F' (x : 'a) := x/0.25 // a 'b"), ["def F'", "'a", ":=", "/", "0.25", "// a 'b"]);

const { wordPattern, indentationRules, onEnterRules } = configuration;
const words = new RegExp(wordPattern.pattern, `g${wordPattern.flags}`);
assert.deepEqual("x_1'≤𝛼’+p.x*0.5".match(words), ["x_1'", "𝛼’", "p", "x", "0.5"]);

function matchesOnly(pattern, wanted, others) {
  assert.deepEqual([...wanted, ...others].filter((line) => new RegExp(pattern).test(line)), wanted);
}
matchesOnly(
  indentationRules.increaseIndentPattern,
  ["proof", "lemma L : A proof // why", "def F x :="],
  ["// a proof", "  use My_proof", "  have H :=", "proof ng; qed", "def F := 1"],
);
matchesOnly(
  indentationRules.decreaseIndentPattern,
  ["  qed", "  proof", "  lemma L", "  /// Why."],
  ["  default", "  qed'", "  // Why.", "  ng; }"],
);
matchesOnly(onEnterRules[1].beforeText, ["    arith; }"], ["  { arith; }", "  }", "  // }"]);
matchesOnly(onEnterRules[2].beforeText, ["  { assume x;", "  case x of"], ["  have H : A {", "  { ng; }", "// of"]);
console.log("passed");
